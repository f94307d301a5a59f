#include "settings/damping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "settings/forces.hpp"
#include "settings/guide_field.hpp"
#include "settings/input_waves.hpp"
#include "settings/long_steps.hpp"
#include "settings/open_settings.hpp"
#include "support/constants.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

constexpr double cyclotron_frequencies_by_degree = 3;

}  // namespace

double viscous_error(const Model& model, const Model::Species& species, const Collisions& damping) {
  double rate = 0;
  for (std::size_t a = 0; a < species.axes.size(); ++a) {
    const int modes = species.axes[a].modes;
    const bool moves = a < model.space.axes.size() || feels_force(model, species, a);
    if (moves && species.can_damp(a))
      rate = std::max(rate, damping.rate * std::pow(2.0 / (modes - 1), damping.power));
  }
  return rate * std::abs(model.duration()) / 8;
}

// The midpoint rule divides the growth of a wave of frequency w by 1 + (w step / 2)^2.
double frequency_of_false_growth(const Model& model, double gyrofrequency) {
  const double frequency = std::abs(gyrofrequency), turn = frequency * model.time.step / 2;
  const double growth = false_growth_rate * frequency * std::abs(model.duration()) / (1 + turn * turn);
  return takes_long_steps(model) && turn * turn > 10 && growth < 1 ? 0 : frequency;
}

// Measured with 9 to 13 modes, for gyroradii of 0.3 to 2 over the wavenumber. With few modes the growth lies three
// below the last, where the damping must be a fifth of the cyclotron frequency or more.
double rate_against_false_growth(const Model::Species& species, double power, double gyrofrequency) {
  if (species.by_degree()) return cyclotron_frequencies_by_degree * std::abs(gyrofrequency);
  double rate = 20;
  for (const VelocityAxis& axis : species.axes) {
    if (axis.modes < limits::min_modes_to_restore_moments || axis.modes > 16) continue;
    rate = std::max(rate, 0.45 / std::pow(std::min((axis.modes - 4.0) / (axis.modes - 1), 0.7), power));
  }
  return rate * std::abs(gyrofrequency);
}

Collisions harmless_damping(const Model& model, const Model::Species& species, Collisions damping, double error,
                            double gyrofrequency) {
  for (;; damping.power = 2 * std::floor(damping.power / 2) + 2) {
    damping.rate = std::max(damping.rate, rate_against_false_growth(species, damping.power, gyrofrequency));
    if (viscous_error(model, species, damping) <= error) return damping;
  }
}

Collisions damping_by_degree(const Model& model, const Model::Species& species) {
  const double gyrofrequency =
      species.magnetised ? std::abs(species.charge) / species.mass * largest_magnetic_field(model) : 0;
  const double speed = velocity_ranges_of(model, species, 1e-6, false)[0].width;
  const std::vector<WaveContent> content = spatial_content(model);
  double streaming = 0;
  for (std::size_t a = 0; a < content.size(); ++a)
    streaming =
        std::max(streaming, 2 * pi * std::max(content[a].strongest, 1) / model.space.axes[a].length * speed);
  const double rate = 10 * gyrofrequency > streaming ? cyclotron_frequencies_by_degree * gyrofrequency
                                                     : 3 * streaming * std::sqrt(2.0 * species.axes[0].modes);
  return {rate, power_by_degree};
}

std::string suggested_damping(const Model& model, const Model::Species& species, const Collisions& damping) {
  if (species.by_degree() && damping.power <= power_by_degree && !species.hypercollisions) return "true";
  double gyrofrequency = 0;
  try {
    if (!model.square_root() && has_oblique_wave(model))
      gyrofrequency = frequency_of_false_growth(model, GuideField(model).gyrofrequency(species));
  } catch (const InputError&) {
    // The inputs are sampled off the grid, where a function may fail although the run never meets that.
    gyrofrequency = 0;
  }
  const Collisions harmless = harmless_damping(model, species, damping, 0.01, gyrofrequency), usual;
  if (!species.by_degree() && harmless.rate == usual.rate && harmless.power == usual.power) return "true";
  return fmt::format("{{ rate = {:.4g}, power = {:g} }}", harmless.rate, harmless.power);
}

}  // namespace vlaskew::input

vlaskew::Collisions vlaskew::damping_by_degree(const Problem& problem, const Species& species) {
  const Model model = model_of(problem);
  for (const Model::Species& own : model.species) {
    if (own.name == species.name) return input::damping_by_degree(model, own);
  }
  throw InputError("species." + species.name, "is not a species of the problem");
}
