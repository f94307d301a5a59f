// What walls and the filter cost, in periodic rk4 steps.
#include <fmt/format.h>

#include "harness.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::perf {
namespace {

struct BoundedPlasma {
  std::vector<int> points, modes;
};

Simulation between_walls(const BoundedPlasma& plasma, const std::vector<std::string>& overrides) {
  const std::string text = fmt::format(
      "space = {{ length = [{0}], points = [{1}], order = 4 }}\nvelocity.dimensions = {2}\n"
      "time = {{ step = 0.002, end = 1e6, integrator = 'rk4' }}\n"
      "species.electrons = {{ modes = [{3}], perturbation.amplitude = 0.01 }}\n"
      "species.ions = {{ modes = [{3}], charge = 1, mass = 100, temperature = 1 }}\n",
      fmt::join(std::vector<int>(plasma.points.size(), 100), ","), fmt::join(plasma.points, ","),
      plasma.modes.size(), fmt::join(plasma.modes, ","));
  return Simulation(parse_configuration(text, "walls", overrides).problem, one_core);
}

}  // namespace

void measure_walls(Report& report) {
  const BoundedPlasma plasmas[] = {{{128}, {65}},       {{128}, {129}},        {{256}, {65}},
                                   {{512}, {129}},      {{1024}, {257}},       {{128}, {33, 15}},
                                   {{128}, {33, 7, 7}}, {{128, 32}, {33, 15}}, {{128, 128}, {15, 15}}};
  const std::string walls = "boundary={x_low.particles='absorbing', x_high.particles='absorbing'}";
  for (const BoundedPlasma& plasma : plasmas) {
    Simulation periodic = between_walls(plasma, {}), unfiltered = between_walls(plasma, {walls, "space.filter=0"}),
               filtered = between_walls(plasma, {walls});
    const std::vector<double> seconds =
        best_times({stepping_alone(periodic), stepping_alone(unfiltered), stepping_alone(filtered)}, 15);
    report.add("walls", fmt::format("{} by {}", fmt::join(plasma.points, "x"), fmt::join(plasma.modes, "x")),
               {{"periodic_us", 1e6 * seconds[0]},
                {"walls", seconds[1] / seconds[0]},
                {"walls_and_filter", seconds[2] / seconds[0]}});
  }
}

}  // namespace vlaskew::perf
