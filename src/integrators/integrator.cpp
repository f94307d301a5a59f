#include "integrators/integrator.hpp"

#include "integrators/implicit.hpp"
#include "integrators/runge_kutta.hpp"
#include "integrators/splitting.hpp"

namespace vlaskew {

Family family_of(Integrator integrator) {
  if (integrator == Integrator::rk3 || integrator == Integrator::rk4) return Family::runge_kutta;
  return integrator == Integrator::split2 || integrator == Integrator::split4 ? Family::splitting
                                                                              : Family::implicit;
}

std::unique_ptr<TimeIntegrator> make_integrator(System& system, const Budgets& budgets, double stiffness,
                                                const SetupProgress& progress) {
  const Family family = family_of(system.problem.time.integrator);
  if (family == Family::implicit) return std::make_unique<GaussLegendre>(system, budgets, stiffness);
  if (family == Family::runge_kutta) return std::make_unique<RungeKutta>(system, budgets);
  return std::make_unique<Splitting>(system, budgets, progress);
}

}  // namespace vlaskew
