// Which dispersion relation a problem obeys, and which of its roots is asked for.
#include "theory/theory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "theory/dispersion.hpp"
#include "theory/vector.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace theory {
namespace {

std::vector<Root> all_roots(const Model& model, const PerturbedWave& wave, std::optional<Complex> guess) {
  const Background background = background_of(model, wave);
  const Vector3& k = wave.wave_vector;
  const bool has_light_waves =
      background.light_speed > 0 && background.velocity_dimensions > 1 && !background.fluid;
  const bool is_along_field =
      length(cross(unit(k), background.magnetic_field)) <= same_direction * length(background.magnetic_field);
  if (background.fluid && is_along_field &&
      (wave.transverse ? length(background.magnetic_field) : background.fluid->stiffness) == 0) {
    throw InputError("field.model",
                     fmt::format("in the hybrid model this perturbation makes no wave without {}",
                                 wave.transverse ? "a magnetic field" : "a temperature of the electrons"));
  }
  if (background.fluid && !is_along_field) return roots_of(hybrid_waves(background, wave), guess);
  if (length(background.magnetic_field) == 0) {
    return roots_of(has_light_waves ? electromagnetic_waves(background, wave) : longitudinal_waves(background, k),
                    guess);
  }
  const Vector3 along = unit(background.magnetic_field);
  const auto drifts_across = [&](const Maxwellian& species) {
    return species.magnetised &&
           length(across(species.drift, along)) > same_direction * length(species.thermal_speed);
  };
  // Such a drift couples the polarisations.
  const bool mixes =
      has_light_waves && std::any_of(background.maxwellians.begin(), background.maxwellians.end(), drifts_across);
  if (is_along_field && !mixes) {
    if (!wave.transverse) return roots_of(longitudinal_waves(background, k), guess);
    std::vector<Root> roots = roots_of(circular_waves(background, k, 1), guess);
    for (const Root& root : roots_of(circular_waves(background, k, -1), guess)) roots.push_back(root);
    return roots;
  }
  if (background.screening > 0)
    throw InputError("field.boltzmann",
                     "linear theory takes these electrons only without a magnetic field, or along it");
  if (std::abs(dot(unit(k), along)) < same_direction && !has_light_waves) {
    if (std::optional<std::vector<Root>> roots = bernstein_waves(background, k)) return std::move(*roots);
  }
  return roots_of(oblique_waves(background, wave), guess);
}

// A magnetised plasma has countless branches that hardly damp, and that a run would never show. Nor does a run on
// long steps show the fast ones.
void drop_unseen_roots(const Model& model, std::vector<Root>& roots) {
  const double long_step = model.solver.preconditioner == Preconditioner::plasma ? std::abs(model.time.step) : 0;
  const auto is_unseen = [&](const Root& root) {
    const bool grows = root.omega.imag() > 100 * root.error + 1e-12 * std::abs(root.omega);
    return !grows && (root.weight.value_or(1) < 0.01 || std::abs(root.omega) * long_step > 1);
  };
  if (!std::all_of(roots.begin(), roots.end(), is_unseen))
    roots.erase(std::remove_if(roots.begin(), roots.end(), is_unseen), roots.end());
}

// The root of least cost. Among equals: the fastest growing, the most strongly excited, the highest frequency.
template <class Cost>
Wave best_wave(const Model& model, std::optional<Complex> guess, const Cost& cost) {
  if (model.field_traits().coupling == Coupling::none) {
    throw InputError("field.model", fmt::format("with {} the particles stream freely, so there are no waves",
                                                model.field_traits().description));
  }
  if (model.space.has_walls())
    throw InputError("boundary",
                     "linear theory is that of a uniform plasma in a periodic box, and there are walls");
  for (const Model::Species& species : model.species) {
    if (species.source)
      throw InputError(species.key() + ".source", "linear theory needs a steady plasma, and a source changes it");
  }
  const PerturbedWave wave = perturbed_wave(model);
  if (wave.mode == std::array<int, 3>{}) throw InputError("species", "linear theory needs a mode other than 0");
  const auto beats = [&](const Root& one, const Root& other) {
    const double noise = 1e-12 * std::abs(one.omega) + one.error + other.error;
    for (const double gain : {cost(other.omega) - cost(one.omega), one.omega.imag() - other.omega.imag()}) {
      if (std::abs(gain) > noise) return gain > 0;
    }
    const double weight = one.weight.value_or(0), other_weight = other.weight.value_or(0);
    const bool weigh_alike = std::abs(weight - other_weight) <= 1e-4 * weight;
    return weigh_alike ? one.omega.real() > other.omega.real() + noise : weight > other_weight;
  };
  std::optional<Root> best;
  std::vector<Root> roots = all_roots(model, wave, guess);
  if (!guess) drop_unseen_roots(model, roots);
  for (const Root& root : roots) {
    if (!best || beats(root, *best)) best = root;
  }
  if (!best) {
    throw InputError("species",
                     "no root of the dispersion relation was found; a wave of a `distribution` may be "
                     "too strongly damped to be told from its values at real velocities");
  }
  // A part that is within the error is given as zero, since its sign would mean nothing.
  const double size = std::abs(best->omega);
  const bool stands = std::abs(best->omega.real()) <= 1e-11 * size + best->error;
  const bool undamped = std::abs(best->omega.imag()) <= 1e-16 * size + best->error;
  return {length(wave.wave_vector), stands ? 0 : best->omega.real(), undamped ? 0 : best->omega.imag()};
}

}  // namespace
}  // namespace theory

Wave least_damped_wave(const Model& model) {
  return theory::best_wave(model, {}, [](Complex omega) { return -omega.imag(); });
}

double frequency_to_follow(const Model& model) {
  double fastest_growing = 0;
  const Wave wave = theory::best_wave(model, {}, [&](Complex omega) {
    if (omega.imag() * std::abs(model.duration()) > 1) fastest_growing = std::max(fastest_growing, std::abs(omega));
    return -omega.imag();
  });
  return std::max(std::hypot(wave.frequency, wave.growth_rate), fastest_growing);
}

Wave wave_near(const Model& model, double frequency) {
  if (!std::isfinite(frequency)) throw InputError("the frequency of a branch must be finite");
  return theory::best_wave(model, frequency, [=](Complex omega) {
    return std::hypot(omega.real() - frequency, std::min(omega.imag(), 0.0));
  });
}

Wave measured_wave(const Model& model, const Fit& fit) {
  Complex measured(fit.frequency, fit.growth_rate);
  // The midpoint rule slows a wave that its step does not resolve, which would then be taken for another.
  const double half_step = model.time.step / 2;
  const bool is_midpoint_rule = model.integrator().implicit_stages == 1;
  if (is_midpoint_rule) measured = std::tan(measured * half_step) / half_step;
  return theory::best_wave(model, measured, [=](Complex omega) { return std::abs(omega - measured); });
}

Wave least_damped_wave(const Problem& problem) { return least_damped_wave(model_of(problem)); }
Wave wave_near(const Problem& problem, double frequency) { return wave_near(model_of(problem), frequency); }
Wave measured_wave(const Problem& problem, const Fit& fit) { return measured_wave(model_of(problem), fit); }

}  // namespace vlaskew
