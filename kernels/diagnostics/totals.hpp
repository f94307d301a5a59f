// The sums over all points that a measurement reports.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/diagnostics/budgets.hpp"
#include "kernels/diagnostics/resolution.hpp"

namespace vlaskew {

/// Room for any kernel's results.
struct Totals {
  double of[30];
  // As they were at that time.
  SpeciesData species;
  Budget energy;
};

/// A species' moments up to the second, the square of the first of them, and then its `Indicators`. The last is the
/// largest of -f.
struct SumSpecies {
  static constexpr const char* label = "vlaskew::Diagnostics::sum_species";
  MomentRows moments;
  int species;
  int moment_count;
  Rows indicators;
  Index points;
  List<SpeciesData> data;
  List<Totals> results;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int count() const {
    return moment_count + 1 + static_cast<int>(indicators.extent(1));
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    if (k <= moment_count) {
      const Simd moment = moments.of<Simd>(species, k < moment_count ? k : 0, line, j);
      return k < moment_count ? moment : moment * moment;
    }
    const Simd value = get<Simd>(indicators, line, k - moment_count - 1, j);
    if (k + 1 < count()) return value;
    return zero_from(points, j, broadcast<Simd>(1)) > 0.0 ? -value : broadcast<Simd>(-HUGE_VAL);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < count(); ++k) results(species).of[k] = sums(k);
    results(species).species = data(species);
  }
};

/// Keeps the fields of the last two steps.
struct KeepFields {
  static constexpr const char* label = "vlaskew::Diagnostics::keep_fields";
  Rows fields, old, older;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    put(get<Simd>(old, line, row, j), older, line, row, j);
    put(get<Simd>(fields, line, row, j), old, line, row, j);
  }
};

/// How the fields vary from step to step, and from point to point. All are sums of squares.
struct SumFieldIndicators {
  static constexpr const char* label = "vlaskew::Diagnostics::sum_field_indicators";
  static constexpr int whole = 0;                ///< `FieldEnergy::twice`
  static constexpr int size = 1, last_size = 2;  ///< now and a step ago, without the uniform part of B
  static constexpr int first_difference = 3, second_difference = 4;  ///< both centred a step ago
  static constexpr int magnetic_size = 5;
  static constexpr int roughness = 6;  ///< those of `MeasureRoughness`, by axis
  FieldEnergy energy;
  Rows fields, old, older, indicators;
  Rows origin, old_origin;  ///< have the first point of `fields` and of `old`
  Index points;
  Ledger ledger;
  List<Totals> result;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int count() const {
    return roughness + static_cast<int>(indicators.extent(1));
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    if (k >= roughness) return get<Simd>(indicators, line, k - roughness, j);
    if (k == whole) return energy.twice<Simd>(fields, line, j);
    Simd sum{};
    for (Index c = k == magnetic_size ? 3 : 0; c < static_cast<Index>(fields.extent(1)); ++c) {
      Simd value = k == last_size ? get<Simd>(old, line, c, j) : get<Simd>(fields, line, c, j);
      if (k == first_difference) value = 0.5 * (value - get<Simd>(older, line, c, j));
      if (k == second_difference) value += get<Simd>(older, line, c, j) - 2.0 * get<Simd>(old, line, c, j);
      if (c >= 3 && (k == size || k == last_size || k == magnetic_size))
        value = value - broadcast<Simd>(k == last_size ? old_origin(0, c, 0) : origin(0, c, 0));
      sum += value * value;
    }
    return zero_from(points, j, sum);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < count(); ++k) result(0).of[k] = sums(k);
    result(0).energy = ledger.of(Ledger::energy);
  }
};

/// Twice the energy of a potential between walls. It goes after the results of `SumFieldEnergies`.
struct SumPotentialEnergy {
  static constexpr const char* label = "vlaskew::Diagnostics::sum_potential_energy";
  static constexpr int place = 8;

  PotentialEnergy energy;
  List<Totals> result;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int /*only*/, Index line, Index j) const {
    return energy.twice<Simd>(line, j);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const { result(0).of[place] = sums(0); }
};

/// The squares of the fields' six components, and then the largest of two divergences that should be zero.
struct SumFieldEnergies {
  static constexpr const char* label = "vlaskew::Diagnostics::sum_fields";
  static constexpr int count = 8;
  Rows fields;
  Rows electric_defect, magnetic_defect;  ///< if measured
  List<Totals> result;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    if (k >= 6) {
      const Rows defect = k == 6 ? electric_defect : magnetic_defect;
      return given(defect) ? magnitude(get<Simd>(defect, line, 0, j)) : Simd{};
    }
    if (k >= static_cast<int>(fields.extent(1))) return Simd{};
    return get<Simd>(fields, line, k, j) * get<Simd>(fields, line, k, j);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < count; ++k) result(0).of[k] = sums(k);
  }
};

}  // namespace vlaskew
