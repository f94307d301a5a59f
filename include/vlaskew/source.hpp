// The text of a configuration, by name.
#pragma once

#include <string>

namespace vlaskew {

/// The first two arguments of `parse_configuration`.
struct Source {
  std::string text;
  std::string origin;
};

/// A file; or, where none has that name, the shipped example that does. Throws an `InputError`.
Source read_source(const std::string& name);

}  // namespace vlaskew
