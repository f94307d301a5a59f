#include "basis/resample.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "basis/series.hpp"
#include "model/walls.hpp"
#include "support/constants.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

/// The weights of all points of one grid at point j of another, for the lowest of its waves.
void interpolation_row(std::size_t j, std::size_t to, std::size_t waves, std::vector<double>& row) {
  const std::size_t from = row.size();
  const auto count = static_cast<double>(from), kept = static_cast<double>(waves);
  for (std::size_t i = 0; i < from; ++i) {
    const double angle = pi * (static_cast<double>(j) / static_cast<double>(to) - static_cast<double>(i) / count);
    const double divisor = waves % 2 == 0 ? std::tan(angle) : std::sin(angle);
    row[i] = (i * to == j * from ? kept : std::sin(kept * angle) / divisor) / count;
  }
}

/// The same between walls, by the cubic through the nearest points.
void bounded_interpolation_row(std::size_t j, std::size_t to, std::vector<double>& row) {
  const auto from = static_cast<int>(row.size());
  const int count = std::min(from, 4);
  const double place = (static_cast<double>(j) + 0.5) * from / static_cast<double>(to) - 0.5;
  const int first = std::clamp(static_cast<int>(std::floor(place)) - 1, 0, from - count);
  std::fill(row.begin(), row.end(), 0.0);
  for (int i = first; i < first + count; ++i) {
    row[i] = 1;
    for (int other = first; other < first + count; ++other)
      row[i] *= other == i ? 1 : (place - other) / (i - other);
  }
}

std::vector<double> regridded_wall_charges(const std::vector<double>& charges, const std::vector<Axis>& from,
                                           const Model::Space& to) {
  std::vector<double> result;
  auto next = charges.begin();
  for (const PlacedWall& own : charges.empty() ? std::vector<PlacedWall>() : walls_of(to)) {
    const std::vector<Axis> face = face_of(from, own.place);
    const auto first = std::exchange(next, next + static_cast<std::ptrdiff_t>(point_count(face)));
    const std::vector<double> values =
        on_other_grid({first, next}, face, face_of(to.axes, own.place), ShortWaves::dropped);
    result.insert(result.end(), values.begin(), values.end());
  }
  return result;
}

/// The projection onto another basis, as [new mode][old mode]. An old function times a new one is a polynomial
/// times one Gaussian, so a Gauss-Hermite rule fitted to that Gaussian is exact.
std::vector<double> projection_matrix(const Basis& from, const Basis& to) {
  const double ratio = to.scale / from.scale, offset = (to.shift - from.shift) / from.scale;
  const double spread = std::sqrt(2 / (1 + ratio * ratio));
  const Quadrature<double> rule = gauss_hermite<double>((from.modes + to.modes) / 2 + 1);
  std::vector<double> matrix(static_cast<std::size_t>(to.modes) * from.modes), old_row(from.modes),
      new_row(to.modes);
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
    const double xi = spread * rule.nodes[i] - ratio * offset / (1 + ratio * ratio);
    hermite_row(ratio * xi + offset, from.modes, 1, old_row.data());
    hermite_row(xi, to.modes, spread * rule.weights[i], new_row.data());
    for (std::size_t m = 0; m < new_row.size(); ++m) {
      for (std::size_t n = 0; n < old_row.size(); ++n) matrix[m * old_row.size() + n] += new_row[m] * old_row[n];
    }
  }
  return matrix;
}

/// Gives each old mode its three moments back, by the smallest change.
void keep_moments(std::vector<double>& matrix, const Basis& from, const Basis& to) {
  const auto old_integrals = mode_integrals(from.modes), new_integrals = mode_integrals(to.modes);
  const double r = to.scale / from.scale, d = (to.shift - from.shift) / from.scale;
  long double overlap = 0, size = 0;
  for (const auto& mode : new_integrals) overlap += mode[2] * mode[0], size += mode[0] * mode[0];
  // With this, the vectors of the three moments are orthogonal.
  const auto apart = [&](const std::array<long double, 3>& moments, std::size_t power) {
    return static_cast<double>(moments[power] - (power == 2 ? overlap / size * moments[0] : 0));
  };
  for (std::size_t n = 0; n < old_integrals.size(); ++n) {
    const auto& old = old_integrals[n];
    const std::array<long double, 3> wanted = {old[0] / r, (old[1] - d * old[0]) / (r * r),
                                               (old[2] - 2 * d * old[1] + d * d * old[0]) / (r * r * r)};
    for (std::size_t power = 0; power < 3; ++power) {
      double lack = apart(wanted, power), norm = 0;
      for (std::size_t m = 0; m < new_integrals.size(); ++m) {
        lack -= apart(new_integrals[m], power) * matrix[m * old_integrals.size() + n];
        norm += std::pow(apart(new_integrals[m], power), 2);
      }
      for (std::size_t m = 0; m < new_integrals.size(); ++m)
        matrix[m * old_integrals.size() + n] += apart(new_integrals[m], power) * lack / norm;
    }
  }
}

std::vector<double> densities_of_root(const Expansion& root, std::size_t points) {
  double volume = 1;
  for (const Basis& basis : axes_of(root)) volume *= basis.scale;
  std::vector<double> densities(points);
  for (std::size_t i = 0; i < root.coefficients.size(); ++i)
    densities[i % points] += volume * root.coefficients[i] * root.coefficients[i];
  return densities;
}

void change_bases(Expansion& series, const std::vector<VelocityAxis>& wanted, std::size_t points, bool is_root) {
  std::vector<Basis> bases = axes_of(series);
  for (std::size_t a = 0, inner = points; a < bases.size(); inner *= bases[a++].modes) {
    const Basis from = bases[a],
                to = {wanted[a].modes, wanted[a].shift.value_or(from.shift), wanted[a].scale.value_or(from.scale)};
    if (to.modes == from.modes && to.shift == from.shift && to.scale == from.scale) continue;
    std::vector<double> matrix = projection_matrix(from, to);
    if (!is_root) keep_moments(matrix, from, to);
    const AxisMap map{static_cast<std::size_t>(from.modes), static_cast<std::size_t>(to.modes), inner};
    series.coefficients =
        gather_axis(series.coefficients, map, [&](std::size_t m) { return &matrix[m * map.from]; });
    bases[a] = to;
  }
  set_axes(series, bases);
}

}  // namespace

std::vector<double> on_other_grid(std::vector<double> maps, const std::vector<Axis>& from,
                                  const std::vector<Axis>& to, ShortWaves short_waves) {
  for (std::size_t a = 0, inner = 1; a < from.size(); inner *= to[a++].points) {
    const AxisMap map{static_cast<std::size_t>(from[a].points), static_cast<std::size_t>(to[a].points), inner};
    if (map.from == map.to) continue;
    const std::size_t waves = short_waves == ShortWaves::dropped ? std::min(map.from, map.to) : map.from;
    std::vector<double> row(map.from);
    maps = gather_axis(maps, map, [&](std::size_t j) {
      if (from[a].bounded) bounded_interpolation_row(j, map.to, row);
      if (!from[a].bounded) interpolation_row(j, map.to, waves, row);
      return row.data();
    });
  }
  return maps;
}

Snapshot resampled(const Snapshot& state, const Model& model) {
  const std::vector<Axis> from = axes_of(state), &to = model.space.axes;
  const auto regridded = [&](std::vector<double> maps) {
    return on_other_grid(std::move(maps), from, to, ShortWaves::dropped);
  };
  Snapshot result{state.time, state.formulation, 0, 0, {}};
  set_axes(result, to);
  result.fields = regridded(state.fields);
  result.wall_charges = regridded_wall_charges(state.wall_charges, from, model.space);
  for (std::size_t s = 0; s < state.species.size(); ++s) {
    Expansion& series = result.species.emplace_back(state.species[s]);
    change_bases(series, model.species[s].axes, point_count(from), model.square_root());
    series.coefficients = regridded(std::move(series.coefficients));
    if (!model.square_root()) continue;
    const std::vector<double> wanted = regridded(densities_of_root(state.species[s], point_count(from)));
    const std::vector<double> held = densities_of_root(series, wanted.size());
    for (std::size_t i = 0; i < series.coefficients.size(); ++i) {
      const std::size_t j = i % held.size();
      if (held[j] > 0 && wanted[j] > 0) series.coefficients[i] *= std::sqrt(wanted[j] / held[j]);
    }
  }
  return result;
}

}  // namespace vlaskew
