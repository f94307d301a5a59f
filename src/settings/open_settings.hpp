// Values for the settings that a request leaves open, from the inputs alone.
#pragma once

#include <vector>

#include "initial/marginal_shape.hpp"
#include "model/model.hpp"

namespace vlaskew::input {

/// The smallest integer from `least` up whose only prime factors are 2, 3 and 5. If `decimal`, they are only 2 and
/// 5.
int smooth_count(double least, bool decimal = false);

/// Gives the open integrator and order the values that suit the other settings.
void choose_methods(Model& model);

/// Unless it is given, turns the filter on along an axis where a species that collides starts with a jump.
void choose_filter(Model& model);

/// The shortest wave that the inputs hold, and the strongest, as mode numbers. Zero if nothing varies on the axis.
struct WaveContent {
  int shortest = 0;
  int strongest = 0;
};
std::vector<WaveContent> spatial_content(const Model& model);

/// If the number of points is open, chooses one that still holds the inputs' waves when it is cut by a third.
void choose_points(Model& model, const std::vector<WaveContent>& content);

/// Gives the open points and modes those of the model's initial state, and an open step the run's direction.
void take_open_settings_from_state(Model& model);

/// The velocities that a species starts with, along one axis.
struct VelocityRange {
  double low, high;    ///< all but 1e-4 of the particles on each side lie between these
  double first, last;  ///< beyond these, the distribution is below the given trace
  double width;        ///< the thermal speed of a Maxwellian as fine as its finest part
  bool has_tails = false;

  static constexpr double speeds = 3.72;  ///< the thermal speeds from a Maxwellian's drift to its `low` and `high`
  /// Widens it to hold a Maxwellian, whose trace lies `far` thermal speeds out.
  void include(double drift, double speed, double far);
};
/// The thermal speeds at which a Maxwellian, or its root, has fallen to this share of its height.
double widths_to(double trace, bool of_root);
/// One range for each velocity axis. `trace` is a share of the height of f or, if `of_root`, of its square root.
std::vector<VelocityRange> velocity_ranges_of(const Model& model, const Model::Species& species, double trace,
                                              bool of_root);

}  // namespace vlaskew::input
