// Linear waves: what the kinetic dispersion relation predicts, and what a run's history shows.
#pragma once

#include <array>
#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "vlaskew/problem.hpp"

namespace vlaskew {

/// A wave exp(i (wavenumber x - frequency t) + growth_rate t), with x along the wave vector.
struct Wave {
  double wavenumber = 0;
  double frequency = 0;  ///< not negative if the same wave also travels the other way
  double growth_rate = 0;
};

/// The root of the dispersion relation with the largest growth rate, among the waves of `perturbed_wave`.
/// Unless they grow, it leaves out the waves that the problem hardly excites, or that its long steps pass over.
/// Throws an `InputError` with the cause for a problem that the theory does not describe (docs/verification.md).
Wave least_damped_wave(const Problem& problem);

/// The mode number along x of `perturbed_wave`.
int perturbed_mode(const Problem& problem);

struct Fit {
  double growth_rate = 0;
  double frequency = 0;  ///< with the sign convention of `Wave`
};

/// A wave of a run, and what was fitted to it. As `Problem::wave`, its name turns linear theory to the same wave.
struct FittedWave {
  NamedWave name;
  Fit fit;
};

/// Finds the stretch of a history that one wave dominates, and fits it; gives nothing if there is none.
/// `field_mode` is 2 DFT[mode] / points of the electric field, with DFT[m] = sum E_j exp(-2 pi i m j / points).
std::optional<Fit> fit_linear_phase(const std::vector<double>& time,
                                    const std::vector<std::complex<double>>& field_mode);

/// The wave that a problem excites most, and where its output shows it.
struct PerturbedWave {
  std::array<int, 3> mode = {1, 0, 0};
  std::array<double, 3> wave_vector = {};
  bool transverse = false;                  ///< whether its electric field starts across the wave vector
  std::array<double, 3> polarisation = {};  ///< the direction of that field
  /// The map to fit: "electric_field", "magnetic_field", or the heaviest species' "density" where the time step
  /// passes over the electrons' oscillation.
  std::string variable = "electric_field";
  int index = 0;  ///< of the field's component, or of the species
};

/// From the largest initial perturbation of a species or a field. Without any, from the first species'
/// `perturbation.mode` if that is given, and otherwise from the drive. `Problem::wave` overrides that.
PerturbedWave perturbed_wave(const Problem& problem);

/// 2 DFT[mode] / points of one map, which has a value at each point with x running fastest.
std::complex<double> fourier_mode(const std::vector<Axis>& axes, const std::array<int, 3>& mode, const double* map);

/// The branch nearest to a frequency. Damping counts toward the distance, and growth does not.
/// This and the next throw as `least_damped_wave` does.
Wave wave_near(const Problem& problem, double frequency);

/// The branch that a fit to a run of this problem measured.
Wave measured_wave(const Problem& problem, const Fit& fit);

/// `fit_linear_phase` for a run in either direction of time. A wave that fades as it goes on has a negative rate.
std::optional<Fit> fit_run(std::vector<double> time, std::vector<std::complex<double>> field_mode);

}  // namespace vlaskew
