// Compares the histories of trial runs, and sums the partial errors that this gives.
#include "app/accuracy/comparison.hpp"

#include <cmath>
#include <complex>

#include "app/recording/fitting.hpp"
#include "inspection/measures.hpp"
#include "support/constants.hpp"

namespace vlaskew::accuracy {

Comparison::Comparison(const TrialHistory& base, const Model* model)
    : base_(base),
      signal_(base.has_field() || !base.has_density_variation() ? &TrialHistory::field_energy
                                                                : &TrialHistory::density_variance),
      peak_(input::largest_size(base.*signal_)) {
  if (model != nullptr && signal_ == &TrialHistory::field_energy && !base.wave.empty())
    find_rate_sensitivity(*model);
}

// A damped wave soon lies far below its peak, where an error that is small against the peak can still spoil its
// rate. A growing wave needs no such care: an error in its rate shows at its peak.
void Comparison::find_rate_sensitivity(const Model& model) {
  std::vector<std::complex<double>> amplitudes;
  for (std::size_t i = 0; i < base_.wave.size(); i += 2) amplitudes.emplace_back(base_.wave[i], base_.wave[i + 1]);
  const std::optional<Fit> fit = fit_free_wave(model, base_.time, amplitudes);
  const double duration = std::abs(base_.time.back() - base_.time.front());
  if (!fit || 2 * fit->growth_rate * duration > -0.1) return;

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
    const double level = std::max({envelope[i - std::min(i, lag)], faintest * peak_, 1e4 * base_.energy_noise[0]});
    rate_sensitivity_.push_back(level * std::max(std::log(peak_ / level), least_logarithm));
  }
}

PartialError Comparison::error_against(const TrialHistory& other, double factor) const {
  const std::vector<double>&ours = base_.*signal_, &theirs = other.*signal_;
  // The other run's peak counts too, since the base may have missed the signal altogether; but not if that run
  // failed, when its peak is only a blow-up. A signal near round-off is not asked to be accurate.
  const double noise = signal_ == &TrialHistory::field_energy ? base_.energy_noise[0] : squared_round_off;
  const double peak = std::max({peak_, other.failure ? 0.0 : input::largest_size(theirs), 1e10 * noise});
  const double start = base_.time.front(), slack = 1e-9 * std::abs(base_.time.back() - start);
  PartialError error;
  double largest = 0;
  for (std::size_t i = 0, j = 0; i < ours.size(); ++i) {
    const double elapsed = std::abs(base_.time[i] - start);
    while (j < theirs.size() && std::abs(other.time[j] - start) < elapsed - slack) ++j;
    if (j == theirs.size()) {
      largest = std::max(largest, 1.0);
    } else if (std::abs(other.time[j] - base_.time[i]) <= slack && peak > 0) {
      const double difference = factor * std::abs(ours[i] - theirs[j]);
      largest = std::max(largest, std::min(difference / peak, 1.0));
      if (!rate_sensitivity_.empty())
        error.of_rate = std::max(error.of_rate, std::min(difference / rate_sensitivity_[i], 1.0));
    }
    error.history.push_back(largest);
  }
  return error;
}

ErrorEstimate sum_of_errors(const std::vector<const PartialError*>& parts, const std::vector<double>& time,
                            double accuracy) {
  ErrorEstimate estimate{0, accuracy, time.front()};
  for (std::size_t i = 0; i < time.size(); ++i) {
    estimate.error = 0;
    // A part that was measured in an earlier round may have another number of steps.
    for (const PartialError* part : parts)
      estimate.error += safety_factor * part->history[((i + 1) * part->history.size() - 1) / time.size()];
    if (estimate.error <= accuracy) estimate.holds_until = time[i];
  }
  return estimate;
}

}  // namespace vlaskew::accuracy
