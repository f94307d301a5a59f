// Whether the grid and the step can see what a function does. No comparison of two runs shows what both miss.
#pragma once

#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "model/model.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// Gives the places positions that are spread over the box.
void scatter_in_box(std::vector<Place>& places, const std::vector<Axis>& axes);

/// Its values as one coordinate of a place varies.
std::vector<double> sample_line(const Function& function, const Place& through, int axis,
                                const std::vector<double>& coordinates, bool in_phase_space);

/// Places with the times at which a field shows what it does.
std::vector<Place> sample_moments(const Function& field, const Model& model);

/// How much of a field's impulse the steps may miss without a warning.
inline constexpr double rough_share = 0.1;
/// Whether they get that of every given field right, to this share.
bool steps_follow_fields(const Model& model, double share = rough_share);
/// Whether no given field jumps, or changes about as fast as the steps go.
bool fields_are_smooth(Model model);

/// A field's range over the box, at each time. Zeros for one that is steady, or not set.
std::vector<double> range_over_space(const Function& field, const std::vector<Axis>& box,
                                     const std::vector<double>& times);

/// Warns if the function does not fit the periodic box, or varies too finely for the grid. It is sampled along
/// lines in space, at the velocities and times of `places`. Returns whether it warned.
bool inspect_in_space(const Function& function, const std::string& key, const Model& model,
                      std::vector<Place> places, bool in_phase_space, Notices& warnings);

/// The same for the profiles of a Maxwellian.
void inspect_profiles(const Model::Species& species, const Model& model, Notices& warnings);

/// The same for the fields given as expressions, and whether the step follows them in time.
void inspect_fields(const Model& model, Notices& warnings);

}  // namespace vlaskew::input
