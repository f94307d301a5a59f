// The equations as plain serial loops over dense matrices, against which the kernels are tested.
#pragma once

#include "core/problems.hpp"

namespace vlaskew::test {

/// Square, by rows.
using Matrix = std::vector<double>;

inline Matrix difference_matrix(const Axis& axis, int order) {
  const std::vector<double> weights[] = {
      {1. / 2}, {2. / 3, -1. / 12}, {3. / 4, -3. / 20, 1. / 60}, {4. / 5, -1. / 5, 4. / 105, -1. / 280}};
  const int points = axis.points;
  Matrix matrix(static_cast<std::size_t>(points) * points);
  for (int j = 0; j < points; ++j) {
    for (int d = 1; d <= order / 2; ++d) {
      const double weight = weights[order / 2 - 1][d - 1] * points / axis.length;
      matrix[j * points + (j + d) % points] += weight;
      matrix[j * points + (j - d + 4 * points) % points] -= weight;
    }
    for (int i = 0; i < points && order == spectral_order; ++i) {
      long double sum = 0;
      const long double turn = 2 * std::acos(-1.0L);
      for (int k = 1; 2 * k < points; ++k) sum += k * std::sin(turn * (k * (i - j) % points) / points);
      matrix[j * points + i] = static_cast<double>(2 * sum * turn / axis.length / points);
    }
  }
  return matrix;
}

/// The matrix along the axis whose neighbours are `stride` apart.
inline std::vector<double> along(const Matrix& matrix, std::size_t stride, const std::vector<double>& values) {
  const auto count = static_cast<std::size_t>(std::lround(std::sqrt(matrix.size())));
  std::vector<double> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t row = i / stride % count;
    for (std::size_t c = 0; c < count; ++c) result[i] += matrix[row * count + c] * values[i + (c - row) * stride];
  }
  return result;
}

inline std::vector<double> derivative(const Space& space, int axis, const std::vector<double>& values) {
  const std::vector<Axis> axes = axes_of(space);
  return along(difference_matrix(axes[axis], space.order), point_count({axes.begin(), axes.begin() + axis}),
               values);
}

/// dC/dt of one species. `fields` has E and then B, as far as it goes, as [component][point].
inline std::vector<double> reference_rate(const Problem& problem, int s, const std::vector<double>& c,
                                          const std::vector<double>& fields) {
  const std::vector<Basis> bases = axes_of(problem.initial->species[s]);
  const auto dimensions = static_cast<int>(bases.size());
  const std::size_t points = point_count(axes_of(problem.space));
  // diagonal + lower L + upper L^T along a velocity axis.
  const auto ladder = [&](int axis, double diagonal, double lower, double upper,
                          const std::vector<double>& values) {
    const int modes = bases[axis].modes;
    Matrix matrix(static_cast<std::size_t>(modes) * modes);
    for (int n = 0; n < modes; ++n) {
      matrix[n * modes + n] = diagonal;
      if (n == 0) continue;
      matrix[n * modes + n - 1] = lower * std::sqrt(n / 2.0);
      matrix[(n - 1) * modes + n] = upper * std::sqrt(n / 2.0);
    }
    std::size_t stride = points;
    for (int a = 0; a < axis; ++a) stride *= bases[a].modes;
    return along(matrix, stride, values);
  };
  const auto velocity = [&](int a) { return ladder(a, bases[a].shift, bases[a].scale, bases[a].scale, c); };
  std::vector<double> rate(c.size());
  for (int a = 0; a < dimensions; ++a) {
    std::vector<double> forced(c.size());
    const auto add = [&](double sign, std::size_t component, const std::vector<double>& values) {
      for (std::size_t i = 0; i < c.size() && component * points < fields.size(); ++i) {
        forced[i] += sign * fields[component * points + i % points] * values[i];
      }
    };
    add(1, a, c);
    if ((a + 1) % 3 < dimensions) add(1, 3 + (a + 2) % 3, velocity((a + 1) % 3));
    if ((a + 2) % 3 < dimensions) add(-1, 3 + (a + 1) % 3, velocity((a + 2) % 3));
    const double push = problem.species[s].charge / (problem.species[s].mass * bases[a].scale);
    const std::vector<double> kicked = ladder(a, 0, push, -push, forced);
    const std::vector<double> streamed =
        a < space_dimensions(problem) ? derivative(problem.space, a, velocity(a)) : std::vector<double>(c.size());
    for (std::size_t i = 0; i < c.size(); ++i) rate[i] += kicked[i] - streamed[i];
  }
  return rate;
}

}  // namespace vlaskew::test
