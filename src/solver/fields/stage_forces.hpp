// The forces on the species at each stage of a step: the self-consistent field, the external fields, and the
// species' own accelerations.
#pragma once

#include <optional>
#include <vector>

#include "solver/fields/external.hpp"
#include "solver/fields/field_solver.hpp"

namespace vlaskew {

class StageForces {
 public:
  /// All four must outlive it.
  StageForces(const Domain& domain, const Plasma& plasma, FieldSolver& field, const Model& model);

  /// Whether a magnetic field turns any velocity.
  [[nodiscard]] bool magnetic() const { return magnetic_; }
  /// Whether anything from outside does work, or exerts a force.
  [[nodiscard]] bool driven() const { return driven_; }
  /// By species.
  [[nodiscard]] const std::vector<ForceResponse>& responses() const { return responses_; }

  /// Part of setting up: an integrator says at which shares of the step its stages lie, and of how many it needs
  /// the forces at once.
  void plan(const std::vector<double>& shares, int at_once);
  [[nodiscard]] const std::vector<double>& shares() const { return shares_; }

  /// Evaluates the user's functions for the stages of a step. Throws a `RunError` for a value that is not finite.
  void sample(double time, double step);

  /// Finds the forces on a state, whose moments are in `Plasma::moments`.
  Stage find(const State& at, int stage);
  /// The same rows, as `find` last left them.
  [[nodiscard]] Stage found(const State& at, int stage) const;
  /// How the forces change along a direction. They are not given if they do not depend on the state. It overwrites
  /// `Plasma::moments` with the change of those.
  Forces linearise(const Stage& stage, const State& direction);

 private:
  /// The rows that a stage's forces are found in.
  struct Room {
    Rows own, total;
    Vector separate;
  };

  /// Fills the rows of the species that have their own. `own` has B times `1 / inverse_light_speed`.
  void find_separate(const Forces& forces, double inverse_light_speed) const;

  const Domain& domain_;
  const Plasma& plasma_;
  FieldSolver& field_;
  const Model& model_;
  bool magnetic_, driven_ = false;
  int components_;  ///< of the total field
  std::vector<ForceResponse> responses_;
  int separate_rows_ = 0;
  std::vector<double> shares_;
  std::vector<Room> rooms_;
  Room change_;
  std::optional<ExternalRows> external_, antenna_, accelerations_;
};

}  // namespace vlaskew
