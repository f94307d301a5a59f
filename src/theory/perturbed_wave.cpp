// Which wave a problem excites. Perturbations of every kind are compared as a source of the field (a density of
// charge, or under gravity of mass), or as the wavenumber times a field.
#include <algorithm>
#include <cmath>

#include "initial/start.hpp"
#include "model/named_wave.hpp"
#include "support/constants.hpp"
#include "theory/lapack.hpp"
#include "theory/maps.hpp"
#include "theory/theory.hpp"
#include "theory/vector.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace theory {
namespace {

enum class Quantity { flow, electric, magnetic };

class LargestPerturbation {
 public:
  explicit LargestPerturbation(const Model& model)
      : axes_(model.space.axes), is_electromagnetic_(model.field_traits().is_electromagnetic()) {}

  [[nodiscard]] double size() const { return size_; }
  [[nodiscard]] bool found() const { return size_ > 0; }
  [[nodiscard]] const PerturbedWave& wave() const { return wave_; }

  [[nodiscard]] PerturbedWave longitudinal(const Mode& mode) const {
    PerturbedWave wave;
    wave.mode = mode;
    for (std::size_t a = 0; a < std::min(axes_.size(), mode.size()); ++a) {
      wave.wave_vector[a] = 2 * pi * mode[a] / axes_[a].length;
    }
    if (mode != Mode{}) wave.polarisation = unit(wave.wave_vector);
    wave.index = largest_component(wave.wave_vector);
    return wave;
  }

  void offer(const PerturbedWave& wave, double size) {
    if (wave.mode == Mode{} || !(size > size_)) return;
    wave_ = wave;
    size_ = size;
  }

  void offer_scalar(const Map& map, double weight) {
    const Mode mode = strongest_mode(axes_, map);
    offer(longitudinal(mode), std::abs(weight * fourier_mode(axes_, mode, map.data())));
  }

  void offer_vector(const std::array<Map, 3>& maps, double weight, Quantity quantity) {
    for (const Map& leading : maps) {
      PerturbedWave wave = longitudinal(strongest_mode(axes_, leading));
      if (wave.mode == Mode{}) continue;
      // The vector where this component has its crest.
      const Complex phase = std::polar(1.0, -std::arg(fourier_mode(axes_, wave.mode, leading.data())));
      Vector3 crest;
      for (int i = 0; i < 3; ++i) crest[i] = (phase * fourier_mode(axes_, wave.mode, maps[i].data())).real();
      const Vector3 along = wave.polarisation;
      const double factor = std::abs(weight) * length(wave.wave_vector);
      if (quantity == Quantity::flow) offer(wave, factor * std::abs(dot(crest, along)));

      const Vector3 field = quantity == Quantity::magnetic ? cross(crest, along) : across(crest, along);
      if (!(length(field) > 1e-9 * length(crest))) continue;
      if (is_electromagnetic_) {
        wave.transverse = true;
        wave.polarisation = unit(field);
        wave.variable = "magnetic_field";
        wave.index = largest_component(cross(along, field));
      }
      offer(wave, factor * length(field));
    }
  }

  void offer_vector(const VectorFunction& function, double weight, Quantity quantity, double time = 0) {
    if (!is_set(function)) return;
    offer_vector(
        {map_of(function[0], axes_, time), map_of(function[1], axes_, time), map_of(function[2], axes_, time)},
        weight, quantity);
  }

  void offer_maxwellian(const Model::Species& species, double coupling) {
    const Profiles& profiles = species.profiles;
    double density = species.density;
    if (profiles.density) {
      const Map map = map_of(profiles.density, axes_);
      density = mean_of(map);
      offer_scalar(map, coupling);
    }
    for (const Model::Perturbation& cosine : species.perturbations) {
      offer(longitudinal(cosine.mode), std::abs(coupling * density * cosine.amplitude));
    }
    offer_vector(profiles.drift, coupling * density, Quantity::flow);
    for (const Function& speed : profiles.thermal_speed) {
      if (!speed) continue;
      const Map map = map_of(speed, axes_);
      offer_scalar(map, coupling * density / mean_of(map));
    }
  }

  // The coefficients of mode 0 stand for the density, and those of mode 1 along each axis for the flow.
  void offer_series(const Expansion& series, double coupling, Formulation formulation) {
    const std::size_t points = point_count(axes_);
    const auto row = [&](std::size_t mode) {
      const double* first = series.coefficients.data() + mode * points;
      return Map(first, first + points);
    };
    double volume = 1;
    std::array<Map, 3> flow = {Map(points), Map(points), Map(points)};
    std::size_t stride = 1, axis = 0;
    for (const Basis& basis : axes_of(series)) {
      volume *= basis.scale;
      flow[axis++] = row(stride);
      stride *= basis.modes;
    }
    const double per_coefficient =
        formulation == Formulation::sw ? std::pow(4 * pi, static_cast<double>(axis) / 4) : 2 * mean_of(row(0));
    const double weight = coupling * volume * per_coefficient;
    // Round-off in an empty row is no wave.
    const double noise = 1e-13 * std::abs(mean_of(row(0)));
    for (Map& map : flow) {
      if (ripple_of(map) <= noise) map.assign(points, 0);
    }
    offer_vector(flow, weight * axes_of(series)[0].scale, Quantity::flow);

    std::size_t roughest = 0;
    double ripple = noise;
    for (std::size_t mode = 0; mode < mode_count(series); ++mode) {
      const double here = ripple_of(row(mode));
      const bool is_flow = std::find(flow.begin(), flow.end(), row(mode)) != flow.end();
      if (here > ripple && !is_flow) {
        roughest = mode;
        ripple = here;
      }
    }
    if (ripple > noise) offer_scalar(row(roughest), weight);
  }

  void offer_fields(const std::vector<double>& fields, double light_speed) {
    const std::size_t points = point_count(axes_);
    if (fields.size() != 6 * points) return;
    const auto part = [&](std::size_t i) { return Map(&fields[i * points], &fields[i * points] + points); };
    offer_vector({part(0), part(1), part(2)}, 1, Quantity::electric);
    offer_vector({part(3), part(4), part(5)}, light_speed, Quantity::magnetic);
  }

 private:
  std::vector<Axis> axes_;
  bool is_electromagnetic_;
  PerturbedWave wave_;
  double size_ = 0;
};

bool needs_series(const Model& model) {
  const auto has_distribution = [](const Model::Species& species) {
    return static_cast<bool>(species.distribution);
  };
  // A stored configuration knows only the time of the state that it started from.
  return model.initial ? !model.initial->species.empty()
                       : std::any_of(model.species.begin(), model.species.end(), has_distribution);
}

void offer_initial_state(const Model& model, LargestPerturbation& largest) {
  const bool expanded = needs_series(model);
  const Snapshot start = expanded ? initial_state(model).snapshot : Snapshot{};
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    if (expanded && (model.initial || species.distribution)) {
      largest.offer_series(start.species[s], model.coupling(species), model.formulation);
    } else if (!species.distribution) {
      largest.offer_maxwellian(species, model.coupling(species));
    }
  }
  for (const Model::Species& species : model.fixed_species)
    largest.offer_maxwellian(species, model.coupling(species));
  if (expanded) return largest.offer_fields(start.fields, model.field.light_speed);
  largest.offer_vector(model.field.initial_electric, 1, Quantity::electric);
  largest.offer_vector(model.field.initial_magnetic, model.field.light_speed, Quantity::magnetic);
}

// Each drive counts as the self-consistent field that would give the same force.
void offer_drives(const Model& model, LargestPerturbation& largest) {
  double electric_weight = model.field_traits().coupling == Coupling::charge ? 1 : 0;
  for (const Model::Species& species : model.species) {
    if (const double coupling = model.coupling(species); coupling != 0)
      electric_weight = std::max(electric_weight, std::abs(species.charge / coupling));
  }
  for (const double time : sample_times(model)) {
    largest.offer_vector(model.field.external_electric, electric_weight, Quantity::flow, time);
    largest.offer_vector(model.field.external_current, 1, Quantity::electric, time);
    for (const Model::Species& species : model.species) {
      if (const double coupling = model.coupling(species); coupling != 0)
        largest.offer_vector(species.acceleration, species.mass / coupling, Quantity::flow, time);
    }
  }
}

// A step longer than the plasma period distorts the Langmuir wave but leaves it in the field. Whoever takes such
// steps is after the slow wave, which a heavy species' density shows alone. So is whoever asks for the wave, and
// gives that species much of the `largest` perturbation.
std::optional<int> slow_species(const Model& model, double largest) {
  double plasma_frequency_squared = 0, most = 0, least = HUGE_VAL;
  int heaviest = 0;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double coupling = std::abs(model.coupling(species)), mobility = coupling / species.mass;
    if (mobility == 0) continue;
    plasma_frequency_squared += coupling * species.density * mobility;
    most = std::max(most, mobility);
    if (mobility < least) heaviest = static_cast<int>(s);
    least = std::min(least, mobility);
  }
  const bool passed_over = std::sqrt(plasma_frequency_squared) * std::abs(model.time.step) > 1.5;
  if (!(most > 10 * least)) return std::nullopt;
  LargestPerturbation own(model);
  if (const Model::Species& heavy = model.species[heaviest]; asks_for_wave(model) && !heavy.distribution)
    own.offer_maxwellian(heavy, model.coupling(heavy));
  return passed_over || own.size() > largest / 2 ? std::optional(heaviest) : std::nullopt;
}

void turn_across(PerturbedWave& wave, const Vector3& field) {
  const Vector3 along = unit(wave.wave_vector), part = across(field, along);
  wave.transverse = true;
  wave.polarisation = length(part) > 1e-9 ? unit(part) : normal_to(along);
  wave.variable = "magnetic_field";
  wave.index = largest_component(cross(along, wave.polarisation));
}

/// The wave that the model names. What it leaves out is as in the perturbed one.
PerturbedWave as_named(const PerturbedWave& perturbed, const Model& model) {
  const auto [map, index] = wave_variable(model);
  const Mode mode = model.wave.mode.value_or(perturbed.mode);
  const bool keeps_variable =
      map.empty() || (map == perturbed.variable && index.value_or(perturbed.index) == perturbed.index);
  if (mode == Mode{} || (keeps_variable && mode == perturbed.mode)) return perturbed;

  PerturbedWave wave = LargestPerturbation(model).longitudinal(mode);
  Vector3 component = {};
  if (index && map != "density") component.at(*index) = 1;
  if (keeps_variable ? perturbed.transverse : map == "magnetic_field") {
    turn_across(wave, index ? cross(component, wave.polarisation) : perturbed.polarisation);
  } else if (index && map == "electric_field" && wave.mode.at(*index) == 0 &&
             model.field_traits().is_electromagnetic()) {
    turn_across(wave, component);
  } else if (keeps_variable && perturbed.variable == "density") {
    wave.variable = perturbed.variable;
    wave.index = perturbed.index;
  }
  if (!map.empty()) wave.variable = map;
  wave.index = index.value_or(wave.index);
  return wave;
}

}  // namespace
}  // namespace theory

PerturbedWave perturbed_wave(const Model& model) {
  theory::LargestPerturbation largest(model);
  // A wave that is named in full is not worth a projection.
  const bool is_named = model.wave.mode && wave_variable(model).index;
  if (is_named && theory::needs_series(model))
    return theory::as_named(largest.longitudinal(*model.wave.mode), model);
  theory::offer_initial_state(model, largest);

  const theory::Mode fallback =
      model.species.empty() ? PerturbedWave{}.mode : model.species[0].perturbations[0].mode;
  if (!largest.found() && fallback == PerturbedWave{}.mode) theory::offer_drives(model, largest);
  PerturbedWave wave = largest.found() ? largest.wave() : largest.longitudinal(fallback);
  if (const std::optional<int> slow = theory::slow_species(model, largest.size()); slow && !wave.transverse) {
    wave.variable = "density";
    wave.index = *slow;
  }
  return theory::as_named(wave, model);
}

PerturbedWave perturbed_wave(const Problem& problem) { return perturbed_wave(model_of(problem)); }

int perturbed_mode(const Problem& problem) { return perturbed_wave(problem).mode[0]; }

}  // namespace vlaskew
