#include "app/accuracy/tracers.hpp"

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"
#include "theory/vector.hpp"

namespace vlaskew::accuracy {
namespace {

constexpr std::size_t per_scout = 6;

/// The corners of the cell around a place, for linear interpolation.
struct Cell {
  std::array<std::size_t, 8> points = {};
  std::array<double, 8> weights = {1};
  std::size_t corners = 1, total = 1;

  Cell(const std::vector<Axis>& box, const double* place) {
    for (std::size_t a = 0; a < box.size(); total *= box[a++].points, corners *= 2) {
      const double turns = place[a] / box[a].length, cells = (turns - std::floor(turns)) * box[a].points;
      const int below = cells < box[a].points ? static_cast<int>(cells) : 0;
      const double share = cells - std::floor(cells);
      for (std::size_t c = 0; c < corners; ++c) {
        points[corners + c] = points[c] + total * (below + 1 < box[a].points ? below + 1 : 0);
        points[c] += total * below;
        weights[corners + c] = weights[c] * share;
        weights[c] *= 1 - share;
      }
    }
  }

  [[nodiscard]] Vector3 of(const std::vector<double>& maps, double factor) const {
    Vector3 value = {};
    for (std::size_t a = 0; a * total < maps.size(); ++a) {
      for (std::size_t c = 0; c < corners; ++c) value[a] += factor * weights[c] * maps[a * total + points[c]];
    }
    return value;
  }
};

/// Boris's rotation, by twice the angle whose tangent is |half|.
void turn(double* velocity, const Vector3& half) {
  const Vector3 before = {velocity[0], velocity[1], velocity[2]};
  const Vector3 first = theory::cross(before, half), second = theory::cross(first, half);
  for (int a = 0; a < 3; ++a) velocity[a] += 2 * (first[a] + second[a]) / (1 + theory::dot(half, half));
}

}  // namespace

Tracers::Tracers(const Problem& problem, const Populations& populations)
    : state{timeline(problem).start},
      problem_(problem),
      box_(axes_of(problem.space)),
      grid_(box_),
      axes_(velocity_dimensions(problem)),
      each_(96 * axes_) {
  for (const auto& species : populations) {
    for (std::size_t i = 0; i < each_; ++i) {
      // On an ellipsoid, and half of them on its axes. A flow keeps the inside inside.
      Vector3 direction = {};
      for (std::size_t a = 0; a < axes_; ++a) {
        direction[a] = i < each_ / 2 ? (i / 2 % axes_ == a ? 1 : 0) : input::quasirandom(7 * (i / 2), 1 + a) - 0.5;
      }
      direction = theory::unit(direction);
      for (std::size_t a = 0; a < 3; ++a)
        state.push_back(a < box_.size() ? input::quasirandom(i, a) * box_[a].length : 0);
      for (std::size_t a = 0; a < 3; ++a) {
        const double share = (1 + (i % 2 == 0 ? 1 : -1) * direction[a]) / 2;
        state.push_back(a < axes_ ? species[a].low + share * (species[a].high - species[a].low) : 0);
      }
    }
  }
  for (const auto& species : populations) {
    for (const input::VelocityRange& one : species) state.insert(state.end(), {one.low, one.high});
  }
}

void Tracers::add_external(const VectorFunction& field, double time, std::vector<double>& maps) const {
  const Places places = grid_.at(time);
  for (std::size_t a = 0; a < 3; ++a) {
    if (!field[a]) continue;
    maps.resize(3 * places.count);
    const std::vector<double> values = input::values_at(field[a], places);
    for (std::size_t j = 0; j < values.size(); ++j) maps[a * places.count + j] += values[j];
  }
}

// A leapfrog, whose velocities lag by half a step.
void Tracers::push(FieldMaps fields, double time) {
  const double since = time - std::exchange(state[0], time), kick = (since + problem_.time.step) / 2;
  add_external(external_electric(problem_), time, fields.electric);
  add_external(problem_.field.external_magnetic, time, fields.magnetic);
  double* scout = &state[1];
  double* range = scout + problem_.species.size() * each_ * per_scout;
  for (const Species& species : problem_.species) {
    const double half = species.charge / species.mass * kick / 2;
    for (std::size_t i = 0; i < each_; ++i, scout += per_scout) {
      double* const velocity = scout + 3;
      for (std::size_t a = 0; a < box_.size(); ++a) scout[a] += velocity[a] * since;
      const Cell cell(box_, scout);
      const Vector3 gain = cell.of(fields.electric, half);
      for (std::size_t a = 0; a < axes_; ++a) velocity[a] += gain[a];
      if (!fields.magnetic.empty()) turn(velocity, cell.of(fields.magnetic, half));
      for (std::size_t a = 0; a < axes_; ++a) {
        velocity[a] += gain[a];
        range[2 * a] = std::min(range[2 * a], velocity[a]);
        range[2 * a + 1] = std::max(range[2 * a + 1], velocity[a]);
      }
    }
    range += 2 * axes_;
  }
}

std::vector<double> Tracers::ranges() const {
  return {state.end() - static_cast<std::ptrdiff_t>(2 * axes_ * problem_.species.size()), state.end()};
}

}  // namespace vlaskew::accuracy
