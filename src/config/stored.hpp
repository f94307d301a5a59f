// The configuration that an output file holds.
#pragma once

#include <string>
#include <vector>

#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

/// The configuration of the run in `path`, with overrides. Where the run began from a state that may be gone,
/// `problem.initial` holds only its time; the state is the file's first snapshot.
Configuration stored_configuration(const std::string& path, const std::vector<std::string>& overrides = {});

}  // namespace vlaskew::config
