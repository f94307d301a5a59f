#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/sections.hpp"
#include "initial/relaxation.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::config {
namespace {

void warn_of_wave(const Space& space, int axis, int signed_mode, const std::string& setting,
                  std::vector<std::string>& warnings) {
  const auto [length, points] = axes_of(space)[axis];
  const int mode = std::abs(signed_mode);
  if (mode == 0) return;
  const std::string key = fmt::format("{} = {}{}", setting, signed_mode,
                                      space.transverse.empty() ? "" : fmt::format(" along {}", "xyz"[axis]));
  if (2 * mode >= points) {
    const int alias = std::min(mode % points, points - mode % points);
    const std::string fate =
        2 * mode == points ? "is a sawtooth that makes no field" : fmt::format("is aliased to mode {}", alias);
    warnings.push_back(fmt::format("{} is not resolved: on {} points it {}. Raise space.points well above {}.", key,
                                   points, fate, 2 * mode));
    return;
  }
  const double error = 1 - effective_wavenumber(space, axis, mode) * length / (2 * pi * mode);
  if (error > 0.02) {
    warnings.push_back(
        fmt::format("{} is poorly resolved: with {:.3g} points per wavelength, the grid makes its "
                    "wavenumber {:.0f}% too small. Raise space.points{}.",
                    key, 1.0 * points / mode, 100 * error, space.order < 8 ? " or space.order" : ""));
  }
}

void warn_of_waves(const Space& space, const Species& species, std::vector<std::string>& warnings) {
  const std::vector<Axis> axes = axes_of(space);
  const std::string key = "species." + species.name;
  for (int a = 0; a < static_cast<int>(axes.size()); ++a) {
    int shortest = 0;
    for (const Perturbation& wave : perturbations_of(species)) {
      const int mode = a == 0 ? wave.mode : wave.transverse[a - 1];
      if (wave.amplitude != 0 && std::abs(mode) > std::abs(shortest)) shortest = mode;
    }
    warn_of_wave(space, a, shortest, key + ".perturbation.mode", warnings);
    // Noise only seeds, so its shortest waves need not move at the right speed.
    if (species.noise && 2 * species.noise->modes[a] >= axes[a].points) {
      warn_of_wave(space, a, species.noise->modes[a], key + ".noise.modes", warnings);
    }
  }
}

// The defaults are those of electrons.
void warn_of_defaults(const Node& table, const Species& species, std::vector<std::string>& warnings) {
  if (species.mass < 2) return;
  if (!table.find("charge")) {
    warnings.push_back(
        fmt::format("{0} has mass {1:g} but the electrons' charge of -1, which is the default; set {0}.charge.",
                    table.key, species.mass));
  }
  if (!species.distribution && !table.find("thermal_speed") && !table.find("temperature")) {
    warnings.push_back(
        fmt::format("{0} has the electrons' thermal speed of 1, which is the default, and so {1:g} times their "
                    "temperature; set {0}.temperature, or its thermal_speed.",
                    table.key, species.mass));
  }
}

}  // namespace

// The stencil's symbol is sin(theta) (1 + (2/3) z + (8/15) z^2 + ...) / dx, with z = sin^2(theta / 2).
double effective_wavenumber(const Model::Space& space, int axis, int mode) {
  const auto [length, points] = space.axes[axis];
  if (space.order == fourier_order || space.order == spectral_order) return 2 * pi * mode / length;
  const double theta = 2 * pi * mode / points;
  const double z = std::pow(std::sin(theta / 2), 2);
  double series = 0;
  double term = 1;
  for (int n = 1; n <= space.order / 2; ++n) {
    series += term;
    term *= z * 2 * n / (2 * n + 1);
  }
  return std::sin(theta) * series * points / length;
}

bool has_plain_density(const Problem& problem, const Species& species) {
  return !problem.initial && !species.distribution && !species.profiles.density;
}

std::string net_charge_warning(const std::vector<double>& charge_densities) {
  double positive = 0;
  double negative = 0;
  for (const double density : charge_densities) (density > 0 ? positive : negative) += density;
  if (positive == 0 || negative == 0 || std::abs(positive + negative) <= 1e-9 * positive) return {};
  return fmt::format(
      "The species carry a net charge density of {:.6g} ({:.6g} positive, {:.6g} negative), which a "
      "fixed uniform background cancels. For a neutral plasma, balance charge times density.",
      positive + negative, positive, -negative);
}

void add_warnings(const Node& root, Configuration& result) {
  const Problem& problem = result.problem;
  std::vector<std::string>& warnings = result.warnings;
  const auto& request = problem.request;

  if (const Timeline line = timeline(problem); line.last_step != 0) {
    warnings.push_back(
        fmt::format("time.end = {:g} is not a whole number of steps of {:g} from the start; the last "
                    "step is shortened to {:g}.",
                    problem.time.end, problem.time.step, line.last_step));
  }

  std::vector<double> charge_densities;
  std::vector<std::string> undamped;
  for (const Species& species : problem.species) {
    if (!problem.initial) {
      if (!request || !request->points) warn_of_waves(problem.space, species, warnings);
      warn_of_defaults(*root.find("species")->find(species.name), species, warnings);
    }
    if (has_plain_density(problem, species)) charge_densities.push_back(species.charge * species.density);
    const bool is_open = request && request->species[&species - problem.species.data()].collisions;
    if (!species.collisions && !input::collides(species) && !is_open) undamped.push_back(species.name);
  }
  for (const Species& species : problem.fixed_species) {
    if (!request || !request->points) warn_of_waves(problem.space, species, warnings);
    if (has_plain_density(problem, species)) charge_densities.push_back(species.charge * species.density);
  }
  warn_of_relaxation(root, problem, warnings);
  // Other densities are known only once the initial state is built; `advise` looks at those.
  const std::string net_charge = net_charge_warning(charge_densities);
  if (charge_densities.size() == problem.species.size() + problem.fixed_species.size() && !net_charge.empty())
    warnings.push_back(net_charge);

  if (problem.exact_conservation && !undamped.empty()) {
    warnings.push_back(
        fmt::format("conservation.exact is on without collisions for {}. Once filaments outrun the "
                    "modes, its corrections can make the solution less accurate; add collisions = true.",
                    joined(undamped)));
  }
}

}  // namespace vlaskew::config
