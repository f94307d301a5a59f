// Warnings about settings that were given by hand, for errors that the run itself would not show.
#pragma once

#include "model/model.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// `start` gives the bases. There are none for a model that is not `watched`.
Notices setting_warnings(const Model& model, const Snapshot& start);

}  // namespace vlaskew::input
