// Reduces the maps of the field and the densities at one time to the entries of a `TrialHistory`.
#include "app/accuracy/trial_history.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "inspection/measures.hpp"
#include "support/constants.hpp"

namespace vlaskew::accuracy {
namespace {

struct MeanAndVariance {
  double mean = 0, variance = 0;

  MeanAndVariance(const double* values, std::size_t count) {
    const auto size = static_cast<double>(count);
    mean = std::accumulate(values, values + count, 0.0) / size;
    for (std::size_t j = 0; j < count; ++j) variance += (values[j] - mean) * (values[j] - mean) / size;
  }
};

}  // namespace

void TrialHistory::add(const Model& model, const std::optional<PerturbedWave>& perturbed, const FieldMaps& maps,
                       double now) {
  const std::vector<Axis>& axes = model.space.axes;
  const std::size_t count = model.space.point_count();
  double volume = 1, longest = 0;
  for (const Axis& axis : axes) {
    volume *= axis.length;
    longest = std::max(longest, axis.length);
  }
  double squares = std::inner_product(maps.electric.begin(), maps.electric.end(), maps.electric.begin(), 0.0) /
                   static_cast<double>(count);
  for (std::size_t first = 0; first < maps.magnetic.size(); first += count)
    squares += std::pow(model.field.light_speed, 2) * MeanAndVariance(&maps.magnetic[first], count).variance;
  double variance = 0, field_source = 0;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const MeanAndVariance density(&maps.density[s * count], count);
    variance += density.variance / (density.mean * density.mean);
    field_source += std::abs(model.coupling(model.species[s]) * density.mean);
  }
  // An error in the source gives the largest field at the longest wavelength.
  if (time.empty()) energy_noise = {squared_round_off * volume * std::pow(field_source * longest / (2 * pi), 2)};
  for (std::size_t a = points.size(); a < axes.size(); ++a) points.push_back(axes[a].points);
  time.push_back(now);
  field_energy.push_back(volume * squares / 2);
  density_variance.push_back(variance);
  if (!perturbed) return;
  const std::vector<double>& all = perturbed->variable == "density"          ? maps.density
                                   : perturbed->variable == "magnetic_field" ? maps.magnetic
                                                                             : maps.electric;
  const std::complex<double> amplitude = fourier_mode(axes, perturbed->mode, &all.at(perturbed->index * count));
  wave.insert(wave.end(), {amplitude.real(), amplitude.imag()});
}

bool TrialHistory::has_field() const { return input::largest_size(field_energy) > energy_noise.at(0); }

bool TrialHistory::has_density_variation() const {
  return input::largest_size(density_variance) > squared_round_off;
}

}  // namespace vlaskew::accuracy
