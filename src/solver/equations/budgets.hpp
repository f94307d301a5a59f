// The running accounts of particles, momentum and energy, to which each stage of a step adds.
#pragma once

#include "solver/equations/system.hpp"

namespace vlaskew {

class Budgets {
 public:
  explicit Budgets(System& system);

  Ledger ledger;

  /// How many of a stage's moments the calls below need in `System::moments`.
  [[nodiscard]] int moments_needed() const;

  /// The square root's drift needs dC/dt at `at`: it is the sum of `gain` times `toward` over the calls from the
  /// `first` on. Under SW this does nothing.
  void add_slope(const State& at, const State& toward, double gain, bool first) const;

  /// Adds the drift over a time `duration`. With a `chord`, `at` is the middle of a straight step by that much. The
  /// square root's field is quadratic, so its energy then changes with the mean of the fields at the two ends.
  void add_drift(const State& at, int stage, double duration, const State* chord = nullptr) const;
  void add_external_work(const State& at, int stage, const MomentRows& moments, double duration,
                         double lead = 0) const;

  /// Both, for a stage of an implicit method.
  void add_stage(const State& at, int stage, double duration, const State* chord = nullptr) const {
    add_drift(at, stage, duration, chord);
    add_external_work(at, stage, system_.moments, duration);
  }

  /// The same for the stages of an explicit method, in turn, with fewer launches and one sum over the ranks for
  /// all. Opening a stage finds its fields too.
  void open_stage(const State& at, int stage) const;
  void close_stage(const State& at, int stage, double duration, bool last) const;

 private:
  void measure_losses(const State& at) const;
  void sum_drift(const State& at, int stage, const Sums& sums, const State* chord) const;

  System& system_;
  bool needs_potential_ = false;
  List<const Loss> losses_;
  std::vector<Forms> loss_forms_, slope_forms_;
  std::vector<int> first_loss_;
  Rows lost_;
  MomentRows slopes_{}, halves_{};
  Sums drift_sums_, work_sums_;
};

}  // namespace vlaskew
