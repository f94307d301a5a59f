// The sums over all points that a measurement reports.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/vlasov/moments.hpp"
#include "kernels/vlasov/resolution.hpp"

namespace vlaskew {

/// Room for either kernel's results.
struct Totals {
  double of[16];
};

/// A species' moments up to the second, and then its `Signs`; the last is the largest of -f.
struct SumSpecies {
  static constexpr const char* label = "vlaskew::Monitor::sum_species";
  MomentRows moments;
  int species;
  int moment_count;
  Rows signs;
  Index points;
  List<Totals> results;

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real term(int k, Index line, Index j) const {
    if (k < moment_count) return moments.of<Real>(species, k, line, j);
    const Real value = get<Real>(signs, line, k - moment_count, j);
    if (k - moment_count != Signs::lowest) return value;
    return zero_from(points, j, broadcast<Real>(1)) > 0.0 ? -value : broadcast<Real>(-HUGE_VAL);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < moment_count + Signs::count; ++k) results(species).of[k] = sums(k);
  }
};

/// The squares of the fields' six components, and then the largest of two divergences that should be zero.
struct SumFieldEnergies {
  static constexpr const char* label = "vlaskew::Monitor::sum_fields";
  static constexpr int count = 8;
  Rows fields;
  Rows electric_defect, magnetic_defect;  ///< if measured
  List<Totals> result;

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real term(int k, Index line, Index j) const {
    if (k >= 6) {
      const Rows& defect = k == 6 ? electric_defect : magnetic_defect;
      return given(defect) ? magnitude(get<Real>(defect, line, 0, j)) : Real{};
    }
    if (k >= static_cast<int>(fields.extent(1))) return Real{};
    return get<Real>(fields, line, k, j) * get<Real>(fields, line, k, j);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < count; ++k) result(0).of[k] = sums(k);
  }
};

}  // namespace vlaskew
