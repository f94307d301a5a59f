// Places the tracer particles, and advances them by the Boris method in fields interpolated from the grid.
#include "app/accuracy/tracers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "inspection/measures.hpp"
#include "settings/long_steps.hpp"
#include "theory/theory.hpp"
#include "theory/vector.hpp"

namespace vlaskew::accuracy {
namespace {

constexpr std::size_t values_per_tracer = 6;
/// Those of a `TracedRange`, with the present middle before the last.
constexpr std::size_t values_per_range = 5;

/// The corners of the grid cell around a position, with their weights for linear interpolation.
struct Cell {
  std::array<std::size_t, 8> points = {};
  std::array<double, 8> weights = {1};
  std::size_t corners = 1, grid_points = 1;

  Cell(const std::vector<Axis>& box, const double* position) {
    for (std::size_t a = 0; a < box.size(); grid_points *= box[a++].points, corners *= 2) {
      const double periods = position[a] / box[a].length, cells = (periods - std::floor(periods)) * box[a].points;
      const int below = cells < box[a].points ? static_cast<int>(cells) : 0;
      const double share = cells - std::floor(cells);
      for (std::size_t c = 0; c < corners; ++c) {
        points[corners + c] = points[c] + grid_points * (below + 1 < box[a].points ? below + 1 : 0);
        points[c] += grid_points * below;
        weights[corners + c] = weights[c] * share;
        weights[c] *= 1 - share;
      }
    }
  }

  /// `maps` is [component][point]. Components that it lacks are zero.
  [[nodiscard]] Vector3 interpolate(const std::vector<double>& maps, double factor) const {
    Vector3 value = {};
    for (std::size_t a = 0; a * grid_points < maps.size(); ++a) {
      for (std::size_t c = 0; c < corners; ++c) value[a] += factor * weights[c] * maps[a * grid_points + points[c]];
    }
    return value;
  }
};

/// A species that crosses the wave within a long step only adjusts to its field, and keeps its velocities. Tracers
/// would take each sample of that field for a kick.
bool outruns_steps(const Model& model, const input::VelocityRange& range) {
  if (!input::takes_long_steps(model) || !model.wave.mode) return false;
  return theory::length(perturbed_wave(model).wave_vector) * range.width * std::abs(model.time.step) > 1;
}

}  // namespace

Tracers::Tracers(const Model& model, const InitialRanges& initial_ranges)
    : state{model.start_time()},
      model_(model),
      grid_(model.space.axes),
      velocity_axes_(model.velocity_dimensions()),
      tracers_per_species_(96 * velocity_axes_) {
  const std::vector<Axis>& box = model.space.axes;
  for (const auto& species : initial_ranges) {
    moves_.push_back(!outruns_steps(model, species[0]));
    for (std::size_t i = 0; i < tracers_per_species_; ++i) {
      // They lie on an ellipsoid around the species, in opposite pairs, and half of them on its axes. A flow in
      // phase space keeps the inside of a surface inside, so they bound the species at later times too.
      Vector3 direction = {};
      for (std::size_t a = 0; a < velocity_axes_; ++a) {
        direction[a] = i < tracers_per_species_ / 2 ? (i / 2 % velocity_axes_ == a ? 1 : 0)
                                                    : input::quasirandom(7 * (i / 2), 1 + a) - 0.5;
      }
      direction = theory::unit(direction);
      for (std::size_t a = 0; a < 3; ++a)
        state.push_back(a < box.size() ? input::quasirandom(i, a) * box[a].length : 0);
      for (std::size_t a = 0; a < 3; ++a) {
        const double share = (1 + (i % 2 == 0 ? 1 : -1) * direction[a]) / 2;
        state.push_back(a < velocity_axes_ ? species[a].low + share * (species[a].high - species[a].low) : 0);
      }
    }
  }
  for (const auto& species : initial_ranges) {
    for (const input::VelocityRange& one : species) {
      const double middle = (one.low + one.high) / 2;
      state.insert(state.end(), {one.low, one.high, one.high - middle, middle, 0});
    }
  }
}

void Tracers::add_values(const VectorFunction& function, double time, std::vector<double>& maps) const {
  const Places places = grid_.at(time);
  for (std::size_t a = 0; a < 3; ++a) {
    if (!function[a]) continue;
    maps.resize(3 * places.count);
    const std::vector<double> values = input::values_at(function[a], places);
    for (std::size_t j = 0; j < values.size(); ++j) maps[a * places.count + j] += values[j];
  }
}

// A leapfrog: the positions advance to `time`, and the velocities to half a step later.
void Tracers::push(FieldMaps fields, double time) {
  const double position_step = time - std::exchange(state[0], time);
  const double velocity_step = (position_step + model_.time.step) / 2;
  // A field that couples to mass is an acceleration that all species share.
  std::vector<double> gravity;
  if (model_.field_traits().coupling == Coupling::mass) gravity.swap(fields.electric);
  add_values(model_.field.external_electric, time, fields.electric);
  add_values(model_.field.external_magnetic, time, fields.magnetic);

  const std::vector<Axis>& box = model_.space.axes;
  double* tracer = &state[1];
  double* range = tracer + model_.species.size() * tracers_per_species_ * values_per_tracer;
  for (std::size_t s = 0; s < moves_.size(); ++s) {
    if (!moves_[s]) {
      tracer += tracers_per_species_ * values_per_tracer;
      range += velocity_axes_ * values_per_range;
      continue;
    }
    const Model::Species& species = model_.species[s];
    std::vector<double> acceleration = gravity;
    add_values(species.acceleration, time, acceleration);
    const double charge_factor = species.charge / species.mass * velocity_step / 2;
    const bool gyrates = species.magnetised && !fields.magnetic.empty();
    Vector3 least = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, most = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (std::size_t i = 0; i < tracers_per_species_; ++i, tracer += values_per_tracer) {
      double* const velocity = tracer + 3;
      for (std::size_t a = 0; a < box.size(); ++a) tracer[a] += velocity[a] * position_step;
      const Cell cell(box, tracer);
      Vector3 half_kick = cell.interpolate(fields.electric, charge_factor);
      const Vector3 other_forces = cell.interpolate(acceleration, velocity_step / 2);
      for (std::size_t a = 0; a < velocity_axes_; ++a) {
        half_kick[a] += other_forces[a];
        velocity[a] += half_kick[a];
      }
      if (gyrates) theory::boris_rotation(velocity, cell.interpolate(fields.magnetic, charge_factor));
      for (std::size_t a = 0; a < velocity_axes_; ++a) {
        velocity[a] += half_kick[a];
        least[a] = std::min(least[a], velocity[a]);
        most[a] = std::max(most[a], velocity[a]);
      }
    }
    for (std::size_t a = 0; a < velocity_axes_; ++a, range += values_per_range) {
      const double middle = (least[a] + most[a]) / 2;
      range[0] = std::min(range[0], least[a]);
      range[1] = std::max(range[1], most[a]);
      range[2] = std::max(range[2], most[a] - middle);
      range[4] = std::max(range[4], std::abs((middle - std::exchange(range[3], middle)) / velocity_step));
    }
  }
}

std::vector<double> Tracers::ranges() const {
  return {state.end() - static_cast<std::ptrdiff_t>(values_per_range * velocity_axes_ * model_.species.size()),
          state.end()};
}

TracedRange traced_range(const std::vector<double>& ranges, std::size_t velocity_axes, std::size_t species,
                         std::size_t axis) {
  const double* own = &ranges.at(values_per_range * (species * velocity_axes + axis));
  return {own[0], own[1], own[2], own[4]};
}

}  // namespace vlaskew::accuracy
