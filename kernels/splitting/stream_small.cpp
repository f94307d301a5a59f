// The CPU's shape of streaming on few points: both transforms and the phases between them in one unrolled body.
// At these sizes the general passes spend more time on indices than on arithmetic.
#include "kernels/splitting/flows.hpp"

namespace vlaskew {

#if !VLASKEW_GPU
namespace {

using Wave = Complex<Pack>;

/// With points = first * second, the first pass leaves the waves in `first` groups: k, k + first, and so on. A
/// group and its mirror image finish their transform, turn, and start back without leaving the registers.
template <int first, int second>
struct SmallStream {
  static constexpr int points = first * second;
  const Stream& kernel;
  Tile thermal;
  Wave groups[first][second];

  SmallStream(const Stream& stream, Index first_node)
      : kernel(stream), thermal(stream.thermal_phases(first_node)) {}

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

  template <int g>
  KOKKOS_FORCEINLINE_FUNCTION void turn_groups() {
    constexpr int mirror = (first - g) % first;
    Wave own[second];
    Wave other[second];
    load_group(g, own);
    if (mirror != g) load_group(mirror, other);
    VLASKEW_UNROLL
    for (int i = 0; i < second; ++i) {
      const int k = g + i * first;
      Wave& opposite = (mirror == g ? own : other)[(points - k) % points / first];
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
    const auto result = kernel.turned(k, thermal, plus, minus);
    plus = result.plus;
    minus = result.minus;
  }

  KOKKOS_FORCEINLINE_FUNCTION void run(const Tile& values) {
    Wave waves[first];
    for (int j = 0; j < second; ++j) {
      VLASKEW_UNROLL
      for (int i = 0; i < first; ++i) waves[i] = values.get<Pack>(j + i * second, 0);
      butterfly<first>(waves);
      VLASKEW_UNROLL
      for (int g = 0; g < first; ++g) groups[g][j] = waves[g];
    }
    turn_groups<0>();
    // The backward transform is the forward one, read from its other end.
    for (int j = 0; j < second; ++j) {
      VLASKEW_UNROLL
      for (int g = 0; g < first; ++g) waves[g] = groups[g][j];
      butterfly<first>(waves);
      values.put(j == 0 ? 0 : points - j, 0, waves[0]);
      VLASKEW_UNROLL
      for (int i = 1; i < first; ++i) values.put(points - j - i * second, 0, waves[i]);
    }
  }
};

template <int first, int second>
__attribute__((flatten)) void stream_nodes(const Stream& kernel, Index sequence, Index piece, Index begin,
                                           Index end) {
  const Tile start = kernel.tile(sequence, piece, 0);
  for (Index node = begin; node < end; node += pack_lanes) {
    const Index column = kernel.pairs.column(0, node, 0);
    SmallStream<first, second>(kernel, node).run({start.re + column, start.im + column, start.stride});
  }
}

using Codelet = void (*)(const Stream&, Index, Index, Index, Index);

Codelet codelet_for(int points) {
  switch (points) {
    case 6:
      return stream_nodes<2, 3>;
    case 8:
      return stream_nodes<4, 2>;
    case 10:
      return stream_nodes<2, 5>;
    case 12:
      return stream_nodes<4, 3>;
    case 16:
      return stream_nodes<4, 4>;
    case 20:
      return stream_nodes<4, 5>;
    case 24:
      return stream_nodes<8, 3>;
    case 32:
      return stream_nodes<8, 4>;
    case 40:
      return stream_nodes<8, 5>;
    default:
      return nullptr;
  }
}

}  // namespace

#endif

void stream(Device& device, const Stream& kernel) {
  const auto points = static_cast<unsigned>(kernel.fft.points);
  Box box{static_cast<unsigned>(kernel.values.extent(0)) / points, Index{kernel.pairs.outer} * kernel.pairs.inner,
          divide_up(kernel.moving, line)};
#if !VLASKEW_GPU
  if (const Codelet codelet = codelet_for(kernel.fft.points); device.direct() && codelet != nullptr) {
    box.inner = divide_up(kernel.moving, pack_lanes);
    return device.threads().spread<Stream>(box.size(), kernel.values.size(), [&](Index begin, Index end, int) {
      walk(box, begin, end, [&](Index sequence, Index piece, Index first, Index last) {
        codelet(kernel, sequence, piece, first * pack_lanes, last * pack_lanes);
      });
    });
  }
#endif
  device.for_teams(box, kernel.fft.needs(), kernel);
}

}  // namespace vlaskew
