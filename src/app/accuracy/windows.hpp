// A Hermite basis along one velocity axis, seen as the range of velocities that it represents well: its window.
// N modes of scale a reach sqrt(2 N) a from the shift. The window is the inner 0.8 of that, because
// hypercollisions damp the modes that reach further.
#pragma once

#include <cstddef>

#include "model/model.hpp"

namespace vlaskew::accuracy {

struct VelocityWindow {
  double low, high;

  [[nodiscard]] double half_width() const { return (high - low) / 2; }
};

/// A basis with up to this many modes keeps the scale that fits its species' Maxwellian. Its window is taken to be
/// that of this many modes, and its reach is not refined apart from its resolution.
inline constexpr int few_modes = 24;

/// The axis' shift and scale must be set.
Basis basis_of(const Model& model, std::size_t species, std::size_t axis);
/// A shift or scale that changes is rounded to a few digits, so that the chosen settings are easy to read.
void set_basis(Model& model, std::size_t species, std::size_t axis, const Basis& basis);

VelocityWindow window_of(const Basis& basis);
/// The scale that gives a basis of so many modes a window of this half-width.
double scale_for(double half_width, int modes);
/// The nearest count of modes that is odd, as conservation needs, and that nearly fills whole SIMD registers.
int convenient_modes(double modes);

}  // namespace vlaskew::accuracy
