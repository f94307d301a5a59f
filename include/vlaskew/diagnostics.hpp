// What is measured at an output time. The names are those of the output file (docs/output.md).
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace vlaskew {

/// The components x, y and z; zero for an axis that the problem lacks.
using Vector3 = std::array<double, 3>;

// A map has a value at each point, with x running fastest. One of a vector is [component][point], with a component
// for each velocity axis, and one of a tensor [component][component][point].

struct SpeciesDiagnostics {
  double particles = 0;
  double l2_norm = 0;  ///< dx alpha sum C^2
  double predicted_particles_drift = 0;
  double particles_correction = 0;  ///< added so far by exact conservation
  double shift = 0;
  double scale = 0;
  double mode_tail_share = 0;  ///< share of sum C^2 in the last tenth of the modes
  double grid_tail_share = 0;  ///< share of sum C^2 near the grid scale
  double minimum_f = 0;        ///< over the grid and up to 512 velocities; 0 for the square root
  std::vector<double> density, mean_velocity, temperature;  ///< maps

  double energy = 0;  ///< kinetic
  // By axis. `shift` and `scale` are the first of these, and the two shares above the largest.
  Vector3 shifts = {}, scales = {}, mode_tail_shares = {}, grid_tail_shares = {};
  std::vector<double> pressure = {}, heat_flux = {};  ///< maps
  double krook_particles = 0;                         ///< added so far by `Species::krook`

  /// By wall, the net totals that have left through it. The energy is kinetic.
  std::vector<double> wall_particles = {}, wall_energy = {};
  /// Added so far by `Species::source`. The energy includes that of the particles in the field.
  double source_particles = 0, source_energy = 0;
};

/// The maps that cost least to measure. The fields are as in `Diagnostics`.
struct FieldMaps {
  std::vector<double> electric, magnetic;
  std::vector<double> density;  ///< [species][point]
};

struct Diagnostics {
  double time = 0;
  double field_energy = 0;
  double kinetic_energy = 0;
  double total_energy = 0;
  double momentum = 0;
  // Running totals since the start.
  double predicted_momentum_drift = 0;
  double predicted_energy_drift = 0;
  double external_impulse = 0;
  double external_work = 0;
  double momentum_correction = 0;
  double energy_correction = 0;
  std::int64_t newton_iterations = 0;
  std::int64_t krylov_iterations = 0;

  std::vector<double> electric_field;  ///< a map of the self-consistent part
  std::vector<SpeciesDiagnostics> species;

  Vector3 electric_energy = {}, magnetic_energy = {};
  // By component. The numbers of the same names above are the first of these.
  Vector3 momenta = {}, predicted_momentum_drifts = {}, external_impulses = {}, momentum_corrections = {};
  double gauss_error = 0;                   ///< the largest div E - rho, without the null modes
  double magnetic_divergence = 0;           ///< the largest div B
  std::vector<double> potential = {};       ///< a map of Poisson's
  std::vector<double> magnetic_field = {};  ///< a map of three components under Maxwell; otherwise empty
  // Added so far by `Species::krook`. The energy includes that of the field of the charge that it moved.
  double krook_energy = 0;
  Vector3 krook_momenta = {};
  // The hybrid model's. The first is the fluid's heat and flow, and counts in the total. The others have been added
  // by the resistivities, and by raising the density to its floor.
  double electron_energy = 0, resistive_energy = 0, floor_energy = 0;

  /// By wall: the energy that it has given the field so far, its mean potential, and its charge.
  std::vector<double> wall_work = {}, wall_potential = {}, wall_charge = {};
  // Added so far.
  double filter_energy = 0;
  Vector3 source_momenta = {};
};

}  // namespace vlaskew
