// Gives the bases enough modes for a plasma echo. A wave phase-mixes into filaments in velocity, and a later pulse
// of a drive unwinds them into a new wave. If hypercollisions absorb the filaments first, a coarser run loses the
// echo too, and comparing the two shows no error. So the modes must follow from the times of the pulses.
#include <algorithm>
#include <cmath>
#include <functional>

#include "app/accuracy/chooser.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"

namespace vlaskew::accuracy {
namespace {

/// A stretch of time in which the external electric field or an acceleration varies in space.
struct Pulse {
  double begin, end;
  // The time integrals of the amplitudes.
  double electric_impulse;
  std::vector<double> acceleration_impulses;  ///< by species
};

/// The range over the box at each time, summed over the components.
std::vector<double> range_of_drive(const VectorFunction& drive, const Model& model,
                                   const std::vector<double>& times) {
  std::vector<double> sum(times.size());
  for (const Function& component : drive) {
    const std::vector<double> own = input::range_over_space(component, model.space.axes, times);
    std::transform(own.begin(), own.end(), sum.begin(), sum.begin(), std::plus<>());
  }
  return sum;
}

std::vector<Pulse> pulses_of(const Model& model) {
  const double step = std::abs(model.time.step);
  std::vector<double> times(std::min<std::int64_t>(timeline(model).steps(), 1 << 18) + 1);
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = static_cast<double>(i) * model.time.step;
  const std::vector<double> electric = range_of_drive(model.field.external_electric, model, times);
  std::vector<double> total = electric;
  std::vector<std::vector<double>> accelerations;
  for (const Model::Species& species : model.species) {
    const std::vector<double>& own = accelerations.emplace_back(range_of_drive(species.acceleration, model, times));
    std::transform(own.begin(), own.end(), total.begin(), total.begin(), std::plus<>());
  }

  std::vector<Pulse> pulses;
  const double faint = 1e-3 * input::largest_size(total);
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!(total[i] > faint)) continue;
    const double now = std::abs(times[i]);
    // A pause of a step or two is only a standing wave passing through zero.
    if (pulses.empty() || now - pulses.back().end > 2.5 * step)
      pulses.push_back({now, now, 0, std::vector<double>(accelerations.size())});
    Pulse& pulse = pulses.back();
    pulse.end = now;
    pulse.electric_impulse += electric[i] / 2 * step;
    for (std::size_t s = 0; s < accelerations.size(); ++s)
      pulse.acceleration_impulses[s] += accelerations[s][i] / 2 * step;
  }
  return pulses;
}

/// Whether anything but those drives varies in space.
bool starts_with_waves(Model model) {
  model.field.external_electric = {};
  for (Model::Species& species : model.species) species.acceleration = {};
  const std::vector<input::WaveContent> content = input::spatial_content(model);
  return std::any_of(content.begin(), content.end(),
                     [](const input::WaveContent& one) { return one.shortest > 0; });
}

}  // namespace

void SettingsChooser::resolve_echoes(Model& model) const {
  const std::vector<Pulse> pulses = pulses_of(model);
  if (pulses.empty()) return;
  const Pulse& last = pulses.back();
  const double first_wave = starts_with_waves(model) ? 0 : (pulses.front().begin + pulses.front().end) / 2;
  const double delay = (last.begin + last.end) / 2 - first_wave;
  if (delay <= last.end - last.begin) return;
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double velocity_gain =
        std::abs(species.charge / species.mass) * last.electric_impulse + last.acceleration_impulses[s];
    for (std::size_t a = 0; a < content_.size(); ++a) {
      // The filaments' wavenumber in velocity. Its product with the velocity that the last pulse gives is about the
      // echo's amplitude over the first wave's.
      const double filament_wavenumber = wavenumber(a) * delay;
      Parameter resolution{Parameter::Kind::resolution, s, a};
      if (filament_wavenumber * velocity_gain < 0.1 * std::sqrt(request_.accuracy) || !is_open(resolution))
        continue;
      for (Basis basis = basis_of(model, s, a);
           0.75 * std::sqrt(2.0 * basis.modes) / basis.scale < filament_wavenumber && basis.modes < 4096;
           basis = basis_of(model, s, a)) {
        refine(model, resolution, 1.25);
      }
    }
  }
}

}  // namespace vlaskew::accuracy
