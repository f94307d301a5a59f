#include "vlaskew/axes.hpp"

#include <algorithm>

#include "model/field_models.hpp"

namespace vlaskew {
namespace {

template <class Item>
std::vector<Item> after(const Item& first, const std::vector<Item>& others) {
  std::vector<Item> all{first};
  all.insert(all.end(), others.begin(), others.end());
  return all;
}

template <class Owner>
void set_space_axes(Owner& owner, const std::vector<Axis>& axes) {
  owner.length = axes[0].length;
  owner.points = axes[0].points;
  owner.origin = axes[0].origin;
  owner.transverse.assign(axes.begin() + 1, axes.end());
}

template <class Owner>
std::size_t product_of_modes(const Owner& owner) {
  std::size_t count = owner.modes;
  for (const auto& axis : owner.transverse) count *= axis.modes;
  return count;
}

}  // namespace

void Function::sample(const Places& places, double* values) const {
  if (evaluate_at) return evaluate_at(places, values);
  if (places.velocity[0] != nullptr) return evaluate(places.position[0], places.velocity[0], values, places.count);
  // Kept, because a step must not allocate.
  thread_local std::vector<double> times;
  times.assign(places.count, places.time);
  evaluate(places.position[0], times.data(), values, places.count);
}

int space_dimensions(const Problem& problem) { return 1 + static_cast<int>(problem.space.transverse.size()); }

int velocity_dimensions(const Problem& problem) {
  if (problem.species.empty()) return space_dimensions(problem);
  return 1 + static_cast<int>(problem.species[0].transverse.size());
}

bool is_classic(const Problem& problem) {
  return velocity_dimensions(problem) == 1 && !traits_of(problem.field.model).is_electromagnetic();
}

std::vector<Axis> axes_of(const Space& space) {
  std::vector<Axis> axes = after({space.length, space.points, space.origin}, space.transverse);
  for (std::size_t a = 0; a < axes.size(); ++a) axes[a].bounded = a < 3 && space.walls[2 * a];
  return axes;
}

std::vector<Axis> axes_of(const Snapshot& snapshot) {
  return after({snapshot.length, snapshot.points, snapshot.origin, snapshot.bounded}, snapshot.transverse);
}

std::vector<VelocityAxis> axes_of(const Species& species) {
  return after({species.modes, species.drift, species.thermal_speed, species.shift, species.scale},
               species.transverse);
}

std::vector<Basis> axes_of(const Expansion& series) {
  return after({series.modes, series.shift, series.scale}, series.transverse);
}

void set_axes(Space& space, const std::vector<Axis>& axes) { set_space_axes(space, axes); }
void set_axes(Snapshot& snapshot, const std::vector<Axis>& axes) {
  set_space_axes(snapshot, axes);
  snapshot.bounded = axes[0].bounded;
}

void set_axes(Species& species, const std::vector<VelocityAxis>& axes) {
  species.modes = axes[0].modes;
  species.drift = axes[0].drift;
  species.thermal_speed = axes[0].thermal_speed;
  species.shift = axes[0].shift;
  species.scale = axes[0].scale;
  species.transverse.assign(axes.begin() + 1, axes.end());
}

void set_axes(Expansion& series, const std::vector<Basis>& axes) {
  series.modes = axes[0].modes;
  series.shift = axes[0].shift;
  series.scale = axes[0].scale;
  series.transverse.assign(axes.begin() + 1, axes.end());
}

std::size_t point_count(const std::vector<Axis>& axes) {
  std::size_t count = 1;
  for (const Axis& axis : axes) count *= axis.points;
  return count;
}

std::size_t mode_count(const Species& species) { return product_of_modes(species); }
std::size_t mode_count(const Expansion& series) { return product_of_modes(series); }

std::size_t points_held(const Snapshot& state) {
  std::size_t count = state.part.empty() ? point_count(axes_of(state)) : 1;
  for (const Span& span : state.part) count *= span.count;
  return count;
}

std::vector<Perturbation> perturbations_of(const Species& species) {
  return after(species.perturbation, species.more_perturbations);
}

VectorFunction external_electric(const Problem& problem) {
  return {problem.external_field, problem.field.external_transverse[0], problem.field.external_transverse[1]};
}

bool is_set(const VectorFunction& function) { return function[0] || function[1] || function[2]; }

GridPlaces::GridPlaces(const std::vector<Axis>& axes) {
  std::size_t stride = 1;
  for (const Axis& axis : axes) {
    std::vector<double>& values = coordinates_.emplace_back(point_count(axes));
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = axis.position(static_cast<double>(i / stride % axis.points));
    }
    stride *= axis.points;
  }
}

Places GridPlaces::at(double time) const {
  Places places{coordinates_[0].size(), {}, {}, time};
  for (std::size_t a = 0; a < coordinates_.size(); ++a) places.position[a] = coordinates_[a].data();
  return places;
}

}  // namespace vlaskew
