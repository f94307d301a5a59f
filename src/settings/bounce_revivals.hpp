// Revivals by bounce motion: in the wells of steady external fields, and in those of the wave itself.
#pragma once

#include <vector>

#include "settings/revivals.hpp"
#include "settings/stability.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::input {

/// Follows test particles in the external fields that are steady and vary in space, and sees whether they bring an
/// initial ripple back.
void add_returns_in_wells(const Model& model, std::vector<Revival>& revivals);

/// An electrostatic wave, from when nothing drives it.
struct FreeWave {
  Vector3 wave_vector;
  Fit rates;
  double field;  ///< the amplitude of its electric field, in one direction of travel
  double duration;
};

/// Particles that a damped wave traps give its energy back as they bounce, which halts the damping (O'Neil). Two
/// runs that absorb their filaments before that both show Landau's rate throughout.
std::vector<Revival> trapping_revivals(const Model& model, const FreeWave& wave);
/// The same for the wave of the initial charge, with the rates of linear theory where that applies.
std::vector<Revival> trapping_revivals(const Model& model, const StateOutline& start);

}  // namespace vlaskew::input
