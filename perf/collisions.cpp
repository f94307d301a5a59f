// What collisions and an absorbing layer add to a step, in rk4 steps.
#include <fmt/format.h>

#include "harness.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::perf {
namespace {

struct CollidingPlasma {
  std::vector<int> points, modes;
};

Simulation colliding(const CollidingPlasma& plasma, const std::string& formulation, const std::string& setting) {
  const std::string text = fmt::format(
      "formulation = '{}'\n[space]\nlength = [{}]\npoints = [{}]\norder = 2\n[velocity]\ndimensions = {}\n"
      "[time]\nstep = 0.002\nend = 1e6\nintegrator = 'rk4'\n"
      "[species.electrons]\nmodes = [{}]\nperturbation = {{ amplitude = 0.01 }}\n{}\n",
      formulation, fmt::join(std::vector<int>(plasma.points.size(), 100), ","), fmt::join(plasma.points, ","),
      plasma.modes.size(), fmt::join(plasma.modes, ","), setting);
  return Simulation(parse_configuration(text, "collisions", {}).problem, {Shape::automatic, 1});
}

/// What collisions between two species add, with a given frequency and with Coulomb's, and what stiff ones add.
void measure_mixture(Report& report, const CollidingPlasma& plasma, const std::string& row) {
  const std::string ions = fmt::format("[species.ions]\ncharge = 1\nmass = 100\ntemperature = 1\nmodes = [{}]\n",
                                       fmt::join(plasma.modes, ","));
  const std::string coulomb = "[units]\ndensity = '1e19 m^-3'\ntemperature = '10 eV'\n[coulomb]\n";
  Report::Figures figures;
  for (const std::string formulation : {"sw", "sqrt"}) {
    Simulation bare = colliding(plasma, formulation, ions),
               given = colliding(plasma, formulation, "collides.ions = 0.1\n" + ions),
               charged = colliding(plasma, formulation, ions + coulomb),
               stiff = colliding(plasma, formulation, "bgk = 1e4\n" + ions + "bgk = 1e4");
    const std::vector<double> seconds = best_times(
        {stepping_alone(bare), stepping_alone(given), stepping_alone(charged), stepping_alone(stiff)}, 9);
    figures.emplace_back(formulation + "_collides", seconds[1] / seconds[0] - 1);
    figures.emplace_back(formulation + "_coulomb", seconds[2] / seconds[0] - 1);
    figures.emplace_back(formulation + "_stiff_bgk", seconds[3] / seconds[0] - 1);
  }
  report.add("mixtures", row, figures);
}

}  // namespace

void measure_collisions(Report& report) {
  const CollidingPlasma plasmas[] = {{{32}, {31}},          {{100}, {101}},           {{1024}, {255}},
                                     {{64}, {31, 15}},      {{32}, {31, 5, 5}},       {{32, 32}, {31, 31}},
                                     {{32, 32}, {9, 9, 9}}, {{16, 16, 16}, {7, 7, 7}}};
  for (const CollidingPlasma& plasma : plasmas) {
    Report::Figures figures;
    for (const std::string formulation : {"sw", "sqrt"}) {
      const std::vector<std::string> keys = formulation == "sw"
                                                ? std::vector<std::string>{"", "dougherty", "bgk", "krook"}
                                                : std::vector<std::string>{"", "bgk"};
      std::vector<Simulation> runs;
      std::vector<TimedWork> works;
      runs.reserve(keys.size());
      works.reserve(keys.size());
      for (const std::string& key : keys) {
        runs.push_back(colliding(plasma, formulation, key.empty() ? "" : key + " = 0.1"));
        works.push_back(stepping_alone(runs.back()));
      }
      const std::vector<double> seconds = best_times(works, 15);
      for (std::size_t i = 1; i < keys.size(); ++i)
        figures.emplace_back(formulation + "_" + keys[i], seconds[i] / seconds[0] - 1);
    }
    const std::string row = fmt::format("{} by {}", fmt::join(plasma.points, "x"), fmt::join(plasma.modes, "x"));
    report.add("collisions", row, figures);
    measure_mixture(report, plasma, row);
  }
}

}  // namespace vlaskew::perf
