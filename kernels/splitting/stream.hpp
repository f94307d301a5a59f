// The exact flow of streaming along one axis (docs/splitting.md), on the state at the nodes (force.hpp).
#pragma once

#include "kernels/algebra/fft.hpp"
#include "kernels/splitting/force.hpp"

namespace vlaskew {

/// 1 / points as a short leading part and the rest: rounded to one double, it would shift the norm the same way at
/// every stage. The parts are summed after the product, so that the rounding differs from wave to wave.
struct Normalisation {
  double leading, rest;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> of(Complex<Simd> z) const {
    return scaled(leading, z) + scaled(rest, z);
  }
};

/// What streaming for a given time multiplies each wavenumber by.
struct StreamingPhases {
  /// exp(i kappa alpha xi t) / points, as (node, wavenumber, real and then imaginary parts). Either a line of lanes
  /// holds as many nodes, or all its lanes hold the same. Outside the vector shape there is only one lane.
  Rows thermal;
  List<Complex<double>> drift;  ///< exp(-i kappa u t)
};

/// Runs over the wavenumbers by the lanes.
struct BuildPhases {
  static constexpr const char* label = "vlaskew::Splitting::build_phases";
  StreamingPhases phases;
  Table<const double> symbols;
  List<const double> xi;  ///< padded to whole lines
  bool by_nodes;
  List<SpeciesData> species;
  int axis;
  double duration;
  Normalisation normalisation;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index /*one*/, Index k, Index lane) const {
    const Frame& frame = species(0).along[axis];
    const double distance = symbols(axis, k) * duration;
    const auto lanes = static_cast<Index>(phases.thermal.extent(2)) / 2;
    const Simd node = by_nodes ? get<Simd>(xi, lane) : broadcast<Simd>(xi(lane / lanes));
    const Complex<Simd> value = normalisation.of(phase(distance * frame.scale * node));
    put(value.re, phases.thermal, lane / lanes, k, lane % lanes);
    put(value.im, phases.thermal, lane / lanes, k, lanes + lane % lanes);
    if (lane == 0) phases.drift(k) = phase(-distance * frame.shift);
  }
};

/// Up to a line of rows as real parts, and as many or fewer as imaginary parts.
struct RowBundle {
  double* first;
  Index gap, imaginary;      ///< the distances to the next row, and to its other part
  Index reals, imaginaries;  ///< the rows that are there; any past a line are another team's

  /// Transposes to a packed tile with room for whole registers of points, or back from it.
  template <bool back, class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void move(const TeamHandle& team, int points, double* tile) const {
    using Simd = typename TeamHandle::Simd;
    constexpr int side = width<Simd>;
    const auto move_square = [&](Index half, Index part, Index j) VLASKEW_INLINED {
      const Index present = (half == 0 ? reals : imaginaries) - part * side;
      double* const transposed = tile + (2 * j + half) * cache_line + part * side;
      Simd square[side];
      const auto move_rows = [&](Index count) VLASKEW_INLINED {
        double* row = first + half * imaginary + part * side * gap + j;
        VLASKEW_UNROLL
        for (int i = 0; i < side; ++i, step(row, gap)) {
          if (!back) square[i] = i < count ? load<Simd>(row) : Simd{};
          if (back && i < count) store(row, square[i]);
        }
      };
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i)
        square[i] = back && j + i < points ? load<Simd>(transposed + 2 * cache_line * i) : Simd{};
      if (back) transpose(square);
      present >= side ? move_rows(side) : move_rows(present);
      if (back) return;
      transpose(square);
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) store(transposed + 2 * cache_line * i, square[i]);
    };
    team.for_lanes(1, cache_line / side, points, [&](Index /*one*/, Index part, Index j) VLASKEW_INLINED {
      move_square(0, part, j);
      move_square(1, part, j);
    });
  }
};

/// Two cache lines for each point, in runs of eight points. They are fetched a few at a time, between the
/// arithmetic: the processor does not take many at once.
struct Upcoming {
  const double* first;  ///< null if nothing needs fetching
  Index other, within, between;

  VLASKEW_INLINED void fetch(Index begin, Index end) const {
    if (first == nullptr) return;
    for (Index j = begin; j < end; ++j) {
      prefetch_far(first + j % 8 * within + j / 8 * between);
      prefetch_far(first + j % 8 * within + j / 8 * between + other);
    }
  }
};

/// Moves f(xi) and f(-xi) apart. With Z the transform of (even + i odd), and the phases p and c + i s,
///
///   Z(k) <- p (c Z(k) + s conj Z(-k)).
///
/// A CPU's thread takes a cache line of sequences of points. Along y and z those lie side by side in a row. Along x
/// they are rows themselves, of several nodes or else of several columns, and are transposed into its scratch.
struct Stream {
  static constexpr const char* label = "vlaskew::Splitting::stream";
  enum Lanes { of_points, of_nodes, of_columns };
  Fft fft;
  Rows state;
  Columns columns;
  Lanes lanes;
  unsigned stride;  ///< in lines, between the points of a sequence along y or z
  bool drifts;      ///< whether the basis may have a shift; without one, the node at zero stands still
  StreamingPhases phases;
  Normalisation normalisation;
  Index row_length;  ///< the points along x, without the padding

  template <class Simd>
  struct Pair {
    Complex<Simd> plus, minus;
  };

  [[nodiscard]] Box box() const {
    const auto lines = static_cast<Index>(state.extent(0));
    const int moving = (columns.modes + (drifts ? 1 : 0)) / 2;
    if (lanes == of_nodes) return {1, lines * columns.count, divide_up(moving, cache_line)};
    if (lanes == of_columns) return {1, divide_up(lines * columns.count, cache_line), moving};
    return {lines / fft.points * (columns.count / columns.stride), moving, columns.stride * pitch() / cache_line};
  }

  /// The sequences along y or z. The node at zero has no odd part, and takes its even one twice.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile across(unsigned outside, Index node, Index piece) const {
    const unsigned blocks = columns.count / columns.stride;
    const unsigned sequence = blocks == 1 ? outside : outside / blocks;
    const unsigned before = stride == 1 ? sequence : sequence / stride;
    const Index row = (Index{outside - sequence * blocks} * columns.modes + 2 * node) * columns.stride;
    double* const even = &state(sequence + Index{before} * stride * (fft.points - 1), row, 0) + piece * cache_line;
    return {even, even + (2 * node + 1 < columns.modes ? columns.stride * pitch() : 0),
            stride * static_cast<Index>(state.stride(0))};
  }

  /// The sequences along x.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION RowBundle along_x(Index group, Index piece) const {
    const bool by_nodes = lanes == of_nodes;
    const Index mode = 2 * piece * (by_nodes ? cache_line : 1);
    const Index column = by_nodes ? group : group * cache_line;
    const Index modes_left = columns.modes - mode;
    const Index columns_left = static_cast<Index>(state.extent(0)) * columns.count - column;
    double* const first = &state(0, 0, 0) + (column * columns.modes + mode) * pitch();
    if (by_nodes) return {first, 2 * pitch(), pitch(), (modes_left + 1) / 2, modes_left / 2};
    return {first, columns.modes * pitch(), pitch(), columns_left, modes_left > 1 ? columns_left : 0};
  }

  /// What a CPU's thread takes after these sequences.
  [[nodiscard]] VLASKEW_INLINED Upcoming upcoming(Index a, Index b, Index c) const {
    if (lanes == of_points) {
      // Memory prefers eight cache lines of every eighth row to one of each.
      const Tile own = across(a, b, c);
      return {own.re + c % 8 * own.stride + 2 * cache_line, own.im - own.re, cache_line, 8 * own.stride};
    }
    const RowBundle rows = along_x(b, c);
    if (lanes == of_columns) return {rows.first + 2 * pitch(), pitch(), rows.gap, cache_line};
    return {rows.first + smaller<Index>(2 * cache_line, rows.reals + rows.imaginaries) * pitch(), cache_line,
            2 * cache_line, 16 * cache_line};
  }

  /// Its rows are the wavenumbers.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile thermal_phases(Index b, Index c) const {
    return Tile::packed(&phases.thermal(lanes == of_points ? b : c, 0, 0));
  }

  /// The new Z(k) and Z(-k), normalised. `thermal()` gives c + i s.
  template <class Thermal, class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Pair<Simd> turned(Index k, const Thermal& thermal, Complex<Simd> plus,
                                                              Complex<Simd> minus) const {
    if (k == 0) return {normalisation.of(plus), normalisation.of(plus)};
    const Complex<Simd> turn = thermal();
    Pair<Simd> result{scaled(turn.re, plus) + scaled(turn.im, conjugate(minus)),
                      scaled(turn.re, minus) - scaled(turn.im, conjugate(plus))};
    if (drifts) result = {phases.drift(k) * result.plus, conjugate(phases.drift(k)) * result.minus};
    return result;
  }

#if !VLASKEW_GPU
  void operator()(const TeamHandle<SerialTeam>& team, Index a, Index b, Index c) const {
    using Simd = Pack;
    const bool transposes = lanes != of_points;
    if (transposes) along_x(b, c).move<false>(team, fft.points, team.scratch);
    const Tile own = transposes ? Tile{} : across(a, b, c);
    const Tile spectrum = fft.transform(team, false, transposes ? Tile::packed(team.scratch) : own);
    const Upcoming next = outgrows_caches(state) ? upcoming(a, b, c) : Upcoming{};
    team.for_lanes(1, fft.points / 2 + 1, cache_line, [&](Index /*one*/, Index k, Index lane) {
      if (lane == 0) next.fetch(2 * k, smaller<Index>(2 * k + 2, fft.points));
      const Index mirror = k == 0 ? 0 : fft.points - k;
      const Pair<Simd> waves = turned(
          k, [&]() VLASKEW_INLINED { return thermal_phases(b, c).get<Simd>(k, lane); }, spectrum.get<Simd>(k, lane),
          spectrum.get<Simd>(mirror, lane));
      spectrum.put(k, lane, waves.plus);
      spectrum.put(mirror, lane, waves.minus);
    });
    const Tile result = fft.transform(team, true, spectrum, own);
    if (transposes) along_x(b, c).move<true>(team, fft.points, result.re);
  }
#endif

 private:
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index pitch() const { return static_cast<Index>(state.extent(2)); }
};

/// Runs it in the shape that suits the device.
void stream(Device& device, const Stream& kernel);
/// The shape for a GPU, which any back end can run. Along x, the lanes must be `of_columns`.
void stream_by_teams(Device& device, const Stream& kernel);

}  // namespace vlaskew
