#include "solver/walls/normal_velocity.hpp"

#include <cmath>

#include "basis/hermite.hpp"
#include "basis/hermite_functions.hpp"

namespace vlaskew {

NormalVelocity::NormalVelocity(const std::vector<Basis>& bases, int axis, double mass)
    : basis_(bases[axis]), modes_(basis_.modes), pitch_(pitch_of(basis_.modes)), speed_(modes_ * pitch_) {
  std::vector<std::vector<std::array<long double, 3>>> integrals;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    if (static_cast<int>(a) < axis) stride_ *= bases[a].modes;
    total_ *= bases[a].modes;
    integrals.push_back(mode_integrals(bases[a].modes));
  }
  particles.resize(total_ / modes_ * pitch_);
  energy.resize(particles.size());
  for (std::size_t mode = 0; mode < total_; ++mode) {
    double count = 1, squares = 0;
    for (std::size_t a = 0, rest = mode; a < bases.size(); rest /= bases[a++].modes) {
      const auto of = [&](int power) {
        return bases[a].scale * static_cast<double>(integrals[a][rest % bases[a].modes][power]);
      };
      const double u = bases[a].shift, alpha = bases[a].scale;
      squares = squares * of(0) + count * (u * u * of(0) + 2 * u * alpha * of(1) + alpha * alpha * of(2));
      count *= of(0);
    }
    particles[place_of(mode)] = count;
    energy[place_of(mode)] = mass / 2 * squares;
  }

  // The eigenvalues of V are the velocities at the nodes of Gauss and Hermite.
  const Quadrature<double> rule = gauss_hermite<double>(basis_.modes);
  std::vector<double> vector(modes_);
  for (std::size_t i = 0; i < modes_; ++i) {
    hermite_functions(rule.nodes[i], basis_.modes, std::sqrt(rule.weights[i]), vector.data());
    const double speed = std::abs(basis_.shift + basis_.scale * rule.nodes[i]);
    for (std::size_t m = 0; m < modes_; ++m) {
      const double factor = speed * vector[m];
      for (std::size_t n = 0; n <= m; ++n) speed_[m * pitch_ + n] += factor * vector[n];
    }
  }
  for (std::size_t m = 0; m < modes_; ++m) {
    for (std::size_t n = 0; n < m; ++n) {
      if (basis_.shift == 0 && (m + n) % 2 != 0) speed_[m * pitch_ + n] = 0;
      speed_[n * pitch_ + m] = speed_[m * pitch_ + n];
    }
  }
}

std::size_t NormalVelocity::place_of(std::size_t mode) const {
  const std::size_t outer = mode / stride_;
  return (outer / modes_ * stride_ + mode % stride_) * pitch_ + outer % modes_;
}

std::vector<double> NormalVelocity::tables() const {
  std::vector<double> rows(NormalModes::count * pitch_);
  for (std::size_t n = 0; n < modes_; ++n) {
    const double coupling = basis_.scale * std::sqrt(static_cast<double>(n) / 2);
    rows[NormalModes::below * pitch_ + n] = coupling;
    if (n > 0) rows[NormalModes::above * pitch_ + n - 1] = coupling;
    rows[NormalModes::centre * pitch_ + n] = basis_.shift;
    rows[NormalModes::parity * pitch_ + n] = n % 2 == 0 ? 1 : -1;
  }
  return rows;
}

std::vector<double> NormalVelocity::penalty_matrix() const {
  std::vector<double> matrix = speed_;
  for (double& entry : matrix) entry /= -2;
  return matrix;
}

std::vector<double> NormalVelocity::series_of(const std::vector<double>& coefficients,
                                              const std::vector<std::size_t>& points) const {
  const std::size_t all_points = coefficients.size() / total_, size = particles.size();
  std::vector<double> series(points.size() * size);
  for (std::size_t mode = 0; mode < total_; ++mode) {
    for (std::size_t i = 0; i < points.size(); ++i)
      series[i * size + place_of(mode)] = coefficients[mode * all_points + points[i]];
  }
  return series;
}

std::vector<double> NormalVelocity::half(double sign, const std::vector<double>& series) const {
  const std::vector<double> rows = tables();
  std::vector<double> result(series.size());
  for (std::size_t first = 0; first < series.size(); first += pitch_) {
    double* const out = &result[first];
    for (std::size_t m = 0; m < modes_; ++m) {
      const double value = series[first + m] / 2;
      for (std::size_t n = 0; n < modes_; ++n) out[n] += speed_[m * pitch_ + n] * value;
      out[m] += sign * basis_.shift * value;
      if (m > 0) out[m - 1] += sign * rows[NormalModes::below * pitch_ + m] * value;
      out[m + 1] += sign * rows[NormalModes::above * pitch_ + m] * value;
    }
  }
  return result;
}

}  // namespace vlaskew
