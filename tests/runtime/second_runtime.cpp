#include "vlaskew/configuration.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/simulation.hpp"

namespace {

double energy_after_a_step() {
  const vlaskew::Runtime runtime;
  vlaskew::Simulation simulation(
      vlaskew::parse_configuration(vlaskew::example("fast_nonlinear_landau").text, "example", {}).problem);
  simulation.advance();
  return simulation.totals().total_energy;
}

}  // namespace

int main() {
  const double first = energy_after_a_step();
  return first > 0 && energy_after_a_step() == first ? 0 : 1;
}
