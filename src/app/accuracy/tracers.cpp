// Places the tracer particles, and advances them by the Boris method in fields interpolated from the grid.
#include "app/accuracy/tracers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "inspection/measures.hpp"
#include "model/walls.hpp"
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
      const Axis& axis = box[a];
      const double periods = (position[a] - axis.origin) / axis.length;
      const double cells = axis.bounded ? std::clamp(periods * axis.points - 0.5, 0.0, axis.points - 1.0)
                                        : (periods - std::floor(periods)) * axis.points;
      const int below = cells < axis.points ? static_cast<int>(cells) : 0;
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
      initial_ranges_(initial_ranges),
      velocity_axes_(model.velocity_dimensions()),
      tracers_per_species_(96 * velocity_axes_) {
  for (const auto& species : initial_ranges) {
    const Model::Species& own = model.species[moves_.size()];
    std::vector<int>& inlets = inlets_.emplace_back();
    for (const PlacedWall& wall : walls_of(model.space)) {
      if (wall.emitter_of(own) != nullptr || (wall.wall.particles == WallParticles::open && !own.starts_empty()))
        inlets.push_back(wall.place);
    }
    moves_.push_back(!outruns_steps(model, species[0]));
    for (std::size_t i = 0; i < tracers_per_species_; ++i) {
      const std::size_t first = state.size();
      state.resize(first + values_per_tracer);
      place(&state[first], moves_.size() - 1, i, 0);
    }
  }
  for (const auto& species : initial_ranges) {
    for (const input::VelocityRange& one : species) {
      const double middle = (one.low + one.high) / 2;
      state.insert(state.end(), {one.low, one.high, one.high - middle, middle, 0});
    }
  }
}

// They lie on an ellipsoid around the species, in opposite pairs, and half of them on its axes. A flow in phase
// space keeps the inside of a surface inside, so they bound the species at later times too.
void Tracers::place(double* tracer, std::size_t species, std::size_t index, std::size_t turn) const {
  const std::vector<Axis>& box = model_.space.axes;
  Vector3 direction = {};
  for (std::size_t a = 0; a < velocity_axes_; ++a) {
    direction[a] = index < tracers_per_species_ / 2 ? (index / 2 % velocity_axes_ == a ? 1 : 0)
                                                    : input::quasirandom(7 * (index / 2), 1 + a) - 0.5;
  }
  direction = theory::unit(direction);
  for (std::size_t a = 0; a < box.size(); ++a)
    tracer[a] = input::scattered_position(box, index + turn * tracers_per_species_, a);
  for (std::size_t a = 0; a < velocity_axes_; ++a) {
    const input::VelocityRange& range = initial_ranges_[species][a];
    tracer[3 + a] = range.low + (1 + (index % 2 == 0 ? 1 : -1) * direction[a]) / 2 * (range.high - range.low);
  }
  const Model::Species& own = model_.species[species];
  const std::vector<int>& inlets = inlets_[species];
  const bool fills_box = own.source || (turn == 0 && (!own.starts_empty() || model_.initial != nullptr));
  if (inlets.empty() || (fills_box && (turn == 0 || index % 4 < 2))) return;
  const int wall = inlets[index / 4 % inlets.size()], axis = wall / 2;
  tracer[axis] = box[axis].origin + (wall % 2) * box[axis].length;
  // The slowest of what enters bounds it too, and starts at rest.
  if ((wall % 2 == 0) == (tracer[3 + axis] < 0)) tracer[3 + axis] = 0;
}

// One that is lost starts again, since the field that later particles meet may differ.
void Tracers::meet_walls(double* tracer, std::size_t species, std::size_t index) const {
  const std::vector<Axis>& box = model_.space.axes;
  for (std::size_t a = 0; a < box.size(); ++a) {
    const double depth = (tracer[a] - box[a].origin) / box[a].length;
    if (!box[a].bounded || (depth >= 0 && depth <= 1)) continue;
    const std::optional<Wall>& wall = model_.space.walls.at(2 * a + (depth > 0 ? 1 : 0));
    if (!wall || wall->particles != WallParticles::reflecting || std::abs(depth - 0.5) > 1.5 ||
        !std::isfinite(depth)) {
      const double steps = std::abs((state[0] - model_.start_time()) / model_.time.step);
      return place(tracer, species, index, 1 + static_cast<std::size_t>(steps) % 4096);
    }
    tracer[a] = box[a].origin + box[a].length * (depth < 0 ? -depth : 2 - depth);
    tracer[3 + a] *= -1;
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
      meet_walls(tracer, s, i);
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
