// What each stage of a step adds to the ledger: the drift of particles, momentum and energy that the method is
// predicted to make, and the impulse and the work of external forces.
#pragma once

#include <vector>

#include "kernels/diagnostics/budgets.hpp"
#include "solver/equations/system.hpp"

namespace vlaskew {

class Budgets {
 public:
  /// The system must outlive it.
  Budgets(System& system, const Ledger& ledger);

  /// How many of a stage's moments the calls below need in `Plasma::moments`.
  [[nodiscard]] int moments_needed() const;

  /// The square root's drift needs dC/dt at `at`: it is the sum of `gain` times `toward` over the calls from the
  /// `first` on. Under SW this does nothing.
  void add_slope(const State& at, const State& toward, double gain, bool first) const;

  /// Adds the drift over a time `duration`. With a `chord`, the stage is the middle of a straight step by that
  /// much. The square root's field is quadratic, so its energy then changes with the mean of the fields at the two
  /// ends.
  void add_drift(const Stage& stage, double duration, const State* chord = nullptr) const;
  /// It adds what the field dissipates too. `lead` is that of `AddExternalWork`.
  void add_external_work(const Forces& forces, double duration, double lead = 0) const;

  /// Both, and what crosses the walls, for a stage of an implicit method.
  void add_stage(const Stage& stage, double duration, const State* chord = nullptr) const;

  /// What a step of backward Euler to this stage takes besides. It overwrites `Plasma::moments`.
  void add_damped_step(const Stage& stage, const State& chord) const;

  /// `add_stage` for the stages of an explicit method, in turn, with fewer launches and one sum over the ranks for
  /// all. Opening a stage evaluates it too.
  [[nodiscard]] Stage open_stage(const State& at, int number) const;
  void close_stage(const Stage& stage, double duration, bool first, bool last) const;

 private:
  void measure_losses(const State& at) const;
  void sum_drift(const Stage& stage, const Sums& sums, const State* chord) const;

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  Ledger ledger_;
  bool needs_potential_ = false;
  List<const Loss> losses_;
  std::vector<Forms> loss_forms_, slope_forms_;
  std::vector<int> first_loss_;
  Rows lost_;
  MomentRows slopes_{}, halves_{};
  Sums drift_sums_, work_sums_;
};

}  // namespace vlaskew
