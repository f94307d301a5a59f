#include "basis/grid.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include "support/constants.hpp"

namespace vlaskew {
namespace {

long double angle(std::int64_t numerator, std::int64_t denominator) {
  return 2 * precise_pi * static_cast<long double>(numerator % denominator) / static_cast<long double>(denominator);
}

}  // namespace

const std::vector<double>& central_weights(int order) {
  static const std::vector<double> by_reach[] = {{},
                                                 {1.0 / 2},
                                                 {2.0 / 3, -1.0 / 12},
                                                 {3.0 / 4, -3.0 / 20, 1.0 / 60},
                                                 {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280}};
  return by_reach[order / 2];
}

std::vector<double> inverse_taps_of(const std::array<long double, 4>& terms, int order) {
  constexpr int samples = 128;
  if (order <= 2) return {1.0};
  std::vector<long double> cosine(samples);
  for (int k = 0; k < samples; ++k) cosine[k] = std::cos(angle(k, samples));
  std::vector<double> taps;
  for (int offset = 0; offset <= 24; ++offset) {
    long double tap = 0;
    for (int k = 0; k < samples; ++k) {
      const long double z = (1 - cosine[k]) / 2;
      long double smoother = 0;
      for (int i = order / 2 - 1; i >= 0; --i) smoother = smoother * z + terms[i];
      tap += cosine[k * offset % samples] / (smoother * samples);
    }
    taps.push_back(static_cast<double>(tap));
  }
  while (std::abs(taps.back()) < 1e-18) taps.pop_back();
  return taps;
}

Grid::Grid(const Model::Space& space, int axis) : axis_(space.axes[axis]), order_(space.order) {
  points_ = galerkin() ? (3 * (axis_.points / 2) + 1 + 7) / 8 * 8 : axis_.points;
}

std::vector<double> Grid::weights() const {
  if (spectral()) {
    std::vector<double> weights;
    for (int offset = 1; 2 * offset < points_; ++offset) {
      const long double half = angle(offset, 2 * std::int64_t{points_});
      const long double size = precise_pi / axis_.length * (points_ % 2 == 0 ? std::cos(half) : 1) / std::sin(half);
      weights.push_back(static_cast<double>(offset % 2 != 0 ? size : -size));
    }
    return weights;
  }
  std::vector<double> weights = central_weights(order_);
  for (double& weight : weights) weight /= spacing();
  return weights;
}

double Grid::symbol(int k) const {
  if (spectral()) return 2 * k < axis_.points ? static_cast<double>(2 * precise_pi * k / axis_.length) : 0.0;
  if (2 * k >= points_) return 0;
  long double sum = 0;
  std::int64_t offset = 0;
  for (const double weight : weights()) sum += 2 * weight * std::sin(angle(++offset * k, points_));
  return static_cast<double>(sum);
}

double Grid::largest_symbol() const {
  if (spectral()) return symbol((axis_.points - 1) / 2);
  // The symbol has one peak.
  int low = 0;
  for (int high = points_ / 2; low < high;) {
    const int middle = (low + high) / 2;
    if (symbol(middle) < symbol(middle + 1)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return symbol(low);
}

std::vector<double> Grid::inverse_smoother() const {
  std::vector<double> taps = inverse_taps_of({1, 2.0L / 3, 8.0L / 15, 16.0L / 35}, order_);
  // On a short period the far taps wrap around onto the near ones.
  const int half = points_ / 2;
  for (; static_cast<int>(taps.size()) > half + 1; taps.pop_back()) {
    const int offset = static_cast<int>(taps.size() - 1) % points_;
    taps[std::min(offset, points_ - offset)] += (offset == 0 ? 2 : 1) * taps.back();
  }
  return taps;
}

void Grid::inverse_taps(double* taps, std::ptrdiff_t count) const {
  std::vector<long double> sine(points_), sums(points_);
  for (int j = 0; j < points_; ++j) sine[j] = std::sin(angle(j, points_));
  for (int k = 1; 2 * k < points_; ++k) {
    const long double inverse = symbol(k) == 0 ? 0 : 1.0L / symbol(k);
    for (std::int64_t offset = 1; 2 * offset < points_; ++offset)
      sums[offset] += sine[k * offset % points_] * inverse;
  }
  for (int offset = 1; 2 * offset < points_; ++offset) sums[points_ - offset] = -sums[offset];
  for (std::ptrdiff_t d = 0; d < count; ++d) taps[d] = static_cast<double>(2 * sums[d % points_] / points_);
}

std::vector<double> Grid::eigenvectors() const {
  std::vector<long double> cosine(points_), sine(points_);
  for (int j = 0; j < points_; ++j) {
    cosine[j] = std::cos(angle(j, points_));
    sine[j] = std::sin(angle(j, points_));
  }
  std::vector<double> vectors;
  for (int m = 0; m < points_; ++m) {
    const std::int64_t k = (m + 1) / 2;
    const long double norm = std::sqrt((k == 0 || 2 * k == points_ ? 1.0L : 2.0L) / points_);
    const std::vector<long double>& wave = m == 0 || m % 2 != 0 ? cosine : sine;
    for (int j = 0; j < points_; ++j) vectors.push_back(static_cast<double>(norm * wave[k * j % points_]));
  }
  return vectors;
}

std::vector<double> Grid::truncation() const {
  std::vector<long double> wave(points_);
  for (int j = 0; j < points_; ++j) wave[j] = std::cos(angle(j, points_));
  std::vector<double> response(points_);
  for (int j = 0; 2 * j <= points_; ++j) {
    long double sum = 1;
    for (std::int64_t k = 1; k <= axis_.points / 2; ++k) sum += 2 * wave[k * j % points_];
    // Set in pairs, so that the symmetry is exact.
    response[j] = response[(points_ - j) % points_] = static_cast<double>(sum / points_);
  }
  return response;
}

const std::vector<double>& Grid::interpolation() const {
  if (!interpolation_.empty()) return interpolation_;
  const std::int64_t coarse = axis_.points;
  const std::int64_t period = 2 * coarse * points_;
  interpolation_.reserve(coarse * points_);
  for (std::int64_t i = 0; i < coarse; ++i) {
    for (std::int64_t j = 0; j < points_; ++j) {
      // Dirichlet's kernel.
      const std::int64_t distance = std::abs(j * coarse - i * points_);
      interpolation_.push_back(distance == 0 ? 1.0
                                             : static_cast<double>(std::sin(angle(coarse * distance, period)) /
                                                                   (coarse * std::sin(angle(distance, period)))));
    }
  }
  return interpolation_;
}

void Grid::expand(const double* from, double* to) const {
  if (!galerkin()) {
    std::copy_n(from, points_, to);
    return;
  }
  const double* row = interpolation().data();
  std::fill_n(to, points_, 0.0);
  for (int i = 0; i < axis_.points; ++i, row += points_) {
    for (int j = 0; j < points_; ++j) to[j] += from[i] * row[j];
  }
}

void Grid::reduce(const double* from, double* to) const {
  if (!galerkin()) {
    std::copy_n(from, points_, to);
    return;
  }
  const double* row = interpolation().data();
  for (int i = 0; i < axis_.points; ++i, row += points_) {
    double sum = 0;
    for (int j = 0; j < points_; ++j) sum += from[j] * row[j];
    to[i] = sum * axis_.points / points_;
  }
}

}  // namespace vlaskew
