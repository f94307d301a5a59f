// How long a run will take, and what sets that.
#pragma once

#include <string>

#include "model/model.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew {

/// A run in progress makes its forecast once it has been stepping for so long.
inline constexpr double seconds_before_forecast = 0.25;

/// From a few steps of the run itself, or of one on fewer points. It is NaN if those cannot be taken.
double predicted_seconds(const Configuration& configuration, const Execution& execution);

/// "SUBJECT takes 400 steps, in about 3 s.", and then what sets each. `step_cause` is what a step that was chosen
/// had to follow, and is empty for one that the user gave.
std::string describe_cost(const std::string& subject, const Model& model, double seconds,
                          const std::string& step_cause = {});

}  // namespace vlaskew
