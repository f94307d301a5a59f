// Whether the grid and the time step resolve the functions that a problem gives. These checks look at the functions
// themselves, because a comparison of two runs cannot show a feature that both of them miss.
#pragma once

#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "model/model.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// Gives the places positions that are spread over the box.
void scatter_in_box(std::vector<Place>& places, const std::vector<Axis>& axes);

/// The function's values as one coordinate of position varies. `in_phase_space` says that it takes a velocity too.
std::vector<double> sample_line(const Function& function, const Place& through, int axis,
                                const std::vector<double>& coordinates, bool in_phase_space);

/// Places whose times are worth sampling a field at: those where its formula switches or peaks, and a few more that
/// are spread over the run. Their positions are zero.
std::vector<Place> sample_moments(const Function& field, const Model& model);

/// The share of a given field's impulse (its integral over time) that the steps may miss without a warning.
inline constexpr double rough_share = 0.1;
/// Whether the steps get the impulse of every given field and acceleration right, to this share.
bool steps_follow_fields(const Model& model, double share = rough_share);
/// Whether no given field jumps, or changes about as fast as the steps go.
bool fields_are_smooth(Model model);

/// The difference between a field's largest and smallest value in the box, at each time. It is zero for a field
/// that is steady, or not set.
std::vector<double> range_over_space(const Function& field, const std::vector<Axis>& box,
                                     const std::vector<double>& times);

/// Warns if the function does not fit the periodic box, or varies too finely for the grid. It is sampled along
/// lines in space, at the velocities and times of `places`. Returns whether it warned.
bool inspect_in_space(const Function& function, const std::string& key, const Model& model,
                      std::vector<Place> places, bool in_phase_space, Notices& warnings);

/// Applies `inspect_in_space` to the profiles of a Maxwellian.
void inspect_profiles(const Model::Species& species, const Model& model, Notices& warnings);

/// Applies it to the fields and accelerations that are given as expressions, and warns if the step does not follow
/// them in time.
void inspect_fields(const Model& model, Notices& warnings);

}  // namespace vlaskew::input
