// Compares the histories of trial runs, and sums the partial errors that this gives.
#include "app/accuracy/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "app/recording/fitting.hpp"
#include "basis/resample.hpp"
#include "inspection/measures.hpp"
#include "model/named_wave.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"

namespace vlaskew::accuracy {

namespace {

/// An energy that is this many times its round-off is held to the request.
constexpr double above_noise = 1e4;

/// For each of `ours`, the index of the same time among `theirs`. It is `not_shared` where they pass over it, and
/// their count where they end before it.
constexpr std::size_t not_shared = SIZE_MAX;
std::vector<std::size_t> same_times(const std::vector<double>& ours, const std::vector<double>& theirs) {
  std::vector<std::size_t> indices;
  indices.reserve(ours.size());
  std::size_t j = 0;
  for (const double time : ours) {
    const double start = ours.front(), slack = 1e-9 * std::abs(ours.back() - start);
    while (j < theirs.size() && std::abs(theirs[j] - start) < std::abs(time - start) - slack) ++j;
    indices.push_back(j == theirs.size() || std::abs(theirs[j] - time) <= slack ? j : not_shared);
  }
  return indices;
}

bool is_field_component(const output::Quantity& quantity) {
  return is_energy_of_field(quantity) && quantity.name != "field_energy";
}

/// The frequency and the rate each count against themselves, or against one over the duration if that is more.
double relative_change(const Fit& change, const Fit& fit, const Model& model) {
  const double least = 1 / std::abs(model.duration());
  return std::max(std::abs(change.growth_rate) / std::max(std::abs(fit.growth_rate), least),
                  std::abs(change.frequency) / std::max(std::abs(fit.frequency), least));
}

std::vector<Axis> grid_of(const TrialHistory& run, const Model& model) {
  std::vector<Axis> axes = model.space.axes;
  for (std::size_t a = 0; a < axes.size(); ++a) axes[a].points = static_cast<int>(run.points.at(a));
  return axes;
}

double sum_of_parts(const std::vector<const PartialError*>& parts, std::size_t quantity) {
  double sum = 0;
  for (const PartialError* part : parts) sum += safety_factor * part->of_quantities.at(quantity);
  return sum;
}

}  // namespace

Comparison::Comparison(const TrialHistory& base, const Model& model, bool with_rate)
    : base_(base),
      model_(model),
      quantities_(model),
      signal_(base.has_field() || !base.has_density_variation() ? &TrialHistory::field_energy
                                                                : &TrialHistory::density_variance),
      peak_(input::largest_size(base.*signal_)),
      wave_(asks_for_wave(model) && !base.wave.empty() ? fit_free_wave(model, base.wave_history()) : std::nullopt),
      follows_signal_(quantities_.requires_field_energy || (asks_for_wave(model) && !wave_)) {
  if (with_rate && quantities_.requires_field_energy && signal_ == &TrialHistory::field_energy &&
      !base.wave.empty())
    find_rate_sensitivity();
}

double Comparison::least_peak(std::size_t quantity) const {
  const output::Quantity& own = quantities_.all[quantity];
  if (is_energy_of_field(own)) return above_noise * base_.energy_noise[0];
  // In normalised units, the others are differences of terms that are about as large as 1, or the energy density.
  double volume = 1, energy = 0;
  for (const Axis& axis : model_.space.axes) volume *= axis.length;
  for (std::size_t q = 0; q < quantities_.all.size(); ++q) {
    if (quantities_.all[q].name == "kinetic_energy") energy = input::largest_size(base_.samples[q]);
  }
  return 1e-11 * std::max(volume, energy) / (own.variable.is_map ? volume : 1);
}

std::string Comparison::lack_of_signal() const {
  if (wave_ || (follows_signal_ && base_.has_signal())) return {};
  for (const std::size_t q : quantities_.required) {
    const std::vector<double>& values = base_.samples[q];
    const double least = std::max(least_peak(q), 1e-9 * input::largest_size(values));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (std::abs(values[i] - values[i % quantities_.all[q].count]) > least) return {};
    }
  }
  return (quantities_.required.empty() ? "neither the field nor any density varies"
                                       : "there is no change in " + joined(model_.accuracy_of)) +
         ", so comparing runs shows nothing about the settings";
}

// A damped wave soon lies far below its peak, where an error that is small against the peak can still spoil its
// rate. A growing wave needs no such care: an error in its rate shows at its peak.
void Comparison::find_rate_sensitivity() {
  const std::optional<LinearPhase> phase = fit_free_wave(model_, base_.wave_history());
  const Fit* const fit = phase ? &phase->fit : nullptr;
  const double duration = std::abs(base_.time.back() - base_.time.front());
  if (fit == nullptr || 2 * fit->growth_rate * duration > -0.1) return;

  // For an energy W = peak exp(2 gamma t), a relative error e in gamma changes W by e W ln(peak / W). The energy
  // oscillates, so W is its envelope: the largest value from one period ago to the end of the run.
  const std::size_t count = base_.time.size();
  const double period = fit->frequency != 0 ? std::min(pi / std::abs(fit->frequency), duration) : 0;
  const auto lag = static_cast<std::size_t>(std::ceil(period / duration * static_cast<double>(count)));
  std::vector<double> envelope = base_.field_energy;
  for (std::size_t i = count - 1; i-- > 0;) envelope[i] = std::max(envelope[i], envelope[i + 1]);
  const double least_logarithm = std::clamp(-2 * fit->growth_rate * duration, 0.2, 1.0);
  // The wave is followed down to this share of its peak. Below the square of the densities' variance, its own
  // harmonics and echoes are larger than what is left of it.
  const double faintest = std::clamp(std::pow(input::largest_size(base_.density_variance), 2), 1e-10, 1.0);
  for (std::size_t i = 0; i < count; ++i) {
    const double level =
        std::max({envelope[i - std::min(i, lag)], faintest * peak_, above_noise * base_.energy_noise[0]});
    rate_sensitivity_.push_back(level * std::max(std::log(peak_ / level), least_logarithm));
  }
}

PartialError Comparison::signal_error(const TrialHistory& other, double factor) const {
  const std::vector<double>&ours = base_.*signal_, &theirs = other.*signal_;
  // The other run's peak counts too, since the base may have missed the signal altogether; but not if that run
  // failed, when its peak is only a blow-up. A signal near round-off is not asked to be accurate.
  const double noise = signal_ == &TrialHistory::field_energy ? base_.energy_noise[0] : squared_round_off;
  const double peak = std::max({peak_, other.failure ? 0.0 : input::largest_size(theirs), above_noise * noise});
  const std::vector<std::size_t> indices = same_times(base_.time, other.time);
  PartialError error;
  double largest = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    const std::size_t j = indices[i];
    if (j == theirs.size()) {
      largest = std::max(largest, 1.0);
    } else if (j != not_shared && peak > 0) {
      const double difference = factor * std::abs(ours[i] - theirs[j]);
      largest = std::max(largest, std::min(difference / peak, 1.0));
      if (!rate_sensitivity_.empty())
        error.of_rate = std::max(error.of_rate, std::min(difference / rate_sensitivity_[i], 1.0));
    }
    error.history.push_back(largest);
  }
  return error;
}

double Comparison::uncertainty_of_fit() const {
  return wave_ ? relative_change({wave_->uncertainty, wave_->fit.frequency != 0 ? wave_->uncertainty : 0},
                                 wave_->fit, model_)
               : 0;
}

// Both runs are fitted at the same times, so that what a fit makes of a transient drops out of their difference.
double Comparison::wave_error(const TrialHistory& other, double factor) const {
  const LinearPhase& phase = wave_.value();
  const WaveHistory ours = base_.wave_history(), theirs = other.wave_history();
  const std::vector<std::size_t> indices = same_times(ours.time, theirs.time);
  WaveHistory own_part, their_part;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if ((ours.time[i] - phase.begin) * (ours.time[i] - phase.end) > 0 || indices[i] == not_shared) continue;
    if (indices[i] >= theirs.amplitude.size()) return 1;
    own_part.time.push_back(ours.time[i]);
    own_part.amplitude.push_back(ours.amplitude[i]);
    their_part.amplitude.push_back(theirs.amplitude[indices[i]]);
  }
  their_part.time = own_part.time;
  std::optional<Fit> own = fit_near(own_part, phase.fit), their = fit_near(their_part, phase.fit);
  if (!own || !their) {
    const std::optional<LinearPhase> apart = fit_free_wave(model_, theirs);
    if (!apart) return 1;
    own = phase.fit;
    their = apart->fit;
  }
  const Fit change{their->growth_rate - own->growth_rate, their->frequency - own->frequency};
  return std::min(factor * relative_change(change, phase.fit, model_), 1.0);
}

std::vector<double> Comparison::quantity_errors(std::size_t quantity, const TrialHistory& other,
                                                double factor) const {
  std::vector<double> errors(base_.sample_time.size(), 1.0);
  if (other.samples.empty()) return errors;
  const output::Quantity& own = quantities_.all[quantity];
  const std::vector<double>& ours = base_.samples[quantity];
  const std::vector<double> theirs = own.variable.is_map
                                         ? on_other_grid(other.samples[quantity], grid_of(other, model_),
                                                         grid_of(base_, model_), ShortWaves::sampled)
                                         : other.samples[quantity];
  const double peak = std::max(
      {input::largest_size(ours), other.failure ? 0.0 : input::largest_size(theirs), least_peak(quantity)});
  const std::vector<std::size_t> indices = same_times(base_.sample_time, other.sample_time);
  for (std::size_t i = 0; i < errors.size() && indices[i] != other.sample_time.size(); ++i) {
    double difference = 0;
    for (std::size_t k = 0; k < own.count && indices[i] != not_shared; ++k)
      difference = std::max(difference, std::abs(ours[i * own.count + k] - theirs[indices[i] * own.count + k]));
    errors[i] = difference > 0 ? std::min(factor * difference / peak, 1.0) : 0;
  }
  return errors;
}

PartialError Comparison::error_against(const TrialHistory& other, double factor) const {
  PartialError error = signal_error(other, factor);
  const double of_signal = error.of_signal();
  if (!follows_signal_) error.history.assign(error.history.size(), 0);
  if (wave_) error.history[0] = std::max(error.history[0], wave_error(other, factor));
  const std::vector<std::size_t> steps = same_times(base_.sample_time, base_.time);
  for (std::size_t q = 0; q < quantities_.all.size(); ++q) {
    const std::vector<double> errors = quantity_errors(q, other, factor);
    const bool is_signal = quantities_.all[q].name == "field_energy" && signal_ == &TrialHistory::field_energy;
    error.of_quantities.push_back(is_signal ? of_signal : input::largest_size(errors));
    if (std::count(quantities_.required.begin(), quantities_.required.end(), q) == 0) continue;
    // An error may have arisen at any time since the sample before.
    for (std::size_t i = 0; i < errors.size(); ++i) {
      double& entry = error.history[i == 0 ? 0 : steps[i - 1] + 1];
      entry = std::max(entry, errors[i]);
    }
  }
  for (std::size_t i = 1; i < error.history.size(); ++i)
    error.history[i] = std::max(error.history[i], error.history[i - 1]);
  return error;
}

PartialError Comparison::error_without(const FastWaves& waves) const {
  const auto share = [](double change, double peak) { return change > 0 ? std::min(change / peak, 1.0) : 0; };
  const auto share_of_energy = [&](double change, double peak) { return share(2 * change, std::sqrt(peak)); };
  PartialError error;
  for (std::size_t q = 0; q < quantities_.all.size(); ++q) {
    const double peak = std::max(input::largest_size(base_.samples[q]), least_peak(q)),
                 change = waves.in_quantities[q];
    error.of_quantities.push_back(is_energy_of_field(quantities_.all[q]) ? share_of_energy(change, peak)
                                                                         : share(change, peak));
  }
  double largest =
      follows_signal_ ? share_of_energy(waves.in_field_energy, input::largest_size(base_.field_energy)) : 0;
  for (const std::size_t q : quantities_.required) largest = std::max(largest, error.of_quantities[q]);
  // They do not spoil the fit of a slow wave. But if they are the stronger, that is not the wave that was asked
  // for.
  // A heavy species' density hardly shows them, but the damped start takes them from that of the light one.
  const std::vector<double>& variance = base_.density_variance;
  const bool are_stronger = waves.in_wave > 0.5 * input::largest_size(base_.wave) ||
                            *std::max_element(variance.begin() + 1, variance.end()) < variance.front() / 4;
  if (asks_for_wave(model_) && are_stronger) largest = 1;
  error.history.assign(base_.time.size(), largest);
  return error;
}

std::optional<Notice> Comparison::check_grown_components(const std::vector<const PartialError*>& parts,
                                                         double accuracy) const {
  std::vector<std::string> findings, names = model_.accuracy_of;
  // Whoever asks only for the wave has said that the rest need not be followed.
  if (names.size() == 1 && asks_for_wave(model_)) return std::nullopt;
  if (names.empty()) names = {"field_energy"};
  for (std::size_t q = 0; q < quantities_.all.size(); ++q) {
    const std::vector<double>& energy = base_.samples[q];
    const double peak = input::largest_size(energy), error = sum_of_parts(parts, q);
    // A weaker one is most often what the square of a linear wave drives.
    const bool has_grown = peak > 100 * std::abs(energy.front()) && peak > std::max(1e-5 * peak_, least_peak(q));
    if (!is_field_component(quantities_.all[q]) || !has_grown || error <= accuracy ||
        std::count(quantities_.required.begin(), quantities_.required.end(), q) != 0) {
      continue;
    }
    names.push_back(quantities_.all[q].name);
    findings.push_back(fmt::format("{} has grown to {:.1e} of the field energy, and its estimated error is {:.1e}",
                                   names.back(), peak / peak_, error));
  }
  if (findings.empty()) return std::nullopt;
  for (std::string& name : names) name = toml_string(name);
  const std::string suggested = "[" + joined(names) + "]";
  return Notice{Notice::Kind::accuracy_missed, "accuracy_of",
                fmt::format("{}. If that matters, set accuracy_of = {}.", fmt::join(findings, "; "), suggested),
                suggested};
}

ErrorEstimate Comparison::estimate(const std::vector<const PartialError*>& parts, double accuracy) const {
  const std::vector<double>& time = base_.time;
  ErrorEstimate estimate{0, accuracy, time.front()};
  estimate.compared = !model_.accuracy_of.empty()              ? joined(model_.accuracy_of)
                      : signal_ == &TrialHistory::field_energy ? "field_energy"
                      : model_.space.has_walls()               ? "the densities' mean square"
                                                               : "density_variance";
  for (std::size_t q = 0; q < quantities_.all.size() && !quantities_.all[q].variable.is_map; ++q) {
    double& error = estimate.of_totals[quantities_.all[q].variable.name];
    error = std::max(error, sum_of_parts(parts, q));
  }
  for (std::size_t i = 0; i < time.size(); ++i) {
    estimate.error = uncertainty_of_fit();
    // A part that was measured in an earlier round may have another number of steps.
    for (const PartialError* part : parts)
      estimate.error += safety_factor * part->history[((i + 1) * part->history.size() - 1) / time.size()];
    if (estimate.error <= accuracy) estimate.holds_until = time[i];
  }
  return estimate;
}

}  // namespace vlaskew::accuracy
