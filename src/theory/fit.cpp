// While a plasma is linear its field is a sum of a few exponentials, and every window of its history gives the same
// leading one. Transients, trapping and recurrence all make neighbouring windows disagree.
#include <algorithm>
#include <cmath>

#include "theory/fit_exponentials.hpp"
#include "theory/lapack.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {
namespace {

using Series = std::vector<Complex>;

constexpr int fewest_samples = 12;  // in a window
constexpr int most_samples = 48;
constexpr double least_share = 0.1;    // of a wave that counts
constexpr double good_enough = 0.002;  // disagreement between windows, relative to the growth rate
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
std::vector<Exponential> fit_window(const Series& field, int first, int length) {
  const int stride = (length + most_samples - 1) / most_samples;
  if (stride > widest_stride(field, first, first + length - 1)) return {};
  Series samples;
  for (int i = first; i < first + length; i += stride) samples.push_back(field[i]);
  std::vector<Exponential> terms = fit_exponentials(samples);
  for (Exponential& term : terms) term.exponent /= stride;
  return terms;
}

// The least damped wave. Of a pair that travels both ways, exp(-i omega t) with the higher frequency.
std::optional<Complex> leading(const std::vector<Exponential>& terms) {
  std::optional<Complex> best;
  for (const auto& [exponent, share] : terms) {
    if (!(share >= least_share)) continue;
    const double margin = 0.02 * std::abs(exponent.real()) + 1e-5 * std::abs(exponent);
    const bool tied = best && std::abs(exponent.real() - best->real()) <= margin;
    if (!best || (tied ? exponent.imag() < best->imag() : exponent.real() > best->real())) best = exponent;
  }
  return best;
}

struct Estimate {
  Complex exponent;
  double disagreement = HUGE_VAL;
};

// From three windows that each start a quarter of their length after the one before.
Estimate estimate(const Series& field, int first, int length) {
  const int offset = length / 4;
  const std::optional<Complex> middle = leading(fit_window(field, first + offset, length));
  if (!middle) return {};
  const double scale = std::max(std::abs(middle->real()), 1e-3 * std::abs(*middle));
  // A window that shows hardly any change cannot tell an exponential from any other smooth curve.
  if (!(std::abs(*middle) * length >= 0.3)) return {};
  double worst = 0;
  for (const int start : {first, first + 2 * offset}) {
    double closest = HUGE_VAL;
    for (const Exponential& term : fit_window(field, start, length)) {
      closest = std::min(closest, std::abs(term.exponent - *middle) / scale);
    }
    worst = std::max(worst, closest);
    if (worst > acceptable) return {};
  }
  return {*middle, worst};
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

}  // namespace

std::optional<Fit> fit_linear_phase(const std::vector<double>& time, const Series& field_mode) {
  Series field = evenly_spaced(time, field_mode);
  if (field.size() < fewest_samples || time[1] == time[0]) return {};

  // A field that ends up far above its start is unstable: its linear phase is one of growth, before the peak.
  const auto smaller = [](Complex one, Complex other) { return std::norm(one) < std::norm(other); };
  const auto peak = std::max_element(field.begin(), field.end(), smaller);
  const double initial = std::abs(*std::max_element(field.begin(), field.begin() + field.size() / 8, smaller));
  const bool unstable = std::abs(*peak) > 3 * initial;
  if (unstable) field.erase(peak + 1, field.end());

  // Early stretches come first, since nonlinear effects only build up.
  const int count = static_cast<int>(field.size());
  Estimate best;
  bool settled = false;
  for (int end = std::min(count, 3 * fewest_samples / 2);; end = std::min(count, end + end / 8 + 1)) {
    for (const double covered : {1.0, 0.85, 0.7, 0.5}) {
      const int length = static_cast<int>(covered * end / 1.5);
      if (length < fewest_samples) continue;
      const Estimate candidate = estimate(field, end - length - 2 * (length / 4), length);
      if (unstable && !(candidate.exponent.real() > 0)) continue;
      if (settled ? sharpens(candidate, best) : supersedes(candidate, best)) best = candidate;
    }
    settled = unstable && best.disagreement <= good_enough;
    if (end == count || (unstable && best.disagreement <= good_enough / 50)) break;
  }
  if (best.disagreement > acceptable) return {};

  const Complex rate = best.exponent / (time[1] - time[0]);
  const bool stands = std::abs(rate.imag()) <= std::max(best.disagreement, 1e-9) * std::abs(rate.real());
  return Fit{rate.real(), stands ? 0 : -rate.imag()};
}

std::optional<Fit> fit_run(std::vector<double> time, Series field_mode) {
  if (time.size() > 1 && time[1] < time[0]) {
    // Mirrored, a backward run has the signs of theory.
    for (double& value : time) value = -value;
    for (Complex& value : field_mode) value = std::conj(value);
  }
  return fit_linear_phase(time, field_mode);
}

}  // namespace vlaskew
