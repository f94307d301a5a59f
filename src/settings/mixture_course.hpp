// Where collisions between species lead, if the plasma were uniform.
#pragma once

#include <string>
#include <vector>

#include "settings/open_settings.hpp"

namespace vlaskew::input {

/// Widens the ranges of each species, by axis, to hold its Maxwellians on the way. Their tails reach `far` thermal
/// speeds.
void include_exchange(const Model& model, double far, std::vector<std::vector<VelocityRange>>& ranges);

/// Sentences with the frequencies and the mean free paths at the start's mean densities and temperatures.
std::vector<std::string> describe_mixture(const Model& model, const Snapshot& start);

}  // namespace vlaskew::input
