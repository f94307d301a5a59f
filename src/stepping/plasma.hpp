// The semi-discrete Vlasov-Poisson system on the device: its tables, and its operations for any executor.
#pragma once

#include "kernels/drift.hpp"
#include "kernels/linear_algebra.hpp"
#include "kernels/reshape.hpp"
#include "kernels/vlasov.hpp"

namespace vlaskew {

/// Plain data: copies share the device memory that it points to.
struct Plasma {
  Layout layout;
  bool square_root;
  Stencil stencil;
  Poisson poisson;
  SpeciesData* species;
  Coupling* couplings;
  const ModeIntegrals* integrals;  ///< up to and including the first mode that is cut off
  const double* symbol;            ///< of D, for the wavenumbers 0 to points / 2
  /// Fourier variant only: minus the derivative, above the truncation; and scratch for two states.
  const double* spectral_matrix;
  double* spectral_operands;

  double* charge_chunks;
  double* moment_chunks;
  double* scratch_rows;  ///< three
  SpeciesBudget* species_budgets;
  Budgets* budgets;

  [[nodiscard]] KOKKOS_FUNCTION Index chunk_rows() const { return layout.species * layout.chunks(); }

  /// Must follow any change of shift or scale.
  template <class Executor>
  KOKKOS_INLINE_FUNCTION void build_couplings(const Executor& executor) const {
    executor.for_each(layout.rows(), 1, BuildCouplings{layout, species, couplings});
  }

  template <class Executor>
  VLASKEW_OUTLINED void apply(const Executor& executor, const VlasovTerms& terms) const {
    const VlasovOperands operands{terms, layout, couplings, stencil};
    if (spectral_matrix == nullptr) return apply_stencil(executor, operands);
    executor.for_each(layout.rows(), layout.points, SpectralOperands{operands, spectral_operands});
    executor.multiply({{terms.out, layout.pitch},
                       {spectral_operands, 2 * layout.pitch},
                       {spectral_matrix, layout.pitch},
                       layout.rows(),
                       2 * layout.pitch,
                       layout.points});
    executor.for_each(1, layout.size(), SpectralResult{terms});
  }

  /// Removes the wavenumbers that the Fourier variant drops, after something that is not linear in the state.
  template <class Executor>
  VLASKEW_OUTLINED void truncate(const Executor& executor, double* state) const {
    if (spectral_matrix == nullptr) return;
    executor.combine({spectral_operands, state}, layout.size());
    executor.multiply({{state, layout.pitch},
                       {spectral_operands, layout.pitch},
                       {spectral_matrix + layout.pitch * layout.pitch, layout.pitch},
                       layout.rows(),
                       layout.points,
                       layout.points});
  }

  template <class Executor>
  VLASKEW_OUTLINED void find_fields(const Executor& executor, const double* state, const Fields& fields) const {
    find_charge(executor, state, square_root ? state : nullptr, 1);
    solve_poisson(executor, chunk_rows(), fields);
  }

  /// How the field changes when `state` does by `change`, to first order.
  template <class Executor>
  VLASKEW_OUTLINED void find_field_change(const Executor& executor, const double* state, const double* change,
                                          double* field) const {
    find_charge(executor, change, square_root ? state : nullptr, square_root ? 2 : 1);
    solve_poisson(executor, chunk_rows(), {field, nullptr, field});
  }

  /// From the first `parts` rows of `charge_chunks`.
  template <class Executor>
  KOKKOS_INLINE_FUNCTION void solve_poisson(const Executor& executor, Index parts, const Fields& fields) const {
    executor.single(
        SolveField{poisson, charge_chunks, parts, layout.pitch, fields.own, fields.external, fields.total});
  }

  template <class Executor>
  VLASKEW_OUTLINED MomentRows find_moments(const Executor& executor, const double* state) const {
    executor.for_each(chunk_rows(), layout.points,
                      MomentChunks{layout, square_root, species, integrals, state, moment_chunks});
    return {moment_chunks, layout.pitch, layout.chunks()};
  }

  /// Adds `weight` times the drift rates at `state`. Only the square root reads dC/dt = `slope_scale` `slope`.
  /// If `chord`, the state is the middle of a straight step by `slope`. The square root's field is quadratic, so
  /// the field energy then changes with the mean of the fields at the two ends, not with that in the middle.
  template <class Executor>
  VLASKEW_OUTLINED void add_drift(const Executor& executor, const double* state, const Fields& fields,
                                  const double* slope, double slope_scale, double weight,
                                  bool chord = false) const {
    MomentRows moments{};
    Fields mean = {fields.own, nullptr, fields.own};
    if (square_root && chord) {
      // The ends add the charge of half the step, squared.
      mean = {scratch_rows + layout.pitch, fields.own, scratch_rows + 2 * layout.pitch};
      find_charge(executor, slope, slope, 0.25);
      solve_poisson(executor, chunk_rows(), mean);
    }
    if (square_root) {
      moments = find_moments(executor, state);
      find_charge(executor, state, slope, 2 * slope_scale);
    }
    executor.single(AddDrift{layout, square_root, species, integrals, poisson, state, fields, weight, slope,
                             slope_scale, moments, charge_chunks, mean.total, scratch_rows, species_budgets,
                             budgets});
  }

  template <class Executor>
  KOKKOS_INLINE_FUNCTION void add_external_work(const Executor& executor, const MomentRows& moments,
                                                const Fields& fields, double weight, double lead = 0) const {
    executor.single(AddExternalWork{layout, poisson.spacing, species, moments, fields, weight, lead, budgets});
  }

  /// Everything that a Runge-Kutta stage with the increment `step` dC/dt adds to the budgets.
  template <class Executor>
  KOKKOS_INLINE_FUNCTION void add_stage(const Executor& executor, const double* state, const Fields& fields,
                                        const double* increment, double step, double share,
                                        bool chord = false) const {
    add_drift(executor, state, fields, increment, 1 / step, share * step, chord);
    if (fields.external != nullptr)
      add_external_work(executor, find_moments(executor, state), fields, share * step);
  }

 private:
  template <class Executor>
  KOKKOS_INLINE_FUNCTION void find_charge(const Executor& executor, const double* state, const double* other,
                                          double factor) const {
    executor.for_each(chunk_rows(), layout.points,
                      ChargeChunks{layout, species, integrals, state, other, factor, charge_chunks});
  }
};

class Grid;
class Memory;
struct Problem;

Layout layout_for(const Problem& problem);
/// Shifts and scales are still to be set, and the couplings built.
Plasma make_plasma(Memory& memory, const Problem& problem, const Grid& grid);

}  // namespace vlaskew
