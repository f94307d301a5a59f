#include "problem/validate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

void require_finite(const std::string& key, double value) {
  if (!(std::abs(value) <= limits::magnitude)) {
    throw InputError(key, fmt::format("must be finite and at most {} in size, not {}", limits::magnitude, value));
  }
}

void require_positive(const std::string& key, double value) {
  require_finite(key, value);
  if (value <= 0) throw InputError(key, fmt::format("must be positive, not {}", value));
  if (value < 1 / limits::magnitude) {
    throw InputError(key, fmt::format("must be at least {:g}, not {}", 1 / limits::magnitude, value));
  }
}

void require_count(const std::string& key, int value, int least, int most) {
  if (value < least || value > most) {
    throw InputError(key, fmt::format("must be from {} to {}, not {}", least, most, value));
  }
}

bool splits(const Problem& problem) {
  return problem.time.integrator == Integrator::split2 || problem.time.integrator == Integrator::split4;
}

void validate_space(const Space& space) {
  require_positive("space.length", space.length);
  require_count("space.points", space.points, limits::min_points, limits::max_points);
  if (space.order != fourier_order) {
    if (space.order < 2 || space.order > 8 || space.order % 2 != 0) {
      throw InputError("space.order", fmt::format("must be 2, 4, 6, 8 or \"fourier\", not {}", space.order));
    }
  } else if (space.points > limits::max_fourier_points) {
    throw InputError("space.points", fmt::format("order = \"fourier\" takes at most {} points, not {}; use order 8",
                                                 limits::max_fourier_points, space.points));
  } else if (space.points % 2 == 0) {
    throw InputError("space.points", fmt::format("order = \"fourier\" needs an odd number of points; use {} or {}",
                                                 space.points - 1, space.points + 1));
  }
}

void validate_time(const Problem& problem) {
  const Time& time = problem.time;
  const double start = problem.initial ? problem.initial->time : 0.0;
  require_finite("time.step", time.step);
  require_finite("time.end", time.end);
  require_finite("initial.file", start);
  if (std::abs(time.step) < 1 / limits::magnitude) throw InputError("time.step", "must not be zero");
  const double steps = (time.end - start) / time.step;
  if (steps < 0) {
    throw InputError("time.end", fmt::format("{} lies {} the start at {}, but time.step is {}; change the end or "
                                             "the sign of the step",
                                             time.end, time.step > 0 ? "before" : "after", start, time.step));
  }
  if (steps > limits::steps) {
    throw InputError("time.step", fmt::format("reaching time.end would take {:.3g} steps; the limit is {:g}", steps,
                                              limits::steps));
  }
  if (splits(problem) && problem.space.order == fourier_order) {
    throw InputError("time.integrator",
                     "split2 and split4 cannot run with space.order = \"fourier\", whose force "
                     "is not pointwise; set space.order = 8, or use midpoint or gauss4");
  }
}

void validate_name(const std::string& name) {
  const auto is_control = [](unsigned char byte) { return byte < 0x20 || byte == 0x7f; };
  if (name.empty() || name.size() > limits::name_length || std::any_of(name.begin(), name.end(), is_control)) {
    throw InputError("species", fmt::format("a name must be 1 to {} bytes of plain text", limits::name_length));
  }
}

void validate_maxwellian(const Species& species, const std::string& prefix) {
  require_positive(prefix + "density", species.density);
  require_finite(prefix + "drift", species.drift);
  require_positive(prefix + "thermal_speed", species.thermal_speed);
  if (!(std::abs(species.perturbation.amplitude) <= 1)) {
    throw InputError(prefix + "perturbation.amplitude",
                     fmt::format("must be from -1 to 1, or the density would be negative somewhere; it is {}",
                                 species.perturbation.amplitude));
  }
  require_count(prefix + "perturbation.mode", species.perturbation.mode, 1, limits::max_points);
}

void validate_species(const Problem& problem, const Species& species) {
  const std::string prefix = "species." + species.name + ".";
  require_finite(prefix + "charge", species.charge);
  require_positive(prefix + "mass", species.mass);
  require_count(prefix + "modes", species.modes, limits::min_modes, limits::max_modes);
  if (!species.distribution) validate_maxwellian(species, prefix);
  if (species.shift) require_finite(prefix + "shift", *species.shift);
  if (species.scale) require_positive(prefix + "scale", *species.scale);
  if (species.adapt) require_positive(prefix + "adapt.tolerance", species.adapt->tolerance);
  if (species.collisions) {
    require_positive(prefix + "collisions.rate", species.collisions->rate);
    require_positive(prefix + "collisions.power", species.collisions->power);
    if (problem.time.step < 0) {
      throw InputError(prefix + "collisions",
                       "damping cannot be undone, so it cannot run with a negative time.step; set it to false");
    }
  }
  if ((species.collisions || species.adapt || problem.exact_conservation) &&
      species.modes < limits::min_modes_to_restore_moments) {
    throw InputError(prefix + "modes", fmt::format("collisions, adapt and conservation.exact need at least {} "
                                                   "modes, not {}",
                                                   limits::min_modes_to_restore_moments, species.modes));
  }
  // With an even count the force changes the density, so the field is not constant while it acts.
  if (splits(problem) && problem.formulation == Formulation::sw && species.modes % 2 == 0 && species.charge != 0) {
    throw InputError(prefix + "modes", fmt::format("split2 and split4 need an odd number of modes with "
                                                   "formulation = \"sw\"; use {} or {}",
                                                   species.modes - 1, species.modes + 1));
  }
}

template <class Value>
void require_match(const std::string& key, const Value& configured, const Value& stored) {
  if (configured != stored) {
    throw InputError(key, fmt::format("is {}, but the state in initial.file has {}", configured, stored));
  }
}

void validate_initial(const Problem& problem, const Snapshot& initial) {
  const auto name = [](Formulation formulation) {
    return std::string(formulation == Formulation::sw ? "sw" : "sqrt");
  };
  const auto names = [](const auto& list) {
    std::string result;
    for (const auto& species : list) result += (result.empty() ? "\"" : ", \"") + species.name + "\"";
    return "[" + result + "]";
  };
  require_match("formulation", name(problem.formulation), name(initial.formulation));
  // The same length, written as another expression, may differ in its last bits.
  if (!(std::abs(problem.space.length - initial.length) <= 1e-14 * problem.space.length)) {
    require_match("space.length", problem.space.length, initial.length);
  }
  require_match("space.points", problem.space.points, initial.points);
  require_match("species", names(problem.species), names(initial.species));
  require_match("species", problem.species.size(), initial.species.size());
  for (std::size_t s = 0; s < initial.species.size(); ++s) {
    const Expansion& expansion = initial.species[s];
    require_match("species." + expansion.name + ".modes", problem.species[s].modes, expansion.modes);
    if (expansion.coefficients.size() != static_cast<std::size_t>(expansion.modes) * initial.points ||
        !std::isfinite(expansion.shift) || !std::isfinite(expansion.scale) || expansion.scale <= 0) {
      throw InputError("initial.file", fmt::format("the state of \"{}\" is incomplete", expansion.name));
    }
  }
}

}  // namespace

void validate_settings(const Problem& problem) {
  validate_space(problem.space);
  validate_time(problem);
  if (!(problem.solver.tolerance > 0 && problem.solver.tolerance < 1)) {
    throw InputError("solver.tolerance", fmt::format("must lie between 0 and 1, not {}", problem.solver.tolerance));
  }
  if (problem.species.empty()) throw InputError("species", "at least one is needed, such as [species.electrons]");
  if (problem.species.size() > limits::species) {
    throw InputError("species",
                     fmt::format("there are {}; the limit is {}", problem.species.size(), limits::species));
  }
  std::set<std::string> names;
  for (const Species& species : problem.species) {
    validate_name(species.name);
    if (!names.insert(species.name).second) throw InputError("species." + species.name, "is given twice");
    validate_species(problem, species);
  }
}

void validate(const Problem& problem) {
  validate_settings(problem);
  if (problem.initial) validate_initial(problem, *problem.initial);
}

}  // namespace vlaskew
