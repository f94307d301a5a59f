#include "solver/integrators/integrator.hpp"

#include "solver/integrators/implicit.hpp"
#include "solver/integrators/runge_kutta.hpp"
#include "solver/integrators/splitting.hpp"

namespace vlaskew {

std::unique_ptr<TimeIntegrator> make_integrator(System& system, const Budgets& budgets, double stiffness,
                                                const SetupProgress& progress) {
  const Family family = traits_of(system.problem.time.integrator).family;
  if (family == Family::gauss_legendre) return std::make_unique<GaussLegendre>(system, budgets, stiffness);
  if (family == Family::runge_kutta) return std::make_unique<RungeKutta>(system, budgets);
  return std::make_unique<Splitting>(system, budgets, progress);
}

}  // namespace vlaskew
