// Signs that one species is under-resolved, at each point.
#pragma once

#include "kernels/reshape.hpp"

namespace vlaskew {

/// Writes four rows: sum C^2; its part in the last tenth of the modes; its part near the grid scale; and the
/// minimum of the series over the sample velocities.
struct MeasureResolution {
  static constexpr const char* label = "vlaskew::Resolution::measure";
  static constexpr int outputs = 4;
  static constexpr int group = 8;
  Column first;
  int points;
  const double* samples;  ///< psi_n at the positive sample velocities, as [group][mode][velocity in the group]
  int groups;
  double* out;

  template <class Real>
  KOKKOS_INLINE_FUNCTION void at(Index /*one*/, Index j) const {
    Real norm{};
    Real tail{};
    Real rough{};
    const int tail_begin = first.modes - (first.modes + 9) / 10;
    for (int n = 0; n < first.modes; ++n) {
      const double* row = first.data + n * first.pitch;
      const Real value = load<Real>(row + j);
      norm += value * value;
      if (n >= tail_begin) tail += value * value;
      // The eighth difference over 256 has the symbol sin^8(theta / 2): 1 at the sawtooth, 1/16 at half of it.
      constexpr double weights[] = {-56.0 / 256, 28.0 / 256, -8.0 / 256, 1.0 / 256};
      Real filtered = 70.0 / 256 * value;
      VLASKEW_UNROLL
      for (int d = 1; d <= 4; ++d)
        filtered += weights[d - 1] * (wrapped<Real>(row, j - d) + wrapped<Real>(row, j + d));
      rough += filtered * filtered;
    }

    Real lowest = broadcast<Real>(groups > 0 ? HUGE_VAL : 0.0);
    for (int g = 0; g < groups; ++g) lowest = smaller(lowest, lowest_of_group<Real>(g, j));
    const Real results[outputs] = {norm, tail, rough, lowest};
    for (int i = 0; i < outputs; ++i) store(out + i * first.pitch + j, zero_from(points, j, results[i]));
  }

  /// The series at +-xi is its even part plus or minus its odd part, so one sum serves both.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Real lowest_of_group(Index g, Index j) const {
    Real even[group] = {};
    add_modes(even, 0, g, j);
    Real odd[group] = {};
    add_modes(odd, 1, g, j);
    Real lowest = even[0] - magnitude(odd[0]);
    VLASKEW_UNROLL
    for (int i = 1; i < group; ++i) lowest = smaller<Real>(lowest, even[i] - magnitude(odd[i]));
    return lowest;
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void add_modes(Real (&sums)[group], int parity, Index g, Index j) const {
    for (Index n = parity; n < first.modes; n += 2) {
      const Real value = load<Real>(first.data + n * first.pitch + j);
      VLASKEW_UNROLL
      for (int i = 0; i < group; ++i) sums[i] += samples[(g * first.modes + n) * group + i] * value;
    }
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Real wrapped(const double* row, Index j) const {
    if (j >= 0 && j + width<Real> <= points) return load<Real>(row + j);
    double lanes[width<Real>];
    for (int i = 0; i < width<Real>; ++i) {
      Index k = j + i;
      while (k < 0) k += points;
      while (k >= points) k -= points;
      lanes[i] = row[k];
    }
    return load<Real>(lanes);
  }
};

}  // namespace vlaskew
