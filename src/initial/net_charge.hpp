// The uniform background, and whether the field of the net charge has anywhere to end.
#pragma once

#include "model/model.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// Whether the solver needs to know the background. In a periodic box the mean charge has no field in any case.
bool may_have_background(const Model& model);

/// The background of such a model, for a run from this state. Under gravity it is a density of mass.
double background_of_walls(const Model& model, const Snapshot& start, const Partition& partition);

/// Throws an `InputError` if floating walls have a net charge between them and no potential is given. Where a
/// background must cancel a net charge although another was asked for, it warns.
void inspect_net_charge(const Model& model, const Snapshot& start, const Partition& partition, Notices& warnings);

}  // namespace vlaskew::input
