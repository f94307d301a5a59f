// Tuned streaming. On few points, both transforms and the phases between them are one unrolled function, or
// *codelet*: at those sizes the general passes spend more time on indices than on arithmetic.
#include "kernels/cpu/splitting/stream_tiles.hpp"

namespace vlaskew::cpu {
namespace {

using Wave = Complex<Pack>;

/// With points = first * second, the first pass leaves the waves in `first` groups: k, k + first, and so on. A
/// group and its mirror image finish their transform, turn, and start back without leaving the registers.
template <int first, int second>
struct SmallStream {
  static constexpr int points = first * second;
  const StreamTiles& kernel;
  ComplexTile thermal;
  Index lane;
  Prefetcher coming;
  Wave groups[first][second];

  SmallStream(const StreamTiles& stream, const ComplexTile& phases, Index first_lane, const Prefetcher& prefetcher)
      : kernel(stream), thermal(phases), lane(first_lane), coming(prefetcher) {}

  KOKKOS_FORCEINLINE_FUNCTION Wave twiddled(int power, Wave z) const {
    return power == 0 ? z : 4 * power == points ? times_minus_i(z) : kernel.fft.roots(power) * z;
  }

  KOKKOS_FORCEINLINE_FUNCTION void load_group(int g, Wave* waves) const {
    VLASKEW_UNROLL
    for (int j = 0; j < second; ++j) waves[j] = twiddled(j * g, groups[g][j]);
    butterfly<second>(waves);
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_group(int g, Wave* waves) {
    butterfly<second>(waves);
    VLASKEW_UNROLL
    for (int j = 0; j < second; ++j) groups[g][j] = twiddled(j * g, waves[j]);
  }

  /// A short transform stays in the registers, and should not be interrupted.
  KOKKOS_FORCEINLINE_FUNCTION void fetch_share(int turn) const {
    constexpr int turns = points <= 16 ? 1 : 2 * second + first / 2 + 1;
    if (turn < turns) coming.fetch(points * turn / turns, points * (turn + 1) / turns);
  }

  template <int g>
  KOKKOS_FORCEINLINE_FUNCTION void turn_groups() {
    constexpr int mirror = (first - g) % first;
    Wave own[second];
    Wave other[second];
    fetch_share(second + g);
    load_group(g, own);
    if (mirror != g) load_group(mirror, other);
    VLASKEW_UNROLL
    for (int i = 0; i < second; ++i) {
      const int k = g + i * first;
      Wave* const opposites = mirror == g ? own : other;
      Wave& opposite = opposites[(points - k) % points / first];
      if (2 * k <= points) {
        turn(k, own[i], opposite);
      } else if (mirror != g) {
        turn(points - k, opposite, own[i]);
      }
    }
    store_group(g, own);
    if (mirror != g) store_group(mirror, other);
    if constexpr (g < first / 2) turn_groups<g + 1>();
  }

  KOKKOS_FORCEINLINE_FUNCTION void turn(int k, Wave& plus, Wave& minus) const {
    const auto result = kernel.turned(
        k, [&]() VLASKEW_INLINED { return thermal.get<Pack>(k, lane); }, plus, minus);
    plus = result.plus;
    minus = result.minus;
  }

  /// `next(place, rows)` moves on by that many rows.
  template <class Next>
  KOKKOS_FORCEINLINE_FUNCTION void run(double* values, Index imaginary, const Next& next) {
    Wave waves[first];
    VLASKEW_UNROLL
    for (int j = 0; j < second; ++j) {
      fetch_share(j);
      double* place = values;
      next(place, j);
      VLASKEW_UNROLL
      for (int i = 0; i < first; ++i, next(place, second))
        waves[i] = {in_register(load<Pack>(place)), in_register(load<Pack>(place + imaginary))};
      butterfly<first>(waves);
      VLASKEW_UNROLL
      for (int g = 0; g < first; ++g) groups[g][j] = waves[g];
    }
    turn_groups<0>();
    // The backward transform is the forward one, read from its other end.
    VLASKEW_UNROLL
    for (int j = 0; j < second; ++j) {
      fetch_share(second + first / 2 + 1 + j);
      VLASKEW_UNROLL
      for (int g = 0; g < first; ++g) waves[g] = groups[g][j];
      butterfly<first>(waves);
      double* place = values;
      next(place, j == 0 ? 0 : second - j);
      VLASKEW_UNROLL
      for (int i = first; i > 0; --i, next(place, second)) {
        const Wave& wave = waves[j == 0 ? i % first : i - 1];
        store(place, wave.re);
        store(place + imaginary, wave.im);
      }
    }
  }
};

template <int first, int second>
__attribute__((flatten)) void stream_along_x(const StreamTiles& kernel, Index /*one*/, Index group, Index begin,
                                             Index end) {
  constexpr int points = first * second;
  const TeamHandle<SerialTeam> team{};
  const bool fetches = outgrows_caches(kernel.state);
  alignas(pack_bytes) double tile[2 * cache_line * round_up(points, cache_line)];
  for (Index piece = begin; piece < end; ++piece) {
    const RowBundle rows = kernel.along_x(group, piece);
    rows.move<false>(team, points, tile);
    for (Index lane = 0; lane < cache_line; lane += pack_lanes) {
      SmallStream<first, second>(kernel, kernel.thermal_phases(group, piece), lane,
                                 fetches && lane == 0 ? kernel.prefetcher(0, group, piece) : Prefetcher{})
          .run(tile + lane, cache_line, [](double*& place, int count) { place += 2 * cache_line * count; });
    }
    rows.move<true>(team, points, tile);
  }
}

template <int first, int second>
__attribute__((flatten)) void stream_across(const StreamTiles& kernel, Index outside, Index node, Index begin,
                                            Index end) {
  const ComplexTile start = kernel.across(outside, node, 0);
  const ComplexTile thermal = kernel.thermal_phases(node, 0);
  const bool fetches = outgrows_caches(kernel.state);
  for (Index j = begin * cache_line; j < end * cache_line; j += pack_lanes) {
    SmallStream<first, second>(
        kernel, thermal, 0,
        fetches && j % cache_line == 0 ? kernel.prefetcher(outside, node, j / cache_line) : Prefetcher{})
        .run(start.re + j, start.im - start.re,
             [&](double*& place, int count) { step(place, count * start.stride); });
  }
}

using Codelet = void (*)(const StreamTiles&, Index, Index, Index, Index);

template <int first, int second>
Codelet codelet(const StreamTiles& kernel) {
  return kernel.lanes == Stream::of_points ? stream_across<first, second> : stream_along_x<first, second>;
}

Codelet codelet_for(const StreamTiles& kernel) {
  switch (kernel.fft.points) {
    case 6:
      return codelet<2, 3>(kernel);
    case 8:
      return codelet<4, 2>(kernel);
    case 10:
      return codelet<2, 5>(kernel);
    case 12:
      return codelet<4, 3>(kernel);
    case 16:
      return codelet<4, 4>(kernel);
    case 20:
      return codelet<4, 5>(kernel);
    case 24:
      return codelet<8, 3>(kernel);
    case 32:
      return codelet<8, 4>(kernel);
    case 40:
      return codelet<8, 5>(kernel);
    case 64:
      return codelet<8, 8>(kernel);
    default:
      return nullptr;
  }
}

}  // namespace

void stream(const Threads& threads, const Stream& operands) {
  const StreamTiles kernel{operands};
  const Box box = kernel.box();
  const Codelet codelet = codelet_for(kernel);
  if (codelet == nullptr) return threads.for_teams(box, work_of(kernel.fft), kernel);
  threads.spread<Stream>(box.size(), kernel.state.size(), [&](Index begin, Index end, int /*thread*/) {
    walk(box, begin, end, [&](Index a, Index b, Index first, Index last) { codelet(kernel, a, b, first, last); });
  });
}

}  // namespace vlaskew::cpu
