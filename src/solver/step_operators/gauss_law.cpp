// Under Maxwell, Gauss's law holds by itself only where the charge moves with the true current: under SW, with odd
// counts of modes. Elsewhere the longitudinal part of E is replaced by Poisson's after each step.
#include "kernels/diagnostics/gauss_law.hpp"

#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class GaussLaw : public StepOperator {
 public:
  explicit GaussLaw(const OperatorContext& context)
      : system_(context.system),
        ledger_(context.accounts.ledger),
        sums_(system_.device, 1, system_.domain.mesh().lines, system_.domain.mesh().points()) {}

  void apply(double /*step*/) override {
    system_.field->constrain(system_.state, [this](const Rows& change) {
      sum_over_points(system_.device, sums_, 1,
                      CountFieldChange{system_.state.fields, change, system_.domain.cell(), ledger_});
    });
  }

 private:
  System& system_;
  Ledger ledger_;
  Sums sums_;
};

}  // namespace

void add_gauss_law(const OperatorContext& context, StepOperators& operators) {
  const Plasma& plasma = context.system.plasma;
  const auto has_even = [](const Modes& modes) { return !modes.by_degree && modes.total % 2 == 0; };
  const bool drifts = plasma.square_root || std::any_of(plasma.modes.begin(), plasma.modes.end(), has_even);
  if (drifts && context.system.field->properties.has_constraint)
    operators.push_back(std::make_unique<GaussLaw>(context));
}

}  // namespace vlaskew
