#include "model/validate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/named_wave.hpp"
#include "model/walls.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace input {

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

void require_not_negative(const std::string& key, double value) {
  require_finite(key, value);
  if (value < 0) throw InputError(key, fmt::format("must not be negative; it is {}", value));
}

void require_moving_species(const Model& model, const std::string& name, const std::string& key) {
  if (model.index_of(name) >= 0) return;
  std::vector<std::string> known;
  known.reserve(model.species.size());
  for (const Model::Species& species : model.species) known.push_back(species.name);
  throw InputError(key, fmt::format("there is no moving species \"{}\"; {}The species are {}", printable(name),
                                    guess(name, known), joined(known)));
}

void require_count(const std::string& key, int value, int least, int most) {
  if (value < least || value > most) {
    throw InputError(key, fmt::format("must be from {} to {}, not {}", least, most, value));
  }
}

}  // namespace input

namespace {

using namespace input;

void validate_space(const Model::Space& space) {
  const std::vector<Axis>& axes = space.axes;
  if (axes.size() > 3) throw InputError("space.length", fmt::format("has {} axes; the limit is 3", axes.size()));
  const bool is_stencil = space.order >= 2 && space.order <= 8 && space.order % 2 == 0;
  if (!is_stencil && space.order != fourier_order && space.order != spectral_order) {
    throw InputError("space.order",
                     fmt::format(R"(must be 2, 4, 6, 8 or "spectral" or "fourier", not {})", space.order));
  }
  for (const Axis& axis : axes) {
    require_positive("space.length", axis.length);
    require_finite("space.origin", axis.origin);
    if (std::abs(axis.origin) > 1e8 * axis.length)
      throw InputError("space.origin",
                       "is over 1e8 lengths of the box from zero, where its points could not be told apart");
    require_count("space.points", axis.points, limits::min_points, limits::max_points);
    if (axis.points > limits::max_dense_points && (axes.size() > 1 || space.order == spectral_order)) {
      throw InputError("space.points",
                       fmt::format("{} takes at most {} points on an axis, not {}",
                                   axes.size() > 1 ? "a box of more than one axis" : "order = \"spectral\"",
                                   limits::max_dense_points, axis.points));
    }
  }
  if (point_count(axes) > limits::max_total_points) {
    throw InputError("space.points", fmt::format("there are {} in all, more than memory holds; the limit is {}",
                                                 point_count(axes), limits::max_total_points));
  }
}

void validate_fourier(const Model& model) {
  const int points = model.space.axes[0].points;
  if (!model.is_classic()) {
    throw InputError("space.order", R"("fourier" is for 1D1V with Poisson's equation only; use "spectral")");
  }
  if (points > limits::max_fourier_points) {
    throw InputError("space.points", fmt::format("order = \"fourier\" takes at most {} points, not {}; use order 8",
                                                 limits::max_fourier_points, points));
  }
  if (points % 2 == 0) {
    throw InputError(
        "space.points",
        fmt::format("order = \"fourier\" needs an odd number of points; use {} or {}", points - 1, points + 1),
        Notice::Kind::invalid_input, std::to_string(points + 1));
  }
}

void validate_solver(const Solver& solver) {
  if (!(solver.tolerance > 0 && solver.tolerance < 1)) {
    throw InputError("solver.tolerance", fmt::format("must lie between 0 and 1, not {}", solver.tolerance));
  }
  require_count("solver.restart", solver.restart, 2, limits::max_restart);
  require_count("solver.history", solver.history, 1, limits::max_history);
}

void validate_time(const Model& model) {
  const Time& time = model.time;
  const double start = model.start_time();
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
  if (model.integrator().splits() && model.space.order == fourier_order) {
    throw InputError("time.integrator",
                     "split2 and split4 cannot run with space.order = \"fourier\", whose force "
                     "is not pointwise; set space.order = 8 or \"spectral\", or use midpoint or gauss4");
  }
}

void validate_request(const Model& model, const Request& request) {
  if (!(request.accuracy >= 1e-10 && request.accuracy < 1)) {
    throw InputError("accuracy", fmt::format("must be at least 1e-10 and below 1, not {}; 1e-2 asks for 1% of the "
                                             "field energy's peak",
                                             request.accuracy));
  }
  if (request.species.size() != model.species.size())
    throw InputError("accuracy", "the request must have an entry for each species");
}

template <class Value>
void require_match(const std::string& key, const Value& configured, const Value& stored) {
  if (configured != stored) {
    throw InputError(key, fmt::format("is {}, but the state in initial.file has {}", configured, stored));
  }
}

void require_count_of_state(const std::string& key, int configured, int stored) {
  if (configured == stored) return;
  throw InputError(key, fmt::format("is {}, but the state in initial.file has {}; initial.resample = true would "
                                    "interpolate it",
                                    configured, stored));
}

void validate_initial(const Model& model, const Snapshot& initial) {
  if (model.must_resample() && !initial.part.empty())
    throw InputError("initial.resample", "needs the whole state on each rank, and not the rank's own part");
  const auto name = [](Formulation formulation) {
    return std::string(formulation == Formulation::sw ? "sw" : "sqrt");
  };
  const auto names = [](const auto& list) {
    std::string result;
    for (const auto& species : list) result += (result.empty() ? "\"" : ", \"") + species.name + "\"";
    return "[" + result + "]";
  };
  require_match("formulation", name(model.formulation), name(initial.formulation));
  const std::vector<Axis> axes = model.space.axes, stored = axes_of(initial);
  require_match("space.length", fmt::format("{}D", axes.size()), fmt::format("{}D", stored.size()));
  for (std::size_t a = 0; a < axes.size(); ++a) {
    // The same length, written as another expression, may differ in its last bits.
    if (!(std::abs(axes[a].length - stored[a].length) <= 1e-14 * axes[a].length)) {
      require_match("space.length", axes[a].length, stored[a].length);
    }
    if (!(std::abs(axes[a].origin - stored[a].origin) <= 1e-14 * (axes[a].length + std::abs(axes[a].origin))))
      require_match("space.origin", axes[a].origin, stored[a].origin);
    const auto kind = [&](const Axis& axis) {
      return fmt::format("{} along {}", axis.bounded ? "walls" : "no walls", "xyz"[a]);
    };
    if (axes[a].bounded != stored[a].bounded) {
      throw InputError("boundary",
                       fmt::format("has {}, but the state in initial.file has {}", kind(axes[a]), kind(stored[a])));
    }
    if (!model.must_resample()) require_count_of_state("space.points", axes[a].points, stored[a].points);
  }
  // Maxwell's equations may start from a state without fields, but the other way round would drop E and B.
  if (!initial.fields.empty()) {
    const FieldTraits& field = model.field_traits();
    if (!field.is_electromagnetic()) require_match<std::string>("field.model", field.name, "maxwell");
    if (initial.fields.size() != field.state_components * points_held(initial))
      throw InputError("initial.file", "its fields are incomplete");
  }
  if (!initial.wall_charges.empty() && initial.wall_charges.size() != wall_point_count(stored))
    throw InputError("initial.file", "the charges of its walls are incomplete");
  require_match("species", names(model.species), names(initial.species));
  require_match("species", model.species.size(), initial.species.size());
  for (std::size_t s = 0; s < initial.species.size(); ++s) {
    const Expansion& expansion = initial.species[s];
    const std::vector<VelocityAxis> wanted = model.species[s].axes;
    const std::vector<Basis> bases = axes_of(expansion);
    require_match("velocity.dimensions", wanted.size(), bases.size());
    bool is_valid = true;
    for (std::size_t a = 0; a < bases.size(); ++a) {
      if (!model.must_resample())
        require_count_of_state("species." + expansion.name + ".modes", wanted[a].modes, bases[a].modes);
      if (model.species[s].by_degree() && bases[a].scale != bases[0].scale &&
          !(model.must_resample() && (wanted[a].scale || model.request))) {
        throw InputError(
            model.species[s].key() + ".truncation",
            R"("total" needs one scale, but the state in initial.file has several; give a scale, and set initial.resample = true)");
      }
      is_valid = is_valid && std::isfinite(bases[a].shift) && std::isfinite(bases[a].scale) && bases[a].scale > 0;
    }
    if (!is_valid || expansion.coefficients.size() != mode_count(expansion) * points_held(initial)) {
      throw InputError("initial.file", fmt::format("the state of \"{}\" is incomplete", expansion.name));
    }
  }
}

}  // namespace

std::string velocity_axes_cause(int space_axes, int velocity_axes) {
  return fmt::format("must be {}, not {}: there are at least as many velocity axes as space axes, and at most 3",
                     space_axes == 3 ? "3" : fmt::format("from {} to 3", space_axes), velocity_axes);
}

void validate_settings(const Model& model) {
  validate_space(model.space);
  const int space_axes = model.space.dimensions(), velocity_axes = model.velocity_dimensions();
  if (velocity_axes < space_axes || velocity_axes > 3) {
    throw InputError("velocity.dimensions", velocity_axes_cause(space_axes, velocity_axes));
  }
  if (model.space.order == fourier_order) validate_fourier(model);
  validate_time(model);
  validate_solver(model.solver);
  validate_field(model);
  validate_species(model);
  validate_mixture(model);
  validate_walls(model);
  validate_wave(model);
  if (model.request) validate_request(model, *model.request);
}

void validate(const Model& model) {
  validate_settings(model);
  if (model.initial) validate_initial(model, *model.initial);
  if (!model.initial && model.resamples_initial)
    throw InputError("initial.resample", "has no effect without initial.file");
}

void validate(const Problem& problem) { validate(model_of(problem)); }

}  // namespace vlaskew
