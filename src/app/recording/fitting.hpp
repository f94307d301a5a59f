// Chooses the wave of a run and fits a frequency and a growth rate to it, or says why its output is of no use for
// that (docs/verification.md).
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/model.hpp"
#include "theory/fit.hpp"
#include "theory/wave_survey.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew {

/// The reason, if the run has no field, or if its maps are too rare to tell the wave's frequency from an alias.
std::optional<Notice> why_no_fit(const Model& model, const OutputSettings& output);

/// Fits the history of the model's `perturbed_wave`, from when the drives have ceased. Before that a wave follows
/// their rise and fall, not its own rate. The frequency has the sign that linear theory would give it.
std::optional<LinearPhase> fit_free_wave(const Model& model, WaveHistory history);

struct ChosenWave {
  NamedWave name;
  LinearPhase phase;
};

/// The wave that the model names; or else the fastest growing; or else the `perturbed` one. `fit` is called with
/// copies of the model that each name one of these in full.
std::optional<ChosenWave> choose_wave(const Model& model, const NamedWave& perturbed,
                                      const std::vector<theory::GrownWave>& grown,
                                      const std::function<std::optional<LinearPhase>(const Model&)>& fit);

/// `fitted_wave` from the maps of a file, whatever its attributes say.
std::optional<FittedWave> fit_maps(const std::string& path);

}  // namespace vlaskew
