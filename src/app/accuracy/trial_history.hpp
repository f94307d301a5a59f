// What is kept of a trial run: the few numbers at each step by which it is compared with other runs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "theory/fit.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::accuracy {

/// The round-off in a squared quantity of size 1. It allows the quantity a thousand times the error of one
/// operation.
inline constexpr double squared_round_off = 1e-26;

struct TrialHistory {
  // These have an entry for the start, and one for each step.
  std::vector<double> time;
  /// The magnitude of the self-consistent field's energy, without the uniform part of B. It is positive under
  /// gravity too.
  std::vector<double> field_energy;
  /// Each species' variance of the density over its squared mean, summed. It is compared where there is no field.
  /// Between walls it is the mean square of the density.
  std::vector<double> density_variance;
  /// The real and the imaginary part of the amplitude of the wave that the inputs excite most; empty without one.
  std::vector<double> wave;
  /// Those of a `WaveSurvey`, in a run with tracers that must get the wave right.
  std::vector<double> spectra;

  /// The times of the `SampledQuantities`, and a series for each of them, with all its values at each such time.
  std::vector<double> sample_time;
  std::vector<std::vector<double>> samples;
  /// The points along each axis of space.
  std::vector<double> points;

  /// One value: the field energy that round-off in the densities would give.
  std::vector<double> energy_noise;
  /// `Tracers::ranges` at the end; empty if the run had no tracers.
  std::vector<double> tracer_ranges;
  /// Why the run did not reach its end. If it could not even start, `time` is empty.
  std::optional<Notice> failure;

  /// Those that its step operators gave.
  Notices warnings;

  /// Adds the entries for one time.
  void add(const Model& model, const std::optional<PerturbedWave>& perturbed, const FieldMaps& maps, double now);

  [[nodiscard]] WaveHistory wave_history() const;

  // Whether each stands above round-off at any time.
  [[nodiscard]] bool has_field() const;
  [[nodiscard]] bool has_density_variation() const;
  /// Without either, all runs agree whatever their settings, and comparing them shows nothing.
  [[nodiscard]] bool has_signal() const { return has_field() || has_density_variation(); }
};

/// Adds a history to named arrays, each with the prefix before its name.
void store_history(const TrialHistory& history, const std::string& prefix, Checkpoint& arrays);
/// The arrays whose names start with the prefix, without it.
Checkpoint arrays_under(const Checkpoint& arrays, const std::string& prefix);
TrialHistory history_from(Checkpoint arrays);

}  // namespace vlaskew::accuracy
