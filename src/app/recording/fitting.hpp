// The wave in a run's file.
#pragma once

#include <optional>
#include <string>

#include "vlaskew/run.hpp"

namespace vlaskew {

/// A sentence, if the maps could not tell the wave's frequency from another.
std::optional<std::string> why_no_fit(const Configuration& configuration);

/// `fit_run`, from when the drives have ceased. Before that a wave follows their rise and fall, not its own rate.
std::optional<Fit> fit_free_wave(const Problem& problem, std::vector<double> time,
                                 std::vector<std::complex<double>> amplitudes);

}  // namespace vlaskew
