// The table of keys, for code that needs neither to read nor to write their values.
#pragma once

#include <string>

#include "config/syntax/key.hpp"

namespace vlaskew::config {

/// The top level of a configuration, with all keys below it.
const Key& all_keys();

/// Whether the later of two overrides would undo any part of the earlier, however their keys are spelled.
bool undoes(const std::string& later, const std::string& earlier);

}  // namespace vlaskew::config
