// Whether the time steps follow the fields and accelerations that a problem gives.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/panel_quadrature.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "model/given_fields.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {
namespace {

/// The impulse of a field near one time, and how much of it the steps get wrong.
struct Impulse {
  double time = 0;
  double size = 0;
  double missed = 0;
};

Impulse impulse_near(Formula& formula, const Place& place, double time, const std::vector<double>& sign_changes,
                     const Model& model) {
  const Timeline line = timeline(model);
  const double step = model.time.step, centre = std::round((time - line.start) / step);
  Impulse impulse{time};
  for (int offset = -8; offset < 8; ++offset) {
    if (centre + offset < 0 || centre + offset >= static_cast<double>(line.steps())) continue;
    const double begin = line.start + (centre + offset) * step;
    const double end = centre + offset < static_cast<double>(line.whole_steps) ? begin + step : model.time.end;
    const double from = std::min(begin, end), to = std::max(begin, end);
    std::vector<double> edges = sign_changes;
    for (int level = 0; level < 16; ++level)
      edges.insert(edges.end(), {time - std::ldexp(step, -2 * level), time + std::ldexp(step, -2 * level)});
    edges.erase(std::remove_if(edges.begin(), edges.end(), [&](double t) { return t <= from || t >= to; }),
                edges.end());
    edges.insert(edges.end(), {from, to});
    std::sort(edges.begin(), edges.end());
    const auto integral = [&](const QuadratureRule& rule, double& size) {
      const std::vector<double> values = formula.line(place, time_variable, rule.nodes);
      for (std::size_t i = 0; i < values.size(); ++i) size += rule.weights[i] * std::abs(values[i]);
      return std::inner_product(values.begin(), values.end(), rule.weights.begin(), 0.0);
    };
    const int nodes = model.integrator().quadrature_nodes;
    double unused = 0;
    const double exact = integral(panel_rule(edges, 8), impulse.size);
    if (offset >= -2 && offset < 2)
      impulse.missed += std::abs(exact - integral(panel_rule({from, to}, nodes), unused));
  }
  return impulse;
}

/// The times at which a term of the formula changes sign: where a pulse peaks, or a field is switched.
std::vector<double> event_times(Formula& formula, const Place& place, const Model& model) {
  const double start = timeline(model).start, duration = model.time.end - start;
  std::vector<double> times(257);
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = start + duration * static_cast<double>(i) / 256;
  return formula.sign_changes(place, time_variable, times);
}

/// Warns if the steps miss more than this share of an impulse.
void inspect_in_time(Formula formula, const std::string& key, const Model& model, double share, Notices& warnings) {
  const double start = timeline(model).start;
  std::vector<double> times;
  std::vector<Place> places(2);
  scatter_in_box(places, model.space.axes);
  std::vector<Impulse> impulses;
  for (const Place& place : places) {
    times = event_times(formula, place, model);
    for (const double time : times) impulses.push_back(impulse_near(formula, place, time, times, model));
    impulses.push_back(impulse_near(formula, place, start, times, model));
  }
  double largest = 0;
  for (const Impulse& impulse : impulses) largest = std::max(largest, impulse.size);
  const Impulse* worst = nullptr;
  for (const Impulse& impulse : impulses) {
    const bool is_missed = impulse.missed > share * impulse.size && impulse.missed > 1e-3 * largest;
    if (is_missed && (worst == nullptr || impulse.missed > worst->missed)) worst = &impulse;
  }
  if (worst == nullptr) return;
  // Find a step that is short enough. Two halvings in a row must pass, since one may do so by where its ends fall.
  Model finer;
  finer.space = model.space;
  finer.time = model.time;
  finer.initial = model.initial;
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
      {Notice::Kind::step_too_long, "time.step",
       fmt::format("{} changes faster than the step follows: near t = {:.6g}, steps of {:g} get its impulse wrong "
                   "by {:.0f}%. Lower time.step to {:.2g} or less.",
                   key, worst->time, model.time.step, 100 * worst->missed / worst->size, finer.time.step),
       fmt::format("{:.2g}", finer.time.step)});
}

void inspect_drives(const Model& model, double share, Notices& warnings) {
  for (const Drive& drive : drives_of(model)) {
    const Formula* formula = formula_of(drive.function);
    if (formula == nullptr || !formula->uses(time_variable)) continue;
    Model placed = model;
    placed.space.axes = drive.grid;
    // A wall has no thickness.
    for (Axis& axis : placed.space.axes) axis.length *= axis.points > 1 ? 1 : 0;
    inspect_in_time(*formula, drive.key, placed, share, warnings);
  }
}

}  // namespace

std::vector<Place> sample_moments(const Function& field, const Model& model) {
  const double start = timeline(model).start;
  std::vector<Place> places(2);
  scatter_in_box(places, model.space.axes);
  std::vector<double> times;
  if (const Formula* formula = formula_of(field); formula != nullptr && formula->uses(time_variable)) {
    Formula copy = *formula;
    times = event_times(copy, places.back(), model);
  }
  times.resize(std::min<std::size_t>(times.size(), 12));
  for (std::size_t i = 0; i < 4; ++i) times.push_back(start + quasirandom(i, 3) * (model.time.end - start));
  places.assign(times.size(), {});
  for (std::size_t i = 0; i < times.size(); ++i) places[i][time_variable] = times[i];
  return places;
}

bool steps_follow_fields(const Model& model, double share) {
  Notices warnings;
  for (const GivenField& field : given_fields(model)) {
    for (const Function& component : field.components) {
      const Formula* formula = formula_of(component);
      if (formula != nullptr && formula->uses(time_variable))
        inspect_in_time(*formula, field.key, model, share, warnings);
    }
  }
  inspect_drives(model, share, warnings);
  return warnings.empty();
}

bool fields_are_smooth(Model model) {
  // The steps are made longer by an irrational factor, so that a jump is unlikely to fall on the end of one. The
  // quadrature of gauss6 is then still nearly exact for anything smooth.
  model.time.step *= std::exp(1.0);
  model.time.integrator = Integrator::gauss6;
  return steps_follow_fields(model, 2e-3);
}

std::vector<double> range_over_space(const Function& field, const std::vector<Axis>& box,
                                     const std::vector<double>& times) {
  if (!field || field.steady) return std::vector<double>(times.size());
  constexpr std::size_t count = 16;
  std::array<std::array<double, count>, 3> coordinates = {};
  Places places{count};
  for (std::size_t a = 0; a < box.size(); ++a) {
    for (std::size_t i = 0; i < count; ++i) coordinates[a][i] = scattered_position(box, i, a);
    places.position[a] = coordinates[a].data();
  }
  std::vector<double> sizes;
  for (const double now : times) {
    places.time = now;
    const std::vector<double> values = values_at(field, places);
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    sizes.push_back(*most - *least);
  }
  return sizes;
}

void inspect_fields(const Model& model, Notices& warnings) {
  inspect_drives(model, rough_share, warnings);
  for (const Model::Species& species : model.species) {
    if (!species.source || formula_of(species.source->rate.profile) == nullptr) continue;
    const Function& rate = species.source->rate.profile;
    inspect_in_space(rate, species.key() + ".source.rate", model, sample_moments(rate, model), false, warnings);
  }
  for (const GivenField& field : given_fields(model)) {
    if (field.is_initial && model.initial && !model.initial->fields.empty()) continue;
    const std::size_t earlier = warnings.size();
    for (const Function& component : field.components) {
      const Formula* formula = formula_of(component);
      if (formula == nullptr || warnings.size() > earlier) continue;
      if (formula->uses(time_variable)) inspect_in_time(*formula, field.key, model, rough_share, warnings);
      inspect_in_space(component, field.key, model, sample_moments(component, model), false, warnings);
    }
  }
}

}  // namespace vlaskew::input
