#include "settings/long_steps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "settings/guide_field.hpp"
#include "support/constants.hpp"
#include "theory/vector.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

constexpr const char* key = "solver.preconditioner";

bool is_asked_for(const Model& model) {
  return model.solver.preconditioner == Preconditioner::plasma && model.integrator().is_implicit();
}

std::string restatement(const Model& model, const Vector3& direction) {
  if (model.space.dimensions() > 1) return "Turn the axes of the problem so that the field lies along one of them";
  const double along = std::abs(direction[0]), across = std::hypot(direction[1], direction[2]);
  if (along < 1e-2) return "Turn the problem about x so that the field lies along z";
  const double length = model.space.axes[0].length;
  return fmt::format(
      "Restate the problem with the whole field along x and the wave oblique: set space.length = [{:.9g}, {:.9g}], "
      "write {:.9g}*x + {:.9g}*y for each x in an expression, and [n, n] for each mode n. A vector's component "
      "across both the field and the wave is then its z",
      length / along, length / across, along, across);
}

/// That about which the species gyrate, or x. A state to start from is left out, so that a resumed run and every
/// rank find the same.
Vector3 direction_of_field(Model model) {
  model.initial = nullptr;
  const GuideField guide(model);
  const auto gyrates = [&](const Model::Species& species) { return guide.gyrofrequency(species) != 0; };
  const int dimensions = model.velocity_dimensions();
  if (dimensions == 1 || std::none_of(model.species.begin(), model.species.end(), gyrates)) return {1, 0, 0};
  if (dimensions == 2) return guide.direction()[2] != 0 ? Vector3{0, 0, 1} : Vector3{1, 0, 0};
  return guide.direction();
}

// A potential magnifies the rounding of the density by the length of the box, and a long step that of the force.
double least_tolerance(const Model& model) {
  constexpr double of_operator = 1e-12, of_density = 1e-15;
  if (model.field_traits().is_electromagnetic()) return of_operator;
  double source = 0, push = 0, length = 0;
  for (const Model::Species& species : model.species) {
    const double coupling = std::abs(model.coupling(species));
    source = std::max(source, coupling * species.density);
    for (const VelocityAxis& axis : species.axes)
      push = std::max(push, coupling / species.mass / axis.scale.value_or(axis.thermal_speed));
  }
  for (const Axis& axis : model.space.axes) length = std::max(length, axis.length);
  return std::max(of_operator, of_density * source * length / (2 * pi) * push * std::abs(model.time.step) / 2);
}

}  // namespace

std::string obstacle_to_long_steps(const Model& model) {
  if (model.integrator().implicit_stages > 1) return R"(it needs time.integrator = "midpoint")";
  if (model.is_hybrid()) return "the hybrid model has no fast waves to step over";
  if (model.field.boltzmann) return "Boltzmann's electrons have no fast waves to step over";
  if (model.space.has_walls()) return "it needs a periodic box with a nearly uniform plasma, and there are walls";
  if (model.square_root()) return R"(it needs formulation = "sw")";
  for (const Model::Species& species : model.species) {
    if (species.by_degree()) return fmt::format(R"(it needs {}.truncation = "box")", species.key());
    if (species.adapt) return fmt::format("it needs bases that stand still, but {}.adapt is set", species.key());
    if (model.field_traits().is_electromagnetic() && species.mode_count() % 2 == 0) {
      return fmt::format(
          "it needs odd counts in {}.modes, because the repair of Gauss's law that even ones need "
          "would swamp a slow wave",
          species.key());
    }
  }
  return "";
}

std::string why_field_is_oblique(const Model& model) {
  const Vector3 direction = direction_of_field(model);
  if (std::abs(direction[theory::largest_component(direction)]) > 1 - 1e-4) return "";
  const auto rounded = [](double part) { return std::abs(part) < 1e-9 ? 0 : part; };
  return fmt::format(
      "it needs the mean magnetic field along x, y or z, and its direction is [{:.3g}, {:.3g}, {:.3g}]. {}",
      rounded(direction[0]), rounded(direction[1]), rounded(direction[2]), restatement(model, direction));
}

bool takes_long_steps(const Model& model) { return is_asked_for(model) && obstacle_to_long_steps(model).empty(); }

std::optional<LongSteps> long_steps_of(const Model& model) {
  if (!takes_long_steps(model)) return std::nullopt;
  if (const std::string why = why_field_is_oblique(model); !why.empty())
    throw InputError(key, "\"plasma\" cannot serve here: " + why);
  return LongSteps{theory::largest_component(direction_of_field(model)), least_tolerance(model)};
}

std::optional<Notice> long_step_warning(const Model& model) {
  if (!is_asked_for(model)) return std::nullopt;
  if (const std::string why = obstacle_to_long_steps(model); !why.empty()) {
    return Notice{
        Notice::Kind::doubtful_input, key,
        fmt::format(R"({} = "plasma" falls back to "auto", which is slow or fails on long steps: {}.)", key, why)};
  }
  return Notice{
      Notice::Kind::fast_waves_skipped, key,
      fmt::format("only waves with a frequency well below {:.2g} are followed, because {} = \"plasma\" "
                  "steps over faster ones. The first step damps those, and the energy that it takes is part "
                  "of the predicted drift.",
                  1 / std::abs(model.time.step), key)};
}

}  // namespace vlaskew::input
