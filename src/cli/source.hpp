// The CONFIG of a command.
#pragma once

#include "cli/commands.hpp"
#include "vlaskew/source.hpp"

namespace vlaskew::cli {

inline Configuration load_configuration(const Arguments& arguments) {
  const Source source = read_source(arguments.input);
  return parse_configuration(source.text, source.origin, arguments.overrides);
}

}  // namespace vlaskew::cli
