// Bounded problems, and their budgets.
#pragma once

#include <numeric>

#include "core/problems.hpp"

namespace vlaskew::test {

/// A positive function of position and time.
inline Function positive_wave(double size, int seed) {
  Function result;
  result.evaluate_at = [size, inner = wave(size, seed)](const Places& places, double* values) {
    inner.evaluate_at(places, values);
    for (std::size_t i = 0; i < places.count; ++i) values[i] += size;
  };
  return result;
}

/// A wall of any kind that the problem allows. With `holds`, its potential is given.
inline Wall random_wall(Random& random, const Problem& problem, int axis, bool holds) {
  Wall wall;
  wall.particles = random.integer(0, 3) == 0 ? WallParticles::reflecting : WallParticles::absorbing;
  if (problem.field.model == FieldModel::maxwell) {
    wall.light = static_cast<WallLight>(random.integer(0, 2));
    for (int a = 0; a < velocity_dimensions(problem) && wall.light == WallLight::open; ++a) {
      if (a != axis) wall.laser[a] = wave(0.1, 3 + a);
    }
  } else if (problem.field.model != FieldModel::none) {
    wall.electrode = holds ? WallPotential::given : static_cast<WallPotential>(random.integer(0, 3));
    if (problem.field.model == FieldModel::gravity && wall.electrode != WallPotential::symmetric)
      wall.electrode = WallPotential::given;
    if (wall.electrode == WallPotential::given) wall.potential = {0, wave(0.5, random.integer(0, 9))};
  }
  for (const Species& species : problem.species) {
    if (wall.particles == WallParticles::reflecting || random.integer(0, 2) == 0) continue;
    Emitter& emitter = wall.emitters.emplace_back(Emitter{species.name, {0, positive_wave(0.3, axis)}});
    emitter.maxwellian.temperature.fill({species.mass});
    if (problem.formulation == Formulation::sqrt || random.integer(0, 1) == 0) continue;
    emitter.yield = random.real(0.1, 1);
    emitter.from = problem.species.front().name;
  }
  return wall;
}

/// A noisy plasma with odd modes and no shifts, between random walls along at least one axis. A bounded axis has at
/// least `least_points`.
inline Problem random_bounded(Random& random, Dimensions dimensions, int order, Fields fields,
                              Formulation formulation, FieldModel model = FieldModel::poisson,
                              int least_points = 4) {
  Problem problem = centred(random_box(random, dimensions, order, fields, 0.003, true));
  set_formulation(problem, formulation);
  if (fields != Fields::maxwell) problem.field.model = model;
  std::vector<Axis> axes = axes_of(problem.space);
  const int surely = random.integer(0, dimensions.space - 1);
  for (int a = 0; a < dimensions.space; ++a) {
    axes[a].origin = random.real();
    if (a != surely && random.integer(0, 2) == 0) continue;
    axes[a].bounded = true;
    axes[a].points = std::max({axes[a].points, order, least_points});
    const int holding = a == surely ? random.integer(0, 1) : -1;
    for (const int side : {0, 1})
      problem.space.walls[2 * a + side] = random_wall(random, problem, a, side == holding);
  }
  Snapshot& state = *problem.initial;
  set_axes(problem.space, axes);
  set_axes(state, axes);
  const std::size_t points = point_count(axes);
  for (Expansion& series : state.species) {
    series.coefficients = random.values(mode_count(series) * points);
    for (std::size_t i = 0; i < series.coefficients.size(); ++i)
      series.coefficients[i] = 0.003 * series.coefficients[i] + (i < points ? 0.3 : 0);
  }
  // Without them, the run starts from Poisson's field, which meets Gauss's law.
  state.fields.clear();
  return problem;
}

/// Gives the first species a source.
inline Problem with_source(Problem problem) {
  Species& species = problem.species.front();
  VolumeSource& source = species.source.emplace(VolumeSource{{0, positive_wave(0.2, 4)}});
  source.maxwellian.temperature.fill({species.mass});
  return problem;
}

inline double sum(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

/// The particles in the box, with those that have left, and without those that were added.
inline double particle_budget(const SpeciesDiagnostics& own) {
  return own.particles + sum(own.wall_particles) - own.source_particles - own.krook_particles;
}

/// Likewise.
inline double energy_budget(const Diagnostics& row) {
  double total = row.total_energy - sum(row.wall_work) - row.filter_energy - row.external_work - row.krook_energy;
  for (const SpeciesDiagnostics& own : row.species) total += sum(own.wall_energy) - own.source_energy;
  return total;
}

}  // namespace vlaskew::test
