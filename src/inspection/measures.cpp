#include "inspection/measures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/grid.hpp"
#include "basis/hermite.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {

std::vector<double> local_moment(const Expansion& series, Formulation formulation, std::size_t axis, int power) {
  const std::vector<Basis> bases = axes_of(series);
  const std::size_t modes = mode_count(series), points = series.coefficients.size() / modes;
  std::vector<std::vector<std::array<long double, 3>>> integrals;
  std::vector<std::size_t> strides = {1};
  double volume = 1;
  for (const Basis& basis : bases) {
    integrals.push_back(mode_integrals(basis.modes));
    strides.push_back(strides.back() * basis.modes);
    volume *= basis.scale;
  }
  std::vector<double> moment(points);
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const double* row = series.coefficients.data() + mode * points;
    const auto index = [&](std::size_t a) { return static_cast<int>(mode / strides[a] % bases[a].modes); };
    if (formulation == Formulation::sw) {
      double weight = volume;
      for (std::size_t a = 0; a < bases.size(); ++a) {
        weight *= static_cast<double>(integrals[a][index(a)][a == axis ? power : 0]);
      }
      for (std::size_t j = 0; j < points && weight != 0; ++j) moment[j] += weight * row[j];
      continue;
    }
    // The matrix of xi^power has its diagonal, and the two that lie `power` away.
    const double n = index(axis);
    const double diagonal = volume * std::array{1.0, 0.0, n + 0.5}[power];
    for (std::size_t j = 0; j < points; ++j) moment[j] += diagonal * row[j] * row[j];
    if (power == 0 || index(axis) + power >= bases[axis].modes) continue;
    const double beside = volume * std::sqrt((n + 1) * (power == 1 ? 2 : n + 2));
    const double* other = row + power * strides[axis] * points;
    for (std::size_t j = 0; j < points; ++j) moment[j] += beside * row[j] * other[j];
  }
  return moment;
}

std::vector<double> grid_derivative(const std::vector<double>& values, const Model::Space& space, int axis) {
  const std::vector<Axis> axes = space.axes;
  const std::vector<double> weights = Grid(space, axis).weights();
  const std::size_t count = axes[axis].points;
  const std::size_t stride = point_count({axes.begin(), axes.begin() + axis});
  std::vector<double> slope(values.size());
  for (std::size_t row = 0; row < values.size() / stride; ++row) {
    const std::size_t j = row % count;
    if (axes[axis].bounded && (j < weights.size() || j + weights.size() >= count)) continue;
    for (std::size_t offset = 1; offset <= weights.size(); ++offset) {
      const double* ahead = &values[(row - j + (j + offset) % count) * stride];
      const double* behind = &values[(row - j + (j + count - offset % count) % count) * stride];
      for (std::size_t i = 0; i < stride; ++i)
        slope[row * stride + i] += weights[offset - 1] * (ahead[i] - behind[i]);
    }
  }
  return slope;
}

std::vector<double> values_at(const Function& function, const Places& places) {
  std::vector<double> values(places.count);
  if (const Formula* formula = formula_of(function)) {
    // A formula keeps the terms of its last batch. Evaluating a copy frees that memory at once.
    Formula{*formula}(places, values.data());
  } else if (function) {
    function.sample(places, values.data());
  }
  return values;
}

Place place_of(const Places& places, std::size_t index) {
  Place place = {};
  for (int a = 0; a < 3; ++a) {
    if (places.position[a] != nullptr) place[a] = places.position[a][index];
    if (places.velocity[a] != nullptr) place[first_velocity + a] = places.velocity[a][index];
  }
  place[time_variable] = places.time;
  return place;
}

std::string describe(const Place& place, std::size_t space_axes, std::size_t velocity_axes) {
  std::string text;
  for (std::size_t a = 0; a < space_axes; ++a) text += fmt::format(", {} = {:.6g}", "xyz"[a], place[a]);
  for (std::size_t a = 0; a < velocity_axes; ++a) {
    text +=
        fmt::format(", v{} = {:.6g}", std::string(velocity_axes > 1 ? 1 : 0, "xyz"[a]), place[first_velocity + a]);
  }
  return text.substr(2);
}

std::string toml_for_axes(const std::vector<double>& values, int digits) {
  std::string text;
  for (const double value : values) text += fmt::format("{}{:.{}g}", text.empty() ? "" : ", ", value, digits);
  return values.size() == 1 ? text : "[" + text + "]";
}

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double largest_size(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

double quasirandom(std::size_t index, std::size_t axis) {
  constexpr double steps[] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772, 0.6457513110645906};
  return std::fmod(static_cast<double>(index + 1) * steps[axis], 1.0);
}

}  // namespace vlaskew::input
