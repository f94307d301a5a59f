// Whether the grid resolves the functions that a problem gives.
#include "inspection/inspection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "basis/grid.hpp"
#include "inspection/measures.hpp"
#include "support/constants.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {
namespace {

/// The function along one axis, with `finer` values for each cell and one more at the far end. A function given as
/// code may be a table that has only the grid's points, so it is asked only for those, and the values between them
/// come from trigonometric interpolation.
std::vector<double> oversampled_line(const Function& function, Place through, const std::vector<Axis>& axes,
                                     int axis, std::size_t finer, bool in_phase_space) {
  const bool is_code = formula_of(function) == nullptr;
  const std::size_t points = axes[axis].points, count = finer * points;
  std::vector<double> coordinates(is_code ? points : count + 1);
  for (std::size_t j = 0; j < coordinates.size(); ++j) {
    const auto index = static_cast<double>(j), cells = static_cast<double>(count);
    coordinates[j] = is_code
                         ? axes[axis].position(index)
                         : axes[axis].origin + axes[axis].length * std::clamp(index, 1e-8, cells - 1e-8) / cells;
  }
  for (std::size_t a = 0; a < axes.size() && is_code; ++a) {
    through[a] = axes[a].position(std::floor((through[a] - axes[a].origin) / axes[a].length * axes[a].points));
  }
  std::vector<double> samples = sample_line(function, through, axis, coordinates, in_phase_space);
  if (!is_code) return samples;
  const double mean = mean_of(samples);
  std::vector<double> values(count + 1, mean);
  for (std::size_t distance = 0; distance < count; ++distance) {
    const double half = pi * static_cast<double>(distance) / static_cast<double>(count), n = axes[axis].points;
    const double dirichlet =
        distance == 0 ? 1 : std::sin(n * half) / (n * (points % 2 == 0 ? std::tan(half) : std::sin(half)));
    for (std::size_t j = 0; j < points; ++j)
      values[(j * finer + distance) % count] += dirichlet * (samples[j] - mean);
  }
  values.back() = values.front();
  return values;
}

std::vector<double> with_mirror_image(std::vector<double> values) {
  for (std::size_t j = values.size() - 1; j-- > 0;) values.push_back(values[j]);
  return values;
}

double variance_of(const std::vector<double>& values) {
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / static_cast<double>(values.size());
}

/// How a function varies along one axis, summed over several lines.
struct Variation {
  double size = 0;
  double range = 0;
  double jump = 0;  ///< between the two ends of the box
  double variance = 0;
  double error = 0;  ///< the variance of the difference from the integral of the grid's derivative

  /// `values` has `finer` samples for each cell, and one more at the far end. A single wave's error is the share by
  /// which the grid shortens its wavenumber; an aliased one's is about 1.
  void add(std::vector<double> values, const std::vector<double>& weights, std::size_t finer, double spacing) {
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    size = std::max(size, largest_size(values));
    range = std::max(range, *most - *least);
    jump = std::max(jump, std::abs(values.back() - values.front()));
    values.pop_back();
    const std::size_t count = values.size();
    values.insert(values.end(), values.begin(), values.end());
    std::vector<double> slope(count), difference(count);
    for (std::size_t offset = 1; offset <= weights.size(); ++offset) {
      const std::size_t distance = offset * finer % count;
      for (std::size_t j = 0; j < count; ++j)
        slope[j] += weights[offset - 1] * (values[j + distance] - values[j + count - distance]);
    }
    double integral = 0;
    for (std::size_t j = 0; j < count; ++j) {
      integral += slope[j] * spacing;
      difference[j] = integral - slope[j] * spacing / 2 - values[j];
    }
    variance += variance_of(values);
    error += variance_of(difference);
  }
};

/// A value for space.points.
std::string with_twice_the_points(const Model::Space& space, int axis) {
  std::vector<double> points;
  for (const Axis& one : space.axes) points.push_back(one.points);
  points[axis] = 2 * points[axis] + (space.order == fourier_order ? 1 : 0);
  return toml_for_axes(points, 9);
}

}  // namespace

std::vector<double> sample_line(const Function& function, const Place& through, int axis,
                                const std::vector<double>& coordinates, bool in_phase_space) {
  std::array<std::vector<double>, time_variable> fixed;
  Places places{coordinates.size(), {}, {}, through[time_variable]};
  for (int i = 0; i < (in_phase_space ? time_variable : first_velocity); ++i) {
    fixed[i].assign(coordinates.size(), through[i]);
    (i < first_velocity ? places.position : places.velocity)[i % 3] = (i == axis ? coordinates : fixed[i]).data();
  }
  return values_at(function, places);
}

void scatter_in_box(std::vector<Place>& places, const std::vector<Axis>& axes) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t a = 0; a < axes.size(); ++a) places[i][a] = scattered_position(axes, i, a);
  }
}

bool inspect_in_space(const Function& function, const std::string& key, const Model& model,
                      std::vector<Place> places, bool in_phase_space, Notices& warnings) {
  const std::vector<Axis> axes = model.space.axes;
  const Formula* formula = formula_of(function);
  scatter_in_box(places, axes);
  Model::Space space = model.space;
  if (space.order == fourier_order) space.order = spectral_order;
  for (int a = 0; a < static_cast<int>(axes.size()) && function; ++a) {
    const std::size_t points = axes[a].points;
    if ((formula != nullptr ? !formula->uses(a) : axes[a].bounded) || points > (formula != nullptr ? 65536 : 1024))
      continue;
    // An odd factor, so that a wave which the grid takes for a constant is not hidden from these samples too.
    const std::size_t finer = std::max<std::size_t>(7, 1024 / points) | 1U, count = finer * points;
    const double spacing = axes[a].length / static_cast<double>(count);
    const std::vector<double> weights = Grid(space, a).weights();
    Variation variation;
    for (const Place& place : places) {
      std::vector<double> values = oversampled_line(function, place, axes, a, finer, in_phase_space);
      // Between walls it need not fit a period, and so is continued by its mirror image.
      if (axes[a].bounded) values = with_mirror_image(std::move(values));
      if (std::isfinite(mean_of(values))) variation.add(values, weights, finer, spacing);
    }
    if (variation.range <= 1e-12 * variation.size) continue;
    const double error = std::sqrt(variation.error / variation.variance);
    if (variation.jump > 0.01 * variation.range) {
      warnings.push_back(
          {Notice::Kind::doubtful_input, key,
           fmt::format(
               "{0} does not fit the periodic box: it differs between {1} = {4:.6g} and {1} = {2:.6g} by {3:.0f}% "
               "of its range, and so jumps there. Make space.length a whole number of its wavelengths.",
               key, "xyz"[a], axes[a].origin + axes[a].length, 100 * variation.jump / variation.range,
               axes[a].origin)});
      return true;
    }
    // The mirror image meets it at an angle, which is no fault of the grid.
    if (error > (axes[a].bounded ? 0.06 : 0.02)) {
      warnings.push_back(
          {Notice::Kind::too_few_points, "space.points",
           fmt::format(
               "{} is poorly resolved along {}: on {} points, the grid {} its wavenumbers{}. Raise space.points{}.",
               key, "xyz"[a], points, error > 0.9 ? "aliases" : "makes",
               error > 0.9 ? "" : fmt::format(" {:.0f}% too small", 100 * error),
               space.order > 0 && space.order < 8 && error <= 0.9 ? " or space.order" : ""),
           error > 0.9 ? "" : with_twice_the_points(model.space, a)});
      return true;
    }
  }
  return false;
}

void inspect_profiles(const Model::Species& species, const Model& model, Notices& warnings) {
  const auto inspect = [&](const Function& profile, const char* name) {
    return inspect_in_space(profile, species.key() + name, model, std::vector<Place>(4), false, warnings);
  };
  inspect(species.profiles.density, ".density");
  for (int a = 0; a < 3 && !inspect(species.profiles.drift[a], ".drift");) ++a;
  for (int a = 0; a < 3 && !inspect(species.profiles.thermal_speed[a], ".thermal_speed");) ++a;
}

}  // namespace vlaskew::input
