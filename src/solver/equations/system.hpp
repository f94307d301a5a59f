// The semi-discrete equations on the device: Vlasov's for each species, and those of the field.
#pragma once

#include <memory>
#include <optional>

#include "kernels/diagnostics/ledger.hpp"
#include "solver/equations/fourier_truncation.hpp"
#include "solver/fields/stage_forces.hpp"
#include "solver/walls/walls.hpp"

namespace vlaskew {

class System {
 public:
  /// The model must outlive it.
  System(Device& own_device, const Model& own_model);

  Device& device;
  const Model& model;
  Domain domain;
  Plasma plasma;
  const std::unique_ptr<FieldSolver> field;
  StageForces forces;
  const StateLayout layout;
  const State state;
  std::optional<Walls> walls;
  std::optional<Account> dissipated;  ///< it is opened if the field dissipates energy

  /// Measures the moments of a state, at least `moments` of them, and finds the forces of a stage from those.
  Stage evaluate(const State& at, int stage, int moments = 0);

  /// The rate of change of the stage that was evaluated last.
  void rate(const Stage& stage, const Target& target);
  /// The same for the state's fields alone.
  void field_rate(const Stage& stage, const Target& target);
  /// The derivative of the rate along a direction, at any stage that has been evaluated.
  void jacobian(const Stage& stage, const State& direction, const Target& target);

  /// Sets the charge in a `Surface` from Maxwell's fields of the state. It overwrites `Plasma::moments`.
  void find_surface_charge(const Rows& surface);

  /// Removes the wavenumbers that the Fourier variant drops, after something that is not linear in the state.
  void truncate(const State& at) const {
    if (truncation_) truncation_->apply(at);
  }

 private:
  /// The operator of a stage on its state; or on a `direction`, plus that of the forces' `change` on its state.
  void apply(const Stage& stage, const State* direction, const Forces& change, const Target& target);

  Boundaries boundaries_;
  std::optional<Boundaries> field_boundaries_;  ///< for the state's fields alone
  std::optional<FourierTruncation> truncation_;
};

}  // namespace vlaskew
