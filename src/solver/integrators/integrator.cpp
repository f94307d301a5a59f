#include "solver/integrators/integrator.hpp"

#include <stdexcept>

#include "solver/integrators/gauss_legendre.hpp"
#include "solver/integrators/long_step_midpoint.hpp"
#include "solver/integrators/runge_kutta.hpp"
#include "solver/integrators/splitting.hpp"

namespace vlaskew {

std::unique_ptr<TimeIntegrator> make_integrator(System& system, const Budgets& budgets, double stiffness,
                                                const SetupProgress& progress) {
  switch (system.model.integrator().family) {
    case Family::gauss_legendre:
      if (const std::optional<input::LongSteps> settings = input::long_steps_of(system.model))
        return std::make_unique<LongStepMidpoint>(system, budgets, *settings);
      return std::make_unique<GaussLegendre>(
          system, budgets,
          std::make_unique<StreamingPreconditioner>(
              system, gauss_legendre_tableau(system.model.integrator().implicit_stages), stiffness));
    case Family::runge_kutta:
      return std::make_unique<RungeKutta>(system, budgets);
    case Family::splitting:
      return std::make_unique<Splitting>(system, budgets, progress);
  }
  throw std::logic_error("a family of integrators has no class");
}

}  // namespace vlaskew
