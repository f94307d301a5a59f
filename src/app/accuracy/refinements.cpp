#include "app/accuracy/refinements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/schema.hpp"
#include "inspection/inspection.hpp"
#include "model/validate.hpp"
#include "support/text.hpp"

namespace vlaskew::accuracy {
namespace {

using Kind = Knob::Kind;

double to_digits(double value, double size, int digits) {
  const double unit = std::pow(10, std::floor(std::log10(size)) - digits + 1);
  return evaluate_number(fmt::format("{:.12g}", unit * std::round(value / unit) + 0.0));
}

int turned_points(int points, double factor, bool odd) {
  // Rows are padded to a multiple of 8.
  const int unit = points * factor > 20 ? 8 : 2;
  const int wanted = unit * input::smooth_count(points * factor / unit / 1.13) + (odd ? 1 : 0);
  return factor < 1 ? std::min(wanted, points - 2) : std::max(wanted, points + 2);
}

int turned_modes(int modes, double factor) {
  // What is conserved depends on the parity.
  const int wanted = convenient_modes(modes * factor) + 1 - modes % 2;
  return factor < 1 ? std::min(wanted, modes - 2) : std::max(wanted, modes + 2);
}

/// The order of the error in time, as far as it can be relied on.
double order_in_time(const Problem& problem) {
  const Integrator method = problem.time.integrator;
  const auto collides = [](const Species& one) { return one.dougherty || one.bgk || one.krook; };
  const bool second = method == Integrator::midpoint || method == Integrator::split2 ||
                      std::any_of(problem.species.begin(), problem.species.end(), collides);
  return second ? 2 : method == Integrator::rk3 ? 2.5 : 3;
}

template <class Axes, class Member>
std::string list_text(const Axes& axes, const Member& member, const char* between) {
  std::vector<std::string> entries;
  entries.reserve(axes.size());
  for (const auto& axis : axes) entries.push_back(fmt::format("{}", member(axis)));
  return fmt::format("{}", fmt::join(entries, between));
}

}  // namespace

std::string Knob::key(const Problem& problem) const {
  if (kind == Kind::step) return "time.step";
  if (kind == Kind::tolerance) return "solver.tolerance";
  if (kind == Kind::points) return "space.points";
  return "species." + problem.species[species].name + (kind == Kind::reach ? ".scale" : ".modes");
}

std::string Knob::aspect(const Problem& problem) const {
  if (kind == Kind::step) return "the step";
  if (kind == Kind::tolerance) return "the solver's tolerance";
  if (kind == Kind::points)
    return space_dimensions(problem) > 1 ? fmt::format("the points along {}", "xyz"[axis]) : "the points";
  return fmt::format("the {} of {}{}", kind == Kind::reach ? "reach" : "resolution", problem.species[species].name,
                     velocity_dimensions(problem) > 1 ? fmt::format(" along v{}", "xyz"[axis]) : "");
}

Basis basis_of(const Problem& problem, std::size_t species, std::size_t axis) {
  const VelocityAxis own = axes_of(problem.species[species])[axis];
  return {own.modes, own.shift.value_or(0), own.scale.value_or(1)};
}

void set_basis(Problem& problem, std::size_t species, std::size_t axis, const Basis& basis) {
  std::vector<VelocityAxis> axes = axes_of(problem.species[species]);
  VelocityAxis& own = axes[axis];
  own.modes = basis.modes;
  if (own.shift != basis.shift) own.shift = to_digits(basis.shift, basis.scale, 2);
  if (own.scale != basis.scale) own.scale = to_digits(basis.scale, basis.scale, 3);
  set_axes(problem.species[species], axes);
}

double scale_for(double half_width, int modes) {
  return half_width / (0.8 * std::sqrt(2.0 * std::max(modes, few_modes)));
}

Window window_of(const Basis& basis) {
  const double half = basis.scale / scale_for(1, basis.modes);
  return {basis.shift - half, basis.shift + half};
}

int convenient_modes(double modes) {
  const double unit = modes < 20 ? 2 : modes < 80 ? 8 : 16;
  return static_cast<int>(unit * std::round(std::min(modes + 1, 1e8) / unit)) - 1;
}

bool is_idle(const Problem& problem, const std::vector<input::WaveContent>& content, std::size_t species,
             std::size_t axis) {
  const Species& own = problem.species[species];
  const bool varies = axis < content.size() && content[axis].shortest > 0;
  const bool is_pushed =
      own.charge != 0 && (problem.field.model == FieldModel::maxwell || is_set(problem.field.external_magnetic) ||
                          external_electric(problem)[axis]);
  return axis > 0 && !varies && !is_pushed && !own.distribution && !own.profiles.drift[axis] &&
         !own.profiles.thermal_speed[axis] && !own.dougherty && !own.bgk;
}

std::vector<Knob> knobs_of(const Problem& problem, const std::vector<input::WaveContent>& content,
                           const Populations& populations) {
  std::vector<Knob> knobs = {{Kind::step, 0, 0, false, !input::fields_are_smooth(problem)}};
  if (config::is_implicit(problem.time.integrator) && problem.solver.tolerance > Solver().tolerance)
    knobs.push_back({Kind::tolerance});
  for (std::size_t a = 0; a < content.size(); ++a) {
    if (content[a].shortest > 0) knobs.push_back({Kind::points, 0, a});
  }
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const std::vector<VelocityAxis> axes = axes_of(problem.species[s]);
    for (std::size_t a = 0; a < axes.size(); ++a) {
      if (is_idle(problem, content, s, a)) continue;
      knobs.push_back({Kind::resolution, s, a});
      if (axes[a].modes > few_modes) knobs.push_back({Kind::reach, s, a, false, populations[s][a].has_tails});
    }
  }
  return knobs;
}

void turn(Problem& problem, const Knob& knob, double factor) {
  if (knob.kind == Kind::step) {
    problem.time.step /= factor;
  } else if (knob.kind == Kind::tolerance) {
    problem.solver.tolerance = std::max(problem.solver.tolerance / std::pow(factor, 20), Solver().tolerance);
  } else if (knob.kind == Kind::points) {
    std::vector<Axis> axes = axes_of(problem.space);
    axes[knob.axis].points = turned_points(axes[knob.axis].points, factor, problem.space.order == fourier_order);
    set_axes(problem.space, axes);
  } else {
    Basis basis = basis_of(problem, knob.species, knob.axis);
    const int before = basis.modes;
    basis.modes = turned_modes(before, knob.keeps_scale && before > few_modes ? factor * factor : factor);
    if (basis.modes > 0 && !knob.keeps_scale) {
      basis.scale *= knob.kind == Kind::reach ? std::sqrt(1.0 * basis.modes / before)
                                              : scale_for(1, basis.modes) / scale_for(1, before);
    }
    set_basis(problem, knob.species, knob.axis, basis);
  }
}

void refine_for_inputs(Problem& problem, const Knob& knob, const std::vector<input::WaveContent>& content) {
  turn(problem, knob, knob.kind == Kind::step ? 2 : 1.5);
  for (int tries = 0; tries < 20 && knob.kind == Kind::step && !input::steps_follow_fields(problem); ++tries)
    problem.time.step /= 2;
  while (knob.kind == Kind::points && axes_of(problem.space)[knob.axis].points < 4 * content[knob.axis].shortest)
    turn(problem, knob, 1.5);
}

// If the error goes as h^p and the other run has h / q, their difference is |1 - q^-p| of it. Once filaments are
// finer than any grid, p is about 2 in space and in velocity, whatever the method.
double weight_of(const Problem& base, const Problem& other, const Knob& knob) {
  if (knob.kind == Kind::tolerance || (knob.kind == Kind::reach && !knob.is_slow)) return 1;
  double gain = std::pow(base.time.step / other.time.step, knob.is_slow ? 1 : order_in_time(base));
  if (knob.kind == Kind::points) {
    gain = std::pow(1.0 * axes_of(other.space)[knob.axis].points / axes_of(base.space)[knob.axis].points, 2);
  } else if (knob.kind == Kind::reach) {
    gain = 1.0 * basis_of(other, knob.species, knob.axis).modes / basis_of(base, knob.species, knob.axis).modes;
  } else if (knob.kind == Kind::resolution) {
    const Basis ours = basis_of(base, knob.species, knob.axis), theirs = basis_of(other, knob.species, knob.axis);
    const double more = 1.0 * theirs.modes / ours.modes;
    gain = more * (ours.modes > few_modes ? std::pow(ours.scale / theirs.scale, 2) : more);
  }
  return std::min(1 / std::abs(1 - 1 / gain), 3.0);
}

std::vector<std::string> overrides_between(const Problem& base, const Problem& other) {
  std::vector<std::string> found;
  const auto compare = [&](const std::string& key, const auto& ours, const auto& theirs, const auto& member) {
    const std::string text = list_text(theirs, member, ",");
    if (text == list_text(ours, member, ",")) return;
    found.push_back(key + "=" + (theirs.size() > 1 ? "[" + text + "]" : text));
  };
  const auto itself = [](double value) { return value; };
  compare("time.step", std::array{base.time.step}, std::array{other.time.step}, itself);
  compare("solver.tolerance", std::array{base.solver.tolerance}, std::array{other.solver.tolerance}, itself);
  compare("space.points", axes_of(base.space), axes_of(other.space), [](const Axis& axis) { return axis.points; });
  for (std::size_t s = 0; s < base.species.size(); ++s) {
    const std::string key = "species." + config::toml_key(base.species[s].name);
    const std::vector<VelocityAxis> ours = axes_of(base.species[s]), theirs = axes_of(other.species[s]);
    compare(key + ".modes", ours, theirs, [](const VelocityAxis& axis) { return axis.modes; });
    compare(key + ".shift", ours, theirs, [](const VelocityAxis& axis) { return axis.shift.value_or(0); });
    compare(key + ".scale", ours, theirs, [](const VelocityAxis& axis) { return axis.scale.value_or(1); });
  }
  return found;
}

std::string describe_settings(const Problem& problem) {
  const auto modes_of = [](const Species& species) {
    return list_text(
        axes_of(species), [](const VelocityAxis& axis) { return axis.modes; }, " x ");
  };
  return fmt::format("{} points, {} modes, {} at {:.3g}",
                     list_text(
                         axes_of(problem.space), [](const Axis& axis) { return axis.points; }, " x "),
                     list_text(problem.species, modes_of, " and "),
                     config::integrator_names[static_cast<int>(problem.time.integrator)], problem.time.step);
}

double work_of(const Problem& problem) {
  const double effort = config::is_implicit(problem.time.integrator) ? 10 : 1;
  double each_point = 0;
  for (const Species& species : problem.species) {
    each_point +=
        static_cast<double>(mode_count(species)) * (input::splits(problem) ? 1 + species.modes / 100.0 : effort);
  }
  return each_point * static_cast<double>(point_count(axes_of(problem.space))) *
         static_cast<double>(timeline(problem).steps());
}

}  // namespace vlaskew::accuracy
