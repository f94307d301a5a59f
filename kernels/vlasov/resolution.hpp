// Signs that one species is under-resolved, at each point.
#pragma once

#include "kernels/fields/mesh.hpp"
#include "kernels/vlasov/modes.hpp"

namespace vlaskew {

/// The rows that the two kernels here write.
struct Signs {
  static constexpr int norm = 0;    ///< sum C^2
  static constexpr int tail = 1;    ///< its part in the last tenth of the modes along each axis
  static constexpr int rough = 4;   ///< its part near the grid scale along each axis
  static constexpr int lowest = 7;  ///< of the series
  static constexpr int count = 8;
};

template <int V>
struct MeasureResolution {
  static constexpr const char* label = "vlaskew::Resolution::measure";
  Modes modes;
  Mesh mesh;
  Rows state, out;

  /// The eighth difference over 256 has the symbol sin^8(theta / 2): 1 at the sawtooth, 1/16 at half of it.
  template <class Real, class Pair>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Real filtered(const Real& value, const Pair& pair) {
    return 70.0 / 256 * value - 56.0 / 256 * pair(Constant<1>{}) + 28.0 / 256 * pair(Constant<2>{}) -
           8.0 / 256 * pair(Constant<3>{}) + 1.0 / 256 * pair(Constant<4>{});
  }

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real filtered_along_x(Index line, Index row, Index j) const {
    const auto from = [&](Index i) VLASKEW_INLINED { return mesh.wrapped<Real>(state, line, row, i); };
    const Real here = from(j);
#if !VLASKEW_GPU
    if constexpr (constexpr int lanes = width<Real>; lanes > 1) {
      const Real before = from(j - lanes);
      const Real after = from(j + lanes);
      return filtered(here, [&](auto d) VLASKEW_INLINED {
        return slide<d>(here, after, PackLanes{}) + slide<lanes - d>(before, here, PackLanes{});
      });
    }
#endif
    return filtered(here, [&](int d) { return from(j - d) + from(j + d); });
  }

  template <class Real>
  KOKKOS_INLINE_FUNCTION void at(Index line_index, Index /*one*/, Index j) const {
    const Line line = mesh.locate(line_index);
    Index beside[V][8];
    int tail_begin[V];
    unrolled<0, V>([&](auto a) {
      tail_begin[a] = modes.count[a] - (modes.count[a] + 9) / 10;
      const int points = mesh.along[a].points;
      unrolled<0, a == 0 ? 0 : 8>([&](auto d) {
        beside[a][d] = mesh.beside(line, a, (line.at[a] + 4 * points + (d < 4 ? -1 - d : d - 3)) % points);
      });
    });
    Real norm{};
    Real tail[3] = {};
    Real rough[3] = {};
    for (ModeIndex n{}; n.row < modes.total; modes.next<V>(n)) {
      const Real value = get<Real>(state, line_index, n.row, j);
      norm += value * value;
      unrolled<0, V>([&](auto a) VLASKEW_INLINED {
        if (n.of[a] >= tail_begin[a]) tail[a] += value * value;
        if (a >= mesh.dimensions) return;
        const Real part =
            a == 0 ? filtered_along_x<Real>(line_index, n.row, j) : filtered(value, [&](int d) VLASKEW_INLINED {
              return get<Real>(state, beside[a][d - 1], n.row, j) + get<Real>(state, beside[a][d + 3], n.row, j);
            });
        rough[a] += part * part;
      });
    }
    put(norm, out, line_index, Signs::norm, j);
    unrolled<0, 3>([&](auto a) {
      put(tail[a], out, line_index, Signs::tail + a, j);
      put(zero_from(mesh.points(), j, rough[a]), out, line_index, Signs::rough + a, j);
    });
  }
};

/// The least value of a series in one xi, over sample velocities.
struct MeasureLowest {
  static constexpr const char* label = "vlaskew::Resolution::lowest";
  static constexpr int group = 8;
  Rows series;
  int modes;
  Unmanaged<const double***> samples;  ///< psi_n at the positive samples, as (group, mode, sample in the group)
  bool first;                          ///< or else `out` already holds a least value
  Rows out;

  template <class Real>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    Real lowest = first ? broadcast<Real>(HUGE_VAL) : get<Real>(out, line, Signs::lowest, j);
    // The series at +-xi is its even part plus or minus its odd part, so one sum serves both.
    for (std::size_t g = 0; g < samples.extent(0); ++g) {
      Real parts[2][group] = {};
      unrolled<0, 2>([&](auto parity) VLASKEW_INLINED {
        for (Index n = parity; n < modes; n += 2) {
          const Real value = get<Real>(series, line, n, j);
          VLASKEW_UNROLL
          for (int i = 0; i < group; ++i) parts[parity][i] += samples(g, n, i) * value;
        }
      });
      VLASKEW_UNROLL
      for (int i = 0; i < group; ++i) lowest = smaller<Real>(lowest, parts[0][i] - magnitude(parts[1][i]));
    }
    put(lowest, out, line, Signs::lowest, j);
  }
};

}  // namespace vlaskew
