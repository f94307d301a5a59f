// Reduces the maps of the field and the densities at one time to the entries of a `TrialHistory`, and saves one.
#include "app/accuracy/trial_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "inspection/measures.hpp"
#include "support/constants.hpp"
#include "support/serialisation.hpp"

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

constexpr std::pair<const char*, std::vector<double> TrialHistory::*> history_arrays[] = {
    {"time", &TrialHistory::time},
    {"energy", &TrialHistory::field_energy},
    {"density_variance", &TrialHistory::density_variance},
    {"wave", &TrialHistory::wave},
    {"spectra", &TrialHistory::spectra},
    {"sample_time", &TrialHistory::sample_time},
    {"points", &TrialHistory::points},
    {"noise", &TrialHistory::energy_noise},
    {"ranges", &TrialHistory::tracer_ranges}};

std::string samples_name(std::size_t quantity) { return fmt::format("samples_{}", quantity); }
std::string warning_name(std::size_t index) { return fmt::format("warning_{}", index); }

std::string text_of(const std::vector<double>& bytes) {
  std::string text;
  for (const double byte : bytes) text += static_cast<char>(byte);
  return text;
}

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
  if (model.is_hybrid()) squares = 0;  // its E holds no energy
  for (std::size_t first = 0; first < maps.magnetic.size(); first += count)
    squares += std::pow(model.field.light_speed, 2) * MeanAndVariance(&maps.magnetic[first], count).variance;
  double variance = 0, field_source = 0;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const MeanAndVariance density(&maps.density[s * count], count);
    // A species that comes and goes has no mean to measure it against.
    const bool changes = model.space.has_walls() || model.species[s].source;
    variance += changes ? density.variance + (model.space.has_walls() ? density.mean * density.mean : 0)
                        : density.variance / (density.mean * density.mean);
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

WaveHistory TrialHistory::wave_history() const {
  WaveHistory history{time, {}};
  for (std::size_t i = 0; i < wave.size(); i += 2) history.amplitude.emplace_back(wave[i], wave[i + 1]);
  return history;
}

void store_history(const TrialHistory& history, const std::string& prefix, Checkpoint& arrays) {
  for (const auto& [name, member] : history_arrays) arrays[prefix + name] = history.*member;
  for (std::size_t q = 0; q < history.samples.size(); ++q) arrays[prefix + samples_name(q)] = history.samples[q];
  const std::string failure = history.failure ? serialise(*history.failure) : "";
  arrays[prefix + "failure_notice"].assign(failure.begin(), failure.end());
  for (std::size_t w = 0; w < history.warnings.size(); ++w) {
    const std::string text = serialise(history.warnings[w]);
    arrays[prefix + warning_name(w)].assign(text.begin(), text.end());
  }
}

Checkpoint arrays_under(const Checkpoint& arrays, const std::string& prefix) {
  Checkpoint found;
  for (auto entry = arrays.lower_bound(prefix); entry != arrays.end() && entry->first.rfind(prefix, 0) == 0;
       ++entry)
    found[entry->first.substr(prefix.size())] = entry->second;
  return found;
}

TrialHistory history_from(Checkpoint arrays) {
  TrialHistory history;
  for (const auto& [name, member] : history_arrays) history.*member = std::move(arrays[name]);
  for (std::size_t q = 0; arrays.count(samples_name(q)) != 0; ++q)
    history.samples.push_back(std::move(arrays[samples_name(q)]));
  for (std::size_t w = 0; arrays.count(warning_name(w)) != 0; ++w)
    history.warnings.push_back(deserialise_notice(text_of(arrays[warning_name(w)])));
  const std::string failure = text_of(arrays["failure_notice"]);
  if (!failure.empty()) history.failure = deserialise_notice(failure);
  return history;
}

}  // namespace vlaskew::accuracy
