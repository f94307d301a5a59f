#include "solver/integrators/integrator.hpp"

#include <stdexcept>

#include "solver/integrators/gauss_legendre.hpp"
#include "solver/integrators/runge_kutta.hpp"
#include "solver/integrators/splitting.hpp"

namespace vlaskew {

std::unique_ptr<TimeIntegrator> make_integrator(System& system, const Budgets& budgets, double stiffness,
                                                const SetupProgress& progress) {
  switch (system.model.integrator().family) {
    case Family::gauss_legendre:
      return std::make_unique<GaussLegendre>(system, budgets, stiffness);
    case Family::runge_kutta:
      return std::make_unique<RungeKutta>(system, budgets);
    case Family::splitting:
      return std::make_unique<Splitting>(system, budgets, progress);
  }
  throw std::logic_error("a family of integrators has no class");
}

}  // namespace vlaskew
