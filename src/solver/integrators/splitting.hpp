// `split2` and `split4`: force, streaming, ..., force, mirrored about the middle.
#pragma once

#include "solver/integrators/integrator.hpp"
#include "solver/integrators/split_species.hpp"

namespace vlaskew {

class Splitting : public TimeIntegrator {
 public:
  Splitting(System& system, const Budgets& budgets, const SetupProgress& progress);

  Outcome begin(double step) override;
  void follow_basis(double step) override;
  [[nodiscard]] const State& scratch() const override { return scratch_; }

 private:
  [[nodiscard]] int streams() const { return static_cast<int>(streaming_.size()); }
  /// Mirrored stages share their phases.
  [[nodiscard]] int phases_of(int stage) const { return smaller(stage, streams() - 1 - stage); }
  void add_drift(const Stage& stage, double duration) const;

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  const Budgets& budgets_;
  std::vector<double> force_, streaming_;  ///< shares of the step
  State scratch_;
  std::vector<SplitSpecies> species_;
};

}  // namespace vlaskew
