// The ways in which settings can be too coarse, and how each is made finer or coarser.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/accuracy/tracers.hpp"

namespace vlaskew::accuracy {

struct Knob {
  /// A basis' resolution grows by more modes in the same window, and its reach by a wider one, as finely resolved.
  enum class Kind { step, tolerance, points, resolution, reach };
  Kind kind;
  std::size_t species = 0, axis = 0;
  bool keeps_scale = false;  ///< so that more modes must serve both ends
  /// Of first order only: the step under a drive that jumps, or the reach into heavy tails.
  bool is_slow = false;

  [[nodiscard]] bool is(const Knob& other) const {
    return kind == other.kind && species == other.species && axis == other.axis;
  }
  [[nodiscard]] std::string key(const Problem& problem) const;
  /// Such as "the reach of beam along vy".
  [[nodiscard]] std::string aspect(const Problem& problem) const;
};

/// Up to this many modes a basis keeps the scale that fits its species, and has no knob for its reach.
inline constexpr int few_modes = 24;

// All of these need every shift and scale to be set.

Basis basis_of(const Problem& problem, std::size_t species, std::size_t axis);
/// Rounds the shift and the scale to a few digits, where they change.
void set_basis(Problem& problem, std::size_t species, std::size_t axis, const Basis& basis);
/// The velocities that it holds well, short of those where hypercollisions act.
Window window_of(const Basis& basis);
/// The scale that gives so many modes a window of this half-width.
double scale_for(double half_width, int modes);
/// The nearest count that is odd and fills the vector registers.
int convenient_modes(double modes);

/// Whether nothing depends on that velocity, so that any basis that fits the start will do.
bool is_idle(const Problem& problem, const std::vector<input::WaveContent>& content, std::size_t species,
             std::size_t axis);
std::vector<Knob> knobs_of(const Problem& problem, const std::vector<input::WaveContent>& content,
                           const Populations& populations);

/// Makes it finer by about this factor, or coarser if that is below 1.
void turn(Problem& problem, const Knob& knob, double factor);
/// Finer by a notch, or by as much more as the inputs ask: two runs that both miss something agree.
void refine_for_inputs(Problem& problem, const Knob& knob, const std::vector<input::WaveContent>& content);
/// The error of `base` along this knob, over its difference from `other`.
double weight_of(const Problem& base, const Problem& other, const Knob& knob);

/// "KEY=VALUE" for each numerical setting in which `other` differs.
std::vector<std::string> overrides_between(const Problem& base, const Problem& other);
/// In a few words.
std::string describe_settings(const Problem& problem);
/// About proportional to the time that it takes.
double work_of(const Problem& problem);

}  // namespace vlaskew::accuracy
