#include "app/accuracy/trace.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "app/recording/fitting.hpp"
#include "inspection/measures.hpp"
#include "support/constants.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::accuracy {
namespace {

/// Of a quantity squared: a thousand times the round-off of one operation.
constexpr double round_off = 1e-26;
/// How far below its peak a damped wave's energy is followed.
constexpr double faintest_share = 1e-10;

struct Spread {
  double mean = 0, variance = 0;

  Spread(const double* values, std::size_t count) {
    const auto size = static_cast<double>(count);
    mean = std::accumulate(values, values + count, 0.0) / size;
    for (std::size_t j = 0; j < count; ++j) variance += (values[j] - mean) * (values[j] - mean) / size;
  }
};

}  // namespace

void Trace::add(const Problem& problem, const std::optional<PerturbedWave>& perturbed, const FieldMaps& maps,
                double now) {
  const std::vector<Axis> axes = axes_of(problem.space);
  const std::size_t points = point_count(axes);
  double volume = 1, longest = 0;
  for (const Axis& axis : axes) {
    volume *= axis.length;
    longest = std::max(longest, axis.length);
  }
  double squares = std::inner_product(maps.electric.begin(), maps.electric.end(), maps.electric.begin(), 0.0) /
                   static_cast<double>(points);
  for (std::size_t first = 0; first < maps.magnetic.size(); first += points)
    squares += std::pow(problem.field.light_speed, 2) * Spread(&maps.magnetic[first], points).variance;
  double variance = 0, charge = 0;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const Spread density(&maps.density[s * points], points);
    variance += density.variance / (density.mean * density.mean);
    charge += std::abs(problem.species[s].charge * density.mean);
  }
  if (time.empty()) noise = {round_off * volume * std::pow(charge * longest / (2 * pi), 2)};
  time.push_back(now);
  energy.push_back(volume * squares / 2);
  ripple.push_back(variance);
  if (!perturbed) return;
  const std::vector<double>& all = perturbed->variable == "density"          ? maps.density
                                   : perturbed->variable == "magnetic_field" ? maps.magnetic
                                                                             : maps.electric;
  const std::complex<double> amplitude = fourier_mode(axes, perturbed->mode, &all.at(perturbed->index * points));
  wave.insert(wave.end(), {amplitude.real(), amplitude.imag()});
}

bool Trace::has_signal() const {
  return input::largest_size(energy) > noise.at(0) || input::largest_size(ripple) > round_off;
}

Comparison::Comparison(const Trace& base, const Problem* wave_of)
    : base_(base),
      signal_(input::largest_size(base.energy) > base.noise.at(0) || input::largest_size(base.ripple) <= round_off
                  ? &Trace::energy
                  : &Trace::ripple),
      peak_(input::largest_size(base.*signal_)) {
  if (wave_of == nullptr || signal_ != &Trace::energy || base.wave.empty()) return;
  std::vector<std::complex<double>> amplitudes;
  for (std::size_t i = 0; i < base.wave.size(); i += 2) amplitudes.emplace_back(base.wave[i], base.wave[i + 1]);
  const std::optional<Fit> fit = fit_free_wave(*wave_of, base.time, amplitudes);
  // Growth magnifies an error in its rate, so the peak shows that.
  const double duration = std::abs(base.time.back() - base.time.front());
  if (!fit || 2 * fit->growth_rate * duration > -0.1) return;

  // A wrong rate shows as W ln(peak / W). The envelope W is the most that is still to come, from a period ago.
  const std::size_t count = base.time.size();
  const double period = fit->frequency != 0 ? std::min(pi / std::abs(fit->frequency), duration) : 0;
  const auto lag = static_cast<std::size_t>(std::ceil(period / duration * static_cast<double>(count)));
  std::vector<double> envelope = base.energy;
  for (std::size_t i = count - 1; i-- > 0;) envelope[i] = std::max(envelope[i], envelope[i + 1]);
  const double least = std::clamp(-2 * fit->growth_rate * duration, 0.2, 1.0);
  // Below the square of its relative energy, a wave's own harmonics and echoes take over from its damping.
  const double share = std::clamp(std::pow(input::largest_size(base.ripple), 2), faintest_share, 1.0);
  for (std::size_t i = 0; i < count; ++i) {
    const double level = std::max({envelope[i - std::min(i, lag)], share * peak_, 1e4 * base.noise[0]});
    sensitivity_.push_back(level * std::max(std::log(peak_ / level), least));
  }
}

Departure Comparison::departure(const Trace& other, double weight) const {
  const std::vector<double>&ours = base_.*signal_, &theirs = other.*signal_;
  // A run that missed the signal altogether is wrong by all of it. One that has blown up has no peak to speak of.
  const double peak = std::max({peak_, other.failure.empty() ? input::largest_size(theirs) : 0.0,
                                signal_ == &Trace::energy ? 1e10 * base_.noise[0] : 1e10 * round_off});
  const double start = base_.time.front(), slack = 1e-9 * std::abs(base_.time.back() - start);
  Departure found;
  double largest = 0;
  for (std::size_t i = 0, j = 0; i < ours.size(); ++i) {
    const double elapsed = std::abs(base_.time[i] - start);
    while (j < theirs.size() && std::abs(other.time[j] - start) < elapsed - slack) ++j;
    if (j == theirs.size()) {
      largest = std::max(largest, 1.0);
    } else if (std::abs(other.time[j] - base_.time[i]) <= slack) {
      const double difference = weight * std::abs(ours[i] - theirs[j]);
      largest = std::max(largest, std::min(difference / peak, 1.0));
      if (!sensitivity_.empty()) found.rate = std::max(found.rate, std::min(difference / sensitivity_[i], 1.0));
    }
    found.history.push_back(largest);
  }
  return found;
}

}  // namespace vlaskew::accuracy
