// Fits a frequency and a growth rate to the wave of a run, and says when its output is of no use for that.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "model/model.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew {

/// The reason, if the run has no field, or if its maps are too rare to tell the wave's frequency from an alias.
std::optional<Notice> why_no_fit(const Configuration& configuration);

/// `fit_run`, from when the drives have ceased. Before that a wave follows their rise and fall, not its own rate.
std::optional<Fit> fit_free_wave(const Model& model, std::vector<double> time,
                                 std::vector<std::complex<double>> amplitudes);

}  // namespace vlaskew
