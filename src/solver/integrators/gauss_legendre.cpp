#include "solver/integrators/gauss_legendre.hpp"

namespace vlaskew {

// The residual of a very stiff step cannot be evaluated as closely: rounding the stage value alone shows in it.
GaussLegendre::GaussLegendre(System& system, const Budgets& budgets,
                             std::unique_ptr<StreamingPreconditioner> preconditioner)
    : ImplicitRungeKutta(system, budgets, preconditioner->in_use(),
                         {system.model.solver.tolerance * larger(1.0, preconditioner->stiffness() / 1000)},
                         system.model.solver.history),
      preconditioner_(std::move(preconditioner)) {}

void GaussLegendre::precondition(int v, int z) {
  const auto region = system().device.region("vlaskew::preconditioner");
  preconditioner_->apply(step(), vector(v), vector(z));
}

/// No polynomial can predict light waves that the step does not resolve. They are solved for instead, with the
/// currents of the predicted particles.
void GaussLegendre::refine_guess() {
  if (!preconditioner_->inverts_light()) return;
  find_residual(true);
  preconditioner_->apply_to_light(step(), vector(0), vector(1));
  system().device.side_by_side(tableau().stages, [&](int i) {
    system().device.for_each(system().domain.box(system().field->properties.state_rows),
                             AddField{vector(1)[i].fields, stages()[i].fields, 0});
  });
}

}  // namespace vlaskew
