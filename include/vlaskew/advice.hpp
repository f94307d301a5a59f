// What a user should know about a configuration before running it.
#pragma once

#include <string>
#include <vector>

#include "vlaskew/configuration.hpp"

namespace vlaskew {

/// Whole sentences, without a prefix or a newline.
struct Advice {
  std::vector<std::string> notes;     ///< memory, what is conserved, recurrence, faster settings
  std::vector<std::string> warnings;  ///< those that `Configuration::warnings` does not already hold
  Notices notices = {};               ///< the same warnings, as data
};

/// Builds the initial state, and throws the `InputError`s that starting the run would. Needs a `Runtime`.
Advice advise(const Configuration& configuration);

}  // namespace vlaskew
