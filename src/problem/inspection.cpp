#include "problem/inspection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/grid.hpp"
#include "problem/fields.hpp"
#include "problem/measures.hpp"
#include "problem/panels.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {
namespace {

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

double variance_of(const std::vector<double>& values) {
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / static_cast<double>(values.size());
}

/// What the lines along one axis show, taken together.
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

void scatter_in_box(std::vector<Place>& places, const std::vector<Axis>& axes) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (std::size_t a = 0; a < axes.size(); ++a) places[i][a] = scattered(i, a) * axes[a].length;
  }
}

/// The impulse of a field near one time, and how much of it the steps get wrong.
struct Impulse {
  double time = 0;
  double size = 0;
  double missed = 0;
};

Impulse impulse_near(Formula& formula, const Place& place, double time, const std::vector<double>& landmarks,
                     const Problem& problem) {
  const Timeline line = timeline(problem);
  const double step = problem.time.step, centre = std::round((time - line.start) / step);
  Impulse impulse{time};
  for (int offset = -8; offset < 8; ++offset) {
    if (centre + offset < 0 || centre + offset >= static_cast<double>(line.steps())) continue;
    const double begin = line.start + (centre + offset) * step;
    const double end = centre + offset < static_cast<double>(line.whole_steps) ? begin + step : problem.time.end;
    const double from = std::min(begin, end), to = std::max(begin, end);
    std::vector<double> edges = landmarks;
    for (int level = 0; level < 16; ++level)
      edges.insert(edges.end(), {time - std::ldexp(step, -2 * level), time + std::ldexp(step, -2 * level)});
    edges.erase(std::remove_if(edges.begin(), edges.end(), [&](double t) { return t <= from || t >= to; }),
                edges.end());
    edges.insert(edges.end(), {from, to});
    std::sort(edges.begin(), edges.end());
    const auto integral = [&](const Rule& rule, double& size) {
      const std::vector<double> values = formula.line(place, time_variable, rule.nodes);
      for (std::size_t i = 0; i < values.size(); ++i) size += rule.weights[i] * std::abs(values[i]);
      return std::inner_product(values.begin(), values.end(), rule.weights.begin(), 0.0);
    };
    const Integrator method = problem.time.integrator;
    const int nodes = method == Integrator::midpoint || method == Integrator::split2 ? 1
                      : method == Integrator::gauss6 || method == Integrator::split4 ? 3
                                                                                     : 2;
    double unused = 0;
    const double exact = integral(panel_rule(edges, 8), impulse.size);
    if (offset >= -2 && offset < 2)
      impulse.missed += std::abs(exact - integral(panel_rule({from, to}, nodes), unused));
  }
  return impulse;
}

/// Returns the times at which something happens.
std::vector<double> inspect_in_time(Formula formula, const std::string& key, const Problem& problem,
                                    std::vector<std::string>& warnings) {
  const double start = timeline(problem).start, duration = problem.time.end - start;
  std::vector<double> ladder(257), times;
  for (std::size_t i = 0; i < ladder.size(); ++i) ladder[i] = start + duration * static_cast<double>(i) / 256;
  std::vector<Place> places(2);
  scatter_in_box(places, axes_of(problem.space));
  std::vector<Impulse> impulses;
  for (const Place& place : places) {
    times = formula.landmarks(place, time_variable, ladder);
    for (const double time : times) impulses.push_back(impulse_near(formula, place, time, times, problem));
    impulses.push_back(impulse_near(formula, place, start, times, problem));
  }
  double largest = 0;
  for (const Impulse& impulse : impulses) largest = std::max(largest, impulse.size);
  const Impulse* worst = nullptr;
  for (const Impulse& impulse : impulses) {
    const bool is_missed = impulse.missed > 0.1 * impulse.size && impulse.missed > 1e-3 * largest;
    if (is_missed && (worst == nullptr || impulse.missed > worst->missed)) worst = &impulse;
  }
  if (worst == nullptr) return times;
  // The step that would do, wherever its ends fall.
  Problem finer;
  finer.space = problem.space;
  finer.time = problem.time;
  finer.initial.emplace().time = start;
  const auto suffices = [&] {
    return std::all_of(places.begin(), places.end(), [&](const Place& place) {
      return impulse_near(formula, place, worst->time, times, finer).missed <= 0.01 * worst->size;
    });
  };
  for (int halvings = 0, passed = 0; halvings < 30 && passed < 2; ++halvings) {
    finer.time.step /= 2;
    passed = suffices() ? passed + 1 : 0;
  }
  warnings.push_back(
      fmt::format("{} changes faster than the step follows: near t = {:.6g}, steps of {:g} get its impulse wrong "
                  "by {:.0f}%. Lower "
                  "time.step to {:.2g} or less.",
                  key, worst->time, problem.time.step, 100 * worst->missed / worst->size, finer.time.step));
  return times;
}

}  // namespace

bool inspect_in_space(const Function& function, const std::string& key, const Problem& problem,
                      std::vector<Place> places, bool in_phase_space, std::vector<std::string>& warnings) {
  const std::vector<Axis> axes = axes_of(problem.space);
  const Formula* formula = formula_of(function);
  scatter_in_box(places, axes);
  Space space = problem.space;
  if (space.order == fourier_order) space.order = spectral_order;
  for (int a = 0; a < static_cast<int>(axes.size()) && function; ++a) {
    const std::size_t points = axes[a].points;
    if ((formula != nullptr && !formula->uses(a)) || points > 65536) continue;
    // An odd factor, so that a wave which the grid takes for a constant is not hidden from these samples too.
    const std::size_t finer = std::max<std::size_t>(7, 1024 / points) | 1U, count = finer * points;
    const double spacing = axes[a].length / static_cast<double>(count);
    std::vector<double> coordinates(count + 1);
    for (std::size_t j = 0; j <= count; ++j)
      coordinates[j] =
          spacing * std::clamp<double>(static_cast<double>(j), 1e-8, static_cast<double>(count) - 1e-8);
    const std::vector<double> weights = Grid(space, a).weights();
    Variation variation;
    for (const Place& place : places) {
      const std::vector<double> values = sample_line(function, place, a, coordinates, in_phase_space);
      if (std::isfinite(mean_of(values))) variation.add(values, weights, finer, spacing);
    }
    if (variation.range <= 1e-12 * variation.size) continue;
    const double error = std::sqrt(variation.error / variation.variance);
    if (variation.jump > 0.01 * variation.range) {
      warnings.push_back(
          fmt::format("{0} does not fit the periodic box: it differs between {1} = 0 and {1} = {2:.6g} by {3:.0f}% "
                      "of its range, and "
                      "so jumps there. Make space.length a whole number of its wavelengths.",
                      key, "xyz"[a], axes[a].length, 100 * variation.jump / variation.range));
      return true;
    }
    if (error > 0.02) {
      warnings.push_back(fmt::format(
          "{} is poorly resolved along {}: on {} points, the grid {} its wavenumbers{}. Raise space.points{}.", key,
          "xyz"[a], points, error > 0.9 ? "aliases" : "makes",
          error > 0.9 ? "" : fmt::format(" {:.0f}% too small", 100 * error),
          space.order > 0 && space.order < 8 && error <= 0.9 ? " or space.order" : ""));
      return true;
    }
  }
  return false;
}

void inspect_profiles(const Species& species, const Problem& problem, std::vector<std::string>& warnings) {
  const auto inspect = [&](const Function& profile, const char* name) {
    return inspect_in_space(profile, "species." + species.name + name, problem, std::vector<Place>(4), false,
                            warnings);
  };
  inspect(species.profiles.density, ".density");
  for (int a = 0; a < 3 && !inspect(species.profiles.drift[a], ".drift");) ++a;
  for (int a = 0; a < 3 && !inspect(species.profiles.thermal_speed[a], ".thermal_speed");) ++a;
}

void inspect_fields(const Problem& problem, std::vector<std::string>& warnings) {
  const double start = timeline(problem).start;
  for (const GivenField& field : given_fields(problem)) {
    if (field.is_initial && problem.initial && !problem.initial->fields.empty()) continue;
    const std::size_t earlier = warnings.size();
    for (const Function& component : field.components) {
      const Formula* formula = formula_of(component);
      if (formula == nullptr || warnings.size() > earlier) continue;
      std::vector<double> times;
      if (formula->uses(time_variable)) times = inspect_in_time(*formula, field.key, problem, warnings);
      times.resize(std::min<std::size_t>(times.size(), 12));
      for (std::size_t i = 0; i < 4; ++i) times.push_back(start + scattered(i, 3) * (problem.time.end - start));
      std::vector<Place> places(times.size());
      for (std::size_t i = 0; i < times.size(); ++i) places[i][time_variable] = times[i];
      inspect_in_space(component, field.key, problem, places, false, warnings);
    }
  }
}

}  // namespace vlaskew::input
