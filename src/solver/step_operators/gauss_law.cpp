// Under Maxwell, Gauss's law holds by itself only where the charge moves with the true current: under SW, with odd
// counts of modes. Elsewhere the longitudinal part of E is replaced by Poisson's after each step.
#include "kernels/fields/gauss_law.hpp"

#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class GaussLaw : public StepOperator {
 public:
  explicit GaussLaw(const OperatorContext& context)
      : system_(context.system),
        ledger_(context.budgets.ledger),
        sums_(system_.device, 1, system_.domain.mesh().lines, system_.domain.mesh().points()) {}

  void apply(double /*step*/) override {
    const Rows& fields = system_.state.parts.back();
    system_.find_gauss_defect();
    sum_over_points(system_.device, sums_, 1,
                    CountFieldChange{fields, system_.poisson.gradient, system_.domain.cell(), ledger_});
    system_.poisson.correct(fields, 0);
  }

 private:
  System& system_;
  Ledger ledger_;
  Sums sums_;
};

}  // namespace

std::unique_ptr<StepOperator> make_gauss_law(const OperatorContext& context) {
  const System& system = context.system;
  const auto has_even = [](const Modes& modes) { return modes.total % 2 == 0; };
  const bool drifts = system.square_root || std::any_of(system.modes.begin(), system.modes.end(), has_even);
  return system.maxwell && drifts ? std::make_unique<GaussLaw>(context) : nullptr;
}

}  // namespace vlaskew
