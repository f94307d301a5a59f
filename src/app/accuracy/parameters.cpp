// Lists a run's refinement parameters, changes them, and says how the error is assumed to depend on each.
#include "app/accuracy/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "initial/injection.hpp"
#include "inspection/inspection.hpp"
#include "settings/forces.hpp"
#include "support/text.hpp"

namespace vlaskew::accuracy {
namespace {

using Kind = Parameter::Kind;

/// A count near `points * factor` that suits the FFT, and differs from `points` by at least 2.
int refined_points(int points, double factor, bool odd) {
  // The solver pads each row to a multiple of 8 points, so fewer would save nothing.
  const int unit = points * factor > 20 ? 8 : 2;
  const int wanted = unit * input::smooth_count(points * factor / unit / 1.13) + (odd ? 1 : 0);
  return factor < 1 ? std::min(wanted, points - 2) : std::max(wanted, points + 2);
}

/// The same for modes. Their parity is kept, because it decides what is conserved.
int refined_modes(int modes, double factor) {
  const int wanted = convenient_modes(modes * factor) + 1 - modes % 2;
  return factor < 1 ? std::min(wanted, modes - 2) : std::max(wanted, modes + 2);
}

void refine_basis(Model& model, const Parameter& parameter, std::size_t axis, double factor) {
  Basis basis = basis_of(model, parameter.species, axis);
  const int before = basis.modes;
  // At a fixed scale, both the resolution and the reach grow as the square root of the modes.
  basis.modes = refined_modes(before, parameter.keeps_scale && before > few_modes ? factor * factor : factor);
  if (basis.modes > 0 && !parameter.keeps_scale) {
    basis.scale *= parameter.kind == Kind::reach ? std::sqrt(1.0 * basis.modes / before)
                                                 : scale_for(1, basis.modes) / scale_for(1, before);
  }
  set_basis(model, parameter.species, axis, basis);
}

/// The order of the error in time, as far as it can be relied on. At the long steps that the search takes, an
/// integrator above second order does not show its full order. Relaxation and sources are split from the step at
/// second order.
double order_in_time(const Model& model) {
  if (model.has_relaxation() || model.has_sources()) return 2;
  return std::min(1 + model.integrator().order / 2.0, 3.0);
}

template <class Axes, class Member>
std::string list_text(const Axes& axes, const Member& member, const char* between) {
  std::vector<std::string> entries;
  entries.reserve(axes.size());
  for (const auto& axis : axes) entries.push_back(fmt::format("{}", member(axis)));
  return fmt::format("{}", fmt::join(entries, between));
}

int points_of(const Axis& axis) { return axis.points; }
int modes_of(const VelocityAxis& axis) { return axis.modes; }

}  // namespace

std::string Parameter::key(const Model& model) const {
  if (kind == Kind::step) return "time.step";
  if (kind == Kind::tolerance) return "solver.tolerance";
  if (kind == Kind::points) return "space.points";
  return model.species[species].key() + (kind == Kind::reach ? ".scale" : ".modes");
}

std::string Parameter::description(const Model& model) const {
  if (kind == Kind::step) return "the step";
  if (kind == Kind::tolerance) return "the solver's tolerance";
  if (kind == Kind::points)
    return model.space.dimensions() > 1 ? fmt::format("the points along {}", "xyz"[axis]) : "the points";
  const bool has_axes = model.velocity_dimensions() > 1 && !model.species[species].by_degree();
  return fmt::format("the {} of {}{}{}", kind == Kind::reach ? "reach" : "resolution", model.species[species].name,
                     has_axes ? fmt::format(" along v{}", "xyz"[axis]) : "",
                     has_axes && !partners.empty() ? fmt::format(" and v{}", "xyz"[partners[0]]) : "");
}

bool is_passive_axis(const Model& model, const std::vector<input::WaveContent>& content, std::size_t species,
                     std::size_t axis) {
  const Model::Species& own = model.species[species];
  const bool varies_in_space = axis < content.size() && content[axis].shortest > 0;
  return axis > 0 && !own.by_degree() && !varies_in_space && !feels_force_in_uniform_plasma(model, own, axis) &&
         !own.distribution && !own.profiles.drift[axis] && !own.profiles.thermal_speed[axis] &&
         !model.collides(own) && input::feeds_of(model, own).empty();
}

std::vector<std::size_t> alike_axes(const Model::Species& species, const input::GuideField& guide_field) {
  if (species.by_degree())
    return species.axes.size() == 2 ? std::vector<std::size_t>{0, 1} : std::vector<std::size_t>{0, 1, 2};
  const auto across = guide_field.axes_across(species);
  return across ? std::vector(across->begin(), across->end()) : std::vector<std::size_t>();
}

std::vector<Parameter> parameters_of(const Model& model, const std::vector<input::WaveContent>& content,
                                     const InitialRanges& initial_ranges, const input::GuideField& guide_field) {
  std::vector<Parameter> parameters = {{Kind::step, 0, 0, false, !input::fields_are_smooth(model)}};
  for (std::size_t a = 0; a < content.size(); ++a) {
    if (content[a].shortest > 0) parameters.push_back({Kind::points, 0, a});
  }
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const std::vector<std::size_t> alike = alike_axes(species, guide_field);
    for (std::size_t a = 0; a < species.axes.size(); ++a) {
      const auto place = std::find(alike.begin(), alike.end(), a);
      if (is_passive_axis(model, content, s, a) || (place != alike.end() && place != alike.begin())) continue;
      Parameter parameter{Kind::resolution, s, a};
      if (place != alike.end()) parameter.partners.assign(place + 1, alike.end());
      parameters.push_back(parameter);
      bool has_many = false;
      for (const std::size_t own : parameter.axes()) {
        has_many = has_many || species.axes[own].modes > few_modes;
        parameter.is_first_order = parameter.is_first_order || initial_ranges[s][own].has_tails;
      }
      parameter.kind = Kind::reach;
      if (has_many) parameters.push_back(parameter);
    }
  }
  return parameters;
}

void refine(Model& model, const Parameter& parameter, double factor) {
  if (parameter.kind == Kind::step) {
    model.time.step /= factor;
  } else if (parameter.kind == Kind::tolerance) {
    model.solver.tolerance = std::max(model.solver.tolerance / std::pow(factor, 20), Solver().tolerance);
  } else if (parameter.kind == Kind::points) {
    int& points = model.space.axes[parameter.axis].points;
    points = refined_points(points, factor, model.space.order == fourier_order);
  } else {
    for (const std::size_t axis : parameter.axes()) refine_basis(model, parameter, axis, factor);
  }
}

// If the error goes as h^p and the other run has h / q, their difference is |1 - q^-p| of it. Below, `gain` is q^p.
// Once filaments are finer than any grid, p is about 2 in space and in velocity, whatever the method. The error
// from the tolerance, or from the reach into a Maxwellian's tails, falls so fast that the difference is all of it.
double richardson_factor(const Model& base, const Model& other, const Parameter& parameter) {
  const std::size_t species = parameter.species, axis = parameter.axis;
  if (parameter.kind == Kind::tolerance || (parameter.kind == Kind::reach && !parameter.is_first_order)) return 1;
  double gain = std::pow(base.time.step / other.time.step, parameter.is_first_order ? 1 : order_in_time(base));
  if (parameter.kind == Kind::points) {
    gain = std::pow(1.0 * other.space.axes[axis].points / base.space.axes[axis].points, 2);
  } else if (parameter.kind == Kind::reach) {
    gain = 1.0 * basis_of(other, species, axis).modes / basis_of(base, species, axis).modes;
  } else if (parameter.kind == Kind::resolution) {
    const Basis ours = basis_of(base, species, axis), theirs = basis_of(other, species, axis);
    const double more = 1.0 * theirs.modes / ours.modes;
    gain = more * (ours.modes > few_modes ? std::pow(ours.scale / theirs.scale, 2) : more);
  }
  return std::min(1 / std::abs(1 - 1 / gain), 3.0);
}

std::vector<std::string> overrides_between(const Model& base, const Model& other) {
  std::vector<std::string> found;
  const auto compare = [&](const std::string& key, const auto& ours, const auto& theirs, const auto& member) {
    const std::string text = list_text(theirs, member, ",");
    if (text == list_text(ours, member, ",")) return;
    found.push_back(key + "=" + (theirs.size() > 1 ? "[" + text + "]" : text));
  };
  const auto itself = [](double value) { return value; };
  compare("time.step", std::array{base.time.step}, std::array{other.time.step}, itself);
  compare("solver.tolerance", std::array{base.solver.tolerance}, std::array{other.solver.tolerance}, itself);
  compare("space.points", base.space.axes, other.space.axes, points_of);
  for (std::size_t s = 0; s < base.species.size(); ++s) {
    const std::string key = "species." + toml_key(base.species[s].name);
    const std::vector<VelocityAxis>&ours = base.species[s].axes, &theirs = other.species[s].axes;
    compare(key + ".modes", ours, theirs, modes_of);
    compare(key + ".shift", ours, theirs, [](const VelocityAxis& axis) { return axis.shift.value_or(0); });
    compare(key + ".scale", ours, theirs, [](const VelocityAxis& axis) { return axis.scale.value_or(1); });
  }
  return found;
}

std::string describe_settings(const Model& model) {
  const auto modes_text = [](const Model::Species& species) {
    return species.by_degree() ? fmt::format("total {}", species.axes[0].modes)
                               : list_text(species.axes, modes_of, " x ");
  };
  return fmt::format("{} points, {} modes, {} at {:.3g}", list_text(model.space.axes, points_of, " x "),
                     list_text(model.species, modes_text, " and "), model.integrator().name, model.time.step);
}

double work_of(const Model& model) {
  const IntegratorTraits& integrator = model.integrator();
  double each_point = 0;
  for (const Model::Species& species : model.species) {
    // A splitting multiplies by dense matrices, whose cost for each coefficient grows with the modes.
    const double each_mode = integrator.splits()        ? 1 + species.axes[0].modes / 100.0
                             : integrator.is_implicit() ? 10
                                                        : 1;
    each_point += static_cast<double>(species.kept_modes()) * each_mode;
  }
  return each_point * static_cast<double>(model.space.point_count()) * static_cast<double>(timeline(model).steps());
}

}  // namespace vlaskew::accuracy
