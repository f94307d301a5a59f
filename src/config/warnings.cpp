#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "basis/constants.hpp"
#include "config/sections.hpp"
#include "config/text.hpp"

namespace vlaskew::config {
namespace {

void warn_of_perturbation(const Space& space, const Species& species, std::vector<std::string>& warnings) {
  if (species.distribution || species.perturbation.amplitude == 0) return;
  const int mode = species.perturbation.mode;
  const std::string key = fmt::format("species.{}.perturbation.mode = {}", species.name, mode);
  if (2 * mode >= space.points) {
    const int alias = std::min(mode % space.points, space.points - mode % space.points);
    const std::string fate = 2 * mode == space.points ? "is a sawtooth that makes no field"
                                                      : fmt::format("is aliased to mode {}", alias);
    warnings.push_back(fmt::format("{} is not resolved: on {} points it {}. Raise space.points well above {}.", key,
                                   space.points, fate, 2 * mode));
    return;
  }
  const double error = 1 - effective_wavenumber(space, mode) * space.length / (2 * pi * mode);
  if (error > 0.02) {
    warnings.push_back(
        fmt::format("{} is poorly resolved: with {:.3g} points per wavelength, the grid makes its "
                    "wavenumber {:.0f}% too small. Raise space.points{}.",
                    key, 1.0 * space.points / mode, 100 * error, space.order < 8 ? " or space.order" : ""));
  }
}

}  // namespace

// The stencil's symbol is sin(theta) (1 + (2/3) z + (8/15) z^2 + ...) / dx, with z = sin^2(theta / 2).
double effective_wavenumber(const Space& space, int mode) {
  if (space.order == fourier_order) return 2 * pi * mode / space.length;
  const double theta = 2 * pi * mode / space.points;
  const double z = std::pow(std::sin(theta / 2), 2);
  double series = 0;
  double term = 1;
  for (int n = 1; n <= space.order / 2; ++n) {
    series += term;
    term *= z * 2 * n / (2 * n + 1);
  }
  return std::sin(theta) * series * space.points / space.length;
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

void add_warnings(Configuration& result) {
  const Problem& problem = result.problem;
  std::vector<std::string>& warnings = result.warnings;

  if (const Timeline line = timeline(problem); line.last_step != 0) {
    warnings.push_back(
        fmt::format("time.end = {:g} is not a whole number of steps of {:g} from the start; the last "
                    "step is shortened to {:g}.",
                    problem.time.end, problem.time.step, line.last_step));
  }

  std::vector<double> charge_densities;
  std::vector<std::string> undamped;
  for (const Species& species : problem.species) {
    if (!problem.initial) warn_of_perturbation(problem.space, species, warnings);
    if (!problem.initial && !species.distribution) charge_densities.push_back(species.charge * species.density);
    if (!species.collisions) undamped.push_back(species.name);
  }
  // Other densities are known only once the initial state is built; `advise` looks at those.
  const std::string net_charge = net_charge_warning(charge_densities);
  if (charge_densities.size() == problem.species.size() && !net_charge.empty()) warnings.push_back(net_charge);

  if (problem.exact_conservation && !undamped.empty()) {
    warnings.push_back(
        fmt::format("conservation.exact is on without collisions for {}. Once filaments outrun the "
                    "modes, its corrections can make the solution less accurate; add collisions = true.",
                    joined(undamped)));
  }
}

}  // namespace vlaskew::config
