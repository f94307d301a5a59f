// Streaming for one CPU thread, which takes a cache line of sequences of points at a time. Along y and z those lie
// side by side in a row. Along x they are rows themselves, of several nodes or else of several columns, and are
// transposed into the thread's scratch.
#pragma once

#include "kernels/cpu/algebra/tile_fft.hpp"
#include "kernels/cpu/splitting/force_panels.hpp"

namespace vlaskew::cpu {

/// Up to a cache line of rows as real parts, and as many or fewer as imaginary parts.
struct RowBundle {
  double* first;
  Index gap, imaginary;      ///< the distances to the next row, and to its other part
  Index reals, imaginaries;  ///< how many rows are left; any past a cache line are another bundle's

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

/// Prefetches the next sequences, which are two cache lines for each point, in runs of eight points. It fetches a
/// few at a time, between the arithmetic, since the processor does not take many requests at once.
struct Prefetcher {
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

struct StreamTiles : Stream {
  [[nodiscard]] Box box() const {
    const auto lines = static_cast<Index>(state.extent(0));
    const int moving = (columns.modes + (drifts ? 1 : 0)) / 2;
    if (lanes == of_nodes) return {1, lines * columns.count, divide_up(moving, cache_line)};
    if (lanes == of_columns) return {1, divide_up(lines * columns.count, cache_line), moving};
    return {outside_count(), moving, columns.stride * pitch() / cache_line};
  }

  /// The sequences along y or z. The node at zero has no odd part, and takes its even one twice.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION ComplexTile across(unsigned outside, Index node, Index piece) const {
    double* const even = first_across(outside, node) + piece * cache_line;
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

  /// Prefetches what the thread takes after these sequences.
  [[nodiscard]] VLASKEW_INLINED Prefetcher prefetcher(Index a, Index b, Index c) const {
    if (lanes == of_points) {
      // Memory prefers eight cache lines of every eighth row to one of each.
      const ComplexTile own = across(a, b, c);
      return {own.re + c % 8 * own.stride + 2 * cache_line, own.im - own.re, cache_line, 8 * own.stride};
    }
    const RowBundle rows = along_x(b, c);
    if (lanes == of_columns) return {rows.first + 2 * pitch(), pitch(), rows.gap, cache_line};
    return {rows.first + smaller<Index>(2 * cache_line, rows.reals + rows.imaginaries) * pitch(), cache_line,
            2 * cache_line, 16 * cache_line};
  }

  /// The phases of these sequences, with a row for each wavenumber.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION ComplexTile thermal_phases(Index b, Index c) const {
    return ComplexTile::packed(&phases.thermal(lanes == of_points ? b : c, 0, 0));
  }

  void operator()(const TeamHandle<SerialTeam>& team, Index a, Index b, Index c) const {
    using Simd = Pack;
    const bool transposes = lanes != of_points;
    if (transposes) along_x(b, c).move<false>(team, fft.points, team.scratch);
    const ComplexTile own = transposes ? ComplexTile{} : across(a, b, c);
    const ComplexTile spectrum = transform(fft, team, false, transposes ? ComplexTile::packed(team.scratch) : own);
    const Prefetcher next = outgrows_caches(state) ? prefetcher(a, b, c) : Prefetcher{};
    team.for_lanes(1, fft.points / 2 + 1, cache_line, [&](Index /*one*/, Index k, Index lane) {
      if (lane == 0) next.fetch(2 * k, smaller<Index>(2 * k + 2, fft.points));
      const Index mirror = k == 0 ? 0 : fft.points - k;
      const Pair<Simd> waves = turned(
          k, [&]() VLASKEW_INLINED { return thermal_phases(b, c).get<Simd>(k, lane); }, spectrum.get<Simd>(k, lane),
          spectrum.get<Simd>(mirror, lane));
      spectrum.put(k, lane, waves.plus);
      spectrum.put(mirror, lane, waves.minus);
    });
    const ComplexTile result = transform(fft, team, true, spectrum, own);
    if (transposes) along_x(b, c).move<true>(team, fft.points, result.re);
  }

 private:
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index pitch() const { return static_cast<Index>(state.extent(2)); }
};

}  // namespace vlaskew::cpu
