// While a plasma is linear its field is a sum of a few exponentials, and every window of its history gives the same
// leading one. Transients, trapping and recurrence all make neighbouring windows disagree.
#include "theory/fit.hpp"

#include <algorithm>
#include <cmath>

#include "theory/fit_exponentials.hpp"
#include "theory/lapack.hpp"

namespace vlaskew {
namespace {

using Series = std::vector<Complex>;

constexpr int fewest_samples = 12;  // in a window
constexpr int usual_samples = 48;
constexpr int samples_for_harmonics = 120;  // where gyration adds a wave at each multiple of its frequency
constexpr double least_share = 0.1;         // of a wave that counts
constexpr double good_enough = 0.002;       // disagreement between windows, relative to the growth rate
constexpr double acceptable = 0.03;

// The history up to a shorter last step, or up to a value that is not finite.
Series evenly_spaced(const std::vector<double>& time, const Series& field) {
  Series result;
  for (std::size_t i = 0; i < std::min(time.size(), field.size()) && std::isfinite(std::norm(field[i])); ++i) {
    if (i >= 2 && !(std::abs((time[i] - time[i - 1]) / (time[1] - time[0]) - 1) < 1e-6)) break;
    result.push_back(field[i]);
  }
  return result;
}

// The largest stride that still leaves about six samples to a period.
int widest_stride(const Series& field, int first, int last) {
  double change = 0, size = 0;
  for (int i = first; i < last; ++i) {
    change += std::norm(field[i + 1] - field[i]);
    size += std::norm(field[i]);
  }
  return change > 0 ? static_cast<int>(std::clamp(std::sqrt(size / change), 1.0, 1e9)) : 0;
}

// The exponentials in one window, with exponents per sample of the history. Gives none if the window would have to
// be thinned out too much to resolve its oscillation.
std::vector<Exponential> fit_window(const Series& field, int first, int length, int most_samples) {
  const int stride = (length + most_samples - 1) / most_samples;
  if (stride > widest_stride(field, first, first + length - 1)) return {};
  Series samples;
  for (int i = first; i < first + length; i += stride) samples.push_back(field[i]);
  std::vector<Exponential> terms = fit_exponentials(samples);
  for (Exponential& term : terms) term.exponent /= stride;
  return terms;
}

// Whether they are the same wave, travelling in opposite directions.
bool are_mirror_images(Complex one, Complex other) {
  return std::abs(one - std::conj(other)) <= 1e-3 * std::abs(one) + 0.02 * std::abs(one.real());
}

// The least damped wave. Of equally damped ones it is the strongest, with both directions together; and of a pair
// that travels both ways, exp(-i omega t) with the higher frequency.
std::optional<Complex> leading(const std::vector<Exponential>& terms, int length) {
  const auto power_both_ways = [&](Complex exponent) {
    double power = 0;
    for (const Exponential& term : terms) {
      if (term.exponent == exponent || are_mirror_images(exponent, term.exponent)) power += term.share * term.share;
    }
    return power;
  };
  const auto beats = [&](Complex one, Complex other) {
    if (are_mirror_images(one, other)) return one.imag() < other.imag();
    const bool are_steady = std::max(std::abs(one.real()), std::abs(other.real())) * length < 0.01;
    const double margin = 0.02 * std::abs(one.real()) + 1e-5 * std::abs(one);
    if (!are_steady && std::abs(one.real() - other.real()) > margin) return one.real() > other.real();
    const double ratio = power_both_ways(one) / power_both_ways(other);
    return std::abs(ratio - 1) > 0.1 ? ratio > 1 : one.imag() < other.imag();
  };
  std::optional<Complex> best;
  for (const auto& [exponent, share] : terms) {
    if (share >= least_share && (!best || beats(exponent, *best))) best = exponent;
  }
  return best;
}

/// What the disagreement between windows is measured against.
double scale_of(Complex exponent, double least) {
  return std::max({std::abs(exponent.real()), 1e-3 * std::abs(exponent), least});
}

/// What a search for a wave lets pass.
struct Leniency {
  double least_scale = 0;     ///< for `scale_of`
  bool skips_steady = false;  ///< whether a part that never changes may stand beside the wave
};

struct Estimate {
  Complex exponent;
  double disagreement = HUGE_VAL;
  int first = 0, last = 0;  ///< the samples that its windows cover
};

// From three windows that each start a quarter of their length after the one before.
Estimate estimate(const Series& field, int first, int length, const Leniency& leniency, int most_samples) {
  const int offset = length / 4;
  std::vector<Exponential> terms = fit_window(field, first + offset, length, most_samples);
  for (Exponential& term : terms) {
    if (leniency.skips_steady && std::abs(term.exponent) * length < 0.05) term.share = 0;
  }
  const std::optional<Complex> middle = leading(terms, length);
  if (!middle) return {};
  const double scale = scale_of(*middle, leniency.least_scale);
  // A window that shows hardly any change cannot tell an exponential from any other smooth curve.
  if (!(std::abs(*middle) * length >= (leniency.skips_steady ? 6 : 0.3))) return {};
  double worst = 0;
  for (const int start : {first, first + 2 * offset}) {
    double closest = HUGE_VAL;
    for (const Exponential& term : fit_window(field, start, length, most_samples)) {
      closest = std::min(closest, std::abs(term.exponent - *middle) / scale);
    }
    worst = std::max(worst, closest);
    if (worst > acceptable) return {};
  }
  return {*middle, worst, first, first + 2 * offset + length - 1};
}

// A good estimate stands, unless another wave that was too weak to see at first outlasts it.
bool supersedes(const Estimate& later, const Estimate& earlier) {
  const double frequency = std::abs(earlier.exponent.imag());
  const bool other_wave = std::abs(std::abs(later.exponent.imag()) - frequency) > 0.2 * std::abs(earlier.exponent);
  if (other_wave && earlier.disagreement <= acceptable) {
    return later.exponent.real() > earlier.exponent.real() && later.disagreement <= 5 * good_enough;
  }
  return earlier.disagreement > good_enough && later.disagreement < earlier.disagreement;
}

// The initial transient biases the first good estimate of a growing wave, but soon fades beside that wave. So a
// later estimate of the same wave replaces it if its windows agree much better.
bool sharpens(const Estimate& later, const Estimate& earlier) {
  return later.disagreement < earlier.disagreement / 5 &&
         std::abs(later.exponent - earlier.exponent) < acceptable * earlier.exponent.real();
}

bool is_weaker(Complex one, Complex other) { return std::norm(one) < std::norm(other); }

// Many waves that beat can pass roughly for a damped one, over less than a period and less than an e-fold. They
// later regain the size that they had then.
bool is_false_damping(const Estimate& estimate, const Series& field) {
  const Complex change = estimate.exponent * static_cast<double>(estimate.last - estimate.first);
  const auto first = field.begin() + estimate.first, last = field.begin() + estimate.last;
  return estimate.disagreement > good_enough && std::abs(change.imag()) < 6 && change.real() > -1 &&
         change.real() < 0 &&
         is_weaker(*std::max_element(first, last, is_weaker), *std::max_element(last, field.end(), is_weaker));
}

// A component that starts from zero rises steadily at first, which can pass for an exponential over an e-fold
// or so. Far below the peak, at which the history ends, a true wave has room for more.
bool is_growth(const Estimate& estimate, const Series& field) {
  const double rate = estimate.exponent.real();
  return rate > 0 && (rate * (estimate.last - estimate.first) > 2 ||
                      std::abs(field[estimate.last]) > 0.01 * std::abs(field.back()));
}

// Mirrored, a backward run has the signs of theory. Returns the direction of time that it had.
double run_forward(WaveHistory& history) {
  if (history.time.size() < 2 || history.time[1] > history.time[0]) return 1;
  for (double& value : history.time) value = -value;
  for (Complex& value : history.amplitude) value = std::conj(value);
  return -1;
}

std::optional<LinearPhase> search_windows(const WaveHistory& history, double recurrence, const Leniency& leniency) {
  const std::vector<double>& time = history.time;
  Series field = evenly_spaced(time, history.amplitude);
  if (field.size() < fewest_samples || time[1] == time[0]) return {};
  const double interval = time[1] - time[0];

  // A field that ends up far above its start is unstable: its linear phase is one of growth, before the peak.
  const auto peak = std::max_element(field.begin(), field.end(), is_weaker);
  const double initial = std::abs(*std::max_element(field.begin(), field.begin() + field.size() / 8, is_weaker));
  const bool unstable = std::abs(*peak) > 3 * initial;
  if (unstable) field.erase(peak + 1, field.end());

  const int count = static_cast<int>(field.size());
  const int period = static_cast<int>(std::min<double>(recurrence / std::abs(interval), count));
  // A wave that grows for long is fitted after the first gyro-period. Any other is fitted over whole periods.
  const int earliest = unstable && count > 3 * period ? period : 0;
  const int shortest = unstable ? fewest_samples : std::max(fewest_samples, period);
  // Early stretches come first, since nonlinear effects only build up.
  Estimate best;
  bool settled = false;
  for (int end = std::min(count, 3 * fewest_samples / 2);; end = std::min(count, end + end / 8 + 1)) {
    for (const double covered : {1.0, 0.85, 0.7, 0.5}) {
      const int length = static_cast<int>(covered * (end - earliest) / 1.5);
      if (length < shortest) continue;
      const Estimate candidate = estimate(field, end - length - 2 * (length / 4), length, leniency,
                                          period > 0 ? samples_for_harmonics : usual_samples);
      if (unstable && !is_growth(candidate, field)) continue;
      if (settled ? sharpens(candidate, best) : supersedes(candidate, best)) best = candidate;
    }
    settled = unstable && best.disagreement <= good_enough;
    if (end == count || (unstable && best.disagreement <= good_enough / 50)) break;
  }
  if (best.disagreement > acceptable || is_false_damping(best, field)) return {};

  const Complex rate = best.exponent / interval;
  const bool stands = std::abs(rate.imag()) <= std::max(best.disagreement, 1e-9) * std::abs(rate.real());
  return LinearPhase{{rate.real(), stands ? 0 : -rate.imag()},
                     time[best.first],
                     time[best.last],
                     best.disagreement * scale_of(best.exponent, leniency.least_scale) / std::abs(interval)};
}

// A wave that hardly grows or fades within the run has a frequency, even if its small rate is not steady. That rate
// then counts against one over the duration. Across a magnetic field, much of a perturbation may stay at rest, in
// a balance of pressures.
std::optional<LinearPhase> linear_phase_of(const WaveHistory& history, double recurrence) {
  if (std::optional<LinearPhase> phase = search_windows(history, recurrence, {})) return phase;
  for (const bool skips_steady : {false, true}) {
    const std::optional<LinearPhase> phase =
        search_windows(history, recurrence, {1 / static_cast<double>(history.time.size()), skips_steady});
    if (phase && std::abs(phase->fit.frequency * (phase->end - phase->begin)) > 6) return phase;
  }
  return std::nullopt;
}

std::optional<Fit> fit_of(const std::optional<LinearPhase>& phase) {
  return phase ? std::optional(phase->fit) : std::nullopt;
}

}  // namespace

void WaveHistory::drop_first(std::size_t count) {
  const auto dropped = static_cast<std::ptrdiff_t>(std::min({count, time.size(), amplitude.size()}));
  time.erase(time.begin(), time.begin() + dropped);
  amplitude.erase(amplitude.begin(), amplitude.begin() + dropped);
}

std::optional<LinearPhase> find_linear_phase(WaveHistory history, double recurrence) {
  const double direction = run_forward(history);
  std::optional<LinearPhase> phase = linear_phase_of(history, recurrence);
  if (!phase) return {};
  phase->begin *= direction;
  phase->end *= direction;
  return phase;
}

std::optional<Fit> fit_near(WaveHistory history, const Fit& guess) {
  run_forward(history);
  const Series field = evenly_spaced(history.time, history.amplitude);
  if (field.size() < fewest_samples) return {};
  const auto distance = [&](const Fit& fit) {
    return std::hypot(fit.growth_rate - guess.growth_rate, std::abs(fit.frequency) - std::abs(guess.frequency));
  };
  std::optional<Fit> best;
  for (const Exponential& term : fit_window(field, 0, static_cast<int>(field.size()), samples_for_harmonics)) {
    const Complex rate = term.exponent / (history.time[1] - history.time[0]);
    const Fit fit{rate.real(), std::copysign(rate.imag(), guess.frequency)};
    if (term.share > least_share / 10 && (!best || distance(fit) < distance(*best))) best = fit;
  }
  return best;
}

std::optional<Fit> fit_linear_phase(const std::vector<double>& time, const Series& field_mode) {
  return fit_of(linear_phase_of({time, field_mode}, 0));
}

std::optional<Fit> fit_run(std::vector<double> time, Series field_mode) {
  return fit_of(find_linear_phase({std::move(time), std::move(field_mode)}));
}

}  // namespace vlaskew
