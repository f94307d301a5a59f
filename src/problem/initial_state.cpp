#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/constants.hpp"
#include "basis/series.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

constexpr double large_projection_error = 1e-6;

/// One species' f(x, v) at fixed points.
struct Sampler {
  const Function& function;
  std::vector<double> x;
  std::string key;
  bool square_root;

  [[nodiscard]] std::vector<double> at(double v) const {
    const std::vector<double> velocities(x.size(), v);
    std::vector<double> values(x.size());
    function.evaluate(x.data(), velocities.data(), values.data(), x.size());
    return values;
  }
};

/// What a scan over all velocities finds.
struct Extent {
  double mean = 0;
  double spread = 0;
  double peak = 0;
  double squared_norm = 0;  ///< of what is expanded: f or its root
  double lowest = 0;
  double lowest_x = 0;
  double lowest_v = 0;
};

/// The trapezoid rule in t, with v = centre + unit sinh(t): fine near the centre, and reaching far.
Extent scan(const Sampler& sampler, double centre, double unit, double reach) {
  constexpr double spacing = 0.01;
  const int count = static_cast<int>(std::asinh(reach / unit) / spacing);
  Extent extent;
  double sums[3] = {};
  for (int i = -count; i <= count; ++i) {
    const double offset = unit * std::sinh(i * spacing);
    const double weight = unit * spacing * std::cosh(i * spacing);
    const std::vector<double> values = sampler.at(centre + offset);
    double sum = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      // Far out, a sound expression may give infinity times zero. The projection checks where it matters.
      if (!std::isfinite(values[j])) continue;
      sum += values[j];
      extent.squared_norm += weight * (sampler.square_root ? std::abs(values[j]) : values[j] * values[j]);
      extent.peak = std::max(extent.peak, values[j]);
      if (values[j] >= extent.lowest) continue;
      extent.lowest = values[j];
      extent.lowest_x = sampler.x[j];
      extent.lowest_v = centre + offset;
    }
    sums[0] += weight * sum;
    sums[1] += weight * sum * offset;
    sums[2] += weight * sum * offset * offset;
  }
  const double mean = sums[1] / sums[0];
  extent.spread = sums[0] > 0 ? std::sqrt(sums[2] / sums[0] - mean * mean) : 0.0;
  extent.mean = std::abs(centre + mean) < 1e-13 * extent.spread ? 0.0 : centre + mean;
  return extent;
}

Extent find_extent(const Sampler& sampler, const Species& species, std::vector<std::string>& warnings) {
  constexpr double fastest = 1e5;
  Extent extent = scan(sampler, species.shift.value_or(0), 1e-6, fastest);
  const bool decays = extent.spread > 0 && extent.spread < 1e-2 * fastest;
  for (int refinement = 0; decays && refinement < 2 && extent.spread > 0; ++refinement) {
    extent = scan(sampler, extent.mean, extent.spread / 4, 1e3 * extent.spread);
  }
  if (extent.lowest < -1e-14 * extent.peak) {
    const std::string where = fmt::format("is negative ({:.3g}) at x = {:.6g}, v = {:.6g}", extent.lowest,
                                          extent.lowest_x, extent.lowest_v);
    if (sampler.square_root)
      throw InputError(sampler.key, where + ", so it has no square root; use formulation = \"sw\"");
    warnings.push_back(sampler.key + " " + where);
  }
  if (!(extent.peak > 0)) {
    throw InputError(sampler.key,
                     "is nowhere positive and finite; if it is a very narrow beam, set shift to its velocity");
  }
  if (!(decays && extent.spread > 0) && !(species.shift && species.scale)) {
    throw InputError(sampler.key, "has no finite mean velocity and thermal speed; it must fall off at large |v|");
  }
  return extent;
}

/// Fills the coefficients, and returns the relative error.
double project(const Sampler& sampler, double squared_norm, Expansion& series) {
  const auto rule = gauss_hermite<double>(2 * series.modes + 200);
  const auto expanded = [&](double xi) {
    const double v = series.shift + series.scale * xi;
    std::vector<double> values = sampler.at(v);
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (!std::isfinite(values[j])) {
        throw InputError(sampler.key, fmt::format("is {} at x = {:.6g}, v = {:.6g}", values[j], sampler.x[j], v));
      }
      if (sampler.square_root) values[j] = std::sqrt(std::max(values[j], 0.0));
    }
    return values;
  };
  series.coefficients.assign(series.modes * sampler.x.size(), 0.0);
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
    add_projection(series, rule.nodes[i], rule.weights[i], expanded(rule.nodes[i]));
  }

  double seen = 0;
  double error = 0;
  std::vector<double> fitted(sampler.x.size());
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
    const std::vector<double> values = expanded(rule.nodes[i]);
    evaluate_series(series, rule.nodes[i], fitted);
    for (std::size_t j = 0; j < values.size(); ++j) {
      seen += rule.weights[i] * values[j] * values[j];
      error += rule.weights[i] * (values[j] - fitted[j]) * (values[j] - fitted[j]);
    }
  }
  // The nodes are blind to what lies beyond or between them; the norm over all velocities is not.
  const double unseen = std::abs(1 - series.scale * seen / squared_norm);
  return std::sqrt(std::max(seen > 0 ? error / seen : 1.0, unseen > 1e-4 ? unseen : 0.0));
}

/// A Maxwellian is one series in v times a profile in x; in its own basis, that series is psi_0.
double expand_maxwellian(const Species& species, const Problem& problem, const std::string& key,
                         Expansion& series) {
  const bool square_root = problem.formulation == Formulation::sqrt;
  const double speed = species.thermal_speed;
  const double matched_scale = speed * (square_root ? std::sqrt(2.0) : 1.0);
  const double peak = species.density / (std::sqrt(2 * pi) * speed);
  series.shift = species.shift.value_or(species.drift);
  series.scale = species.scale.value_or(matched_scale);
  double error = 0;
  if (series.shift == species.drift && series.scale == matched_scale) {
    series.coefficients.assign(series.modes, 0.0);
    series.coefficients[0] = std::pow(pi, 0.25) * (square_root ? std::sqrt(peak) : peak);
  } else {
    const Function maxwellian{"", [&](const double* /*x*/, const double* v, double* f, std::size_t /*one*/) {
                                *f = peak * std::exp(-0.5 * std::pow((*v - species.drift) / speed, 2));
                              }};
    const double squared_norm = square_root ? species.density : peak * peak * std::sqrt(pi) * speed;
    error = project({maxwellian, {0.0}, key, square_root}, squared_norm, series);
  }

  const int points = problem.space.points;
  const std::vector<double> in_velocity = std::move(series.coefficients);
  series.coefficients.assign(in_velocity.size() * points, 0.0);
  for (int j = 0; j < points; ++j) {
    const auto turn = static_cast<double>(std::int64_t{species.perturbation.mode} * j % points);
    const double profile = 1 + species.perturbation.amplitude * std::cos(2 * pi * turn / points);
    if (square_root && profile < 0) {
      throw InputError(key + ".perturbation.amplitude",
                       fmt::format("makes f negative at x = {:.6g}, so it has no square root",
                                   problem.space.length * j / points));
    }
    const double factor = square_root ? std::sqrt(profile) : profile;
    for (std::size_t n = 0; n < in_velocity.size(); ++n)
      series.coefficients[n * points + j] = factor * in_velocity[n];
  }
  return error;
}

}  // namespace

InitialState initial_state(const Problem& problem) { return initial_state(problem, {}); }

InitialState initial_state(const Problem& problem, const SetupProgress& /*progress*/) {
  if (problem.initial) return {*problem.initial, std::vector<double>(problem.species.size()), {}};
  const bool square_root = problem.formulation == Formulation::sqrt;
  InitialState state{{0, problem.formulation, problem.space.length, problem.space.points, {}}, {}, {}};
  for (const Species& species : problem.species) {
    const std::string key = "species." + species.name;
    Expansion series{species.name, species.modes, 0, 1, {}};
    double error = 0;
    if (species.distribution) {
      Sampler sampler{species.distribution, std::vector<double>(problem.space.points), key + ".distribution",
                      square_root};
      for (int j = 0; j < problem.space.points; ++j) sampler.x[j] = problem.space.length * j / problem.space.points;
      const Extent extent = find_extent(sampler, species, state.warnings);
      series.shift = species.shift.value_or(extent.mean);
      series.scale = species.scale.value_or(extent.spread * (square_root ? std::sqrt(2.0) : 1.0));
      error = project(sampler, extent.squared_norm, series);
    } else {
      error = expand_maxwellian(species, problem, key, series);
    }
    if (error > large_projection_error) {
      state.warnings.push_back(fmt::format(
          "{0}: the projection error of the initial distribution is {1:.1e}; raise {0}.modes, or change "
          "its shift ({2:.4g}) or scale ({3:.4g})",
          key, error, series.shift, series.scale));
    }
    state.projection_error.push_back(error);
    state.snapshot.species.push_back(std::move(series));
  }
  return state;
}

}  // namespace vlaskew
