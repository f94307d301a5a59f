// What a state to start from holds in space and in velocity, as open_settings.hpp finds it for given functions.
#pragma once

#include <array>
#include <vector>

#include "settings/open_settings.hpp"

namespace vlaskew::input {

/// The mode numbers of the strongest wave in the model's initial state. Along any other axis on which the state
/// varies, the number is 1.
std::array<int, 3> state_modes(const Model& model);

/// The distribution is taken to end where a Maxwellian does at `far` thermal speeds.
std::vector<VelocityRange> state_velocity_ranges(const Snapshot& state, std::size_t species, double far);

}  // namespace vlaskew::input
