// Warnings about settings that were given by hand, for errors that the run itself would not show.
#pragma once

#include "model/model.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// All ranks call it, each with its part of the state. There are none for a model that is not `watched`.
Notices setting_warnings(const Model& model, const Snapshot& start, const Partition& partition);

}  // namespace vlaskew::input
