// What kernels/splitting/ calls in the vector shape.
#pragma once

#include "kernels/splitting/stream.hpp"

namespace vlaskew::cpu {

/// As `make_tuned_force`.
TunedForce make_force(Device& device, const Rows& state, Index points, const Modes& modes,
                      const std::array<ForceAxis, 3>& axes);

void stream(const Threads& threads, const Stream& operands);

}  // namespace vlaskew::cpu
