// Reading a command's CONFIG argument, on all ranks.
#pragma once

#include "cli/commands.hpp"
#include "ranks/collective.hpp"
#include "vlaskew/source.hpp"

namespace vlaskew::cli {

inline Configuration load_configuration(const Arguments& arguments) {
  // Only the first rank has the standard input, and the others' machines may have another file of that name.
  Source source;
  on_leader(arguments.ranks, [&] { source = read_source(arguments.input); });
  source.text = first_text(arguments.ranks, source.text);
  source.origin = first_text(arguments.ranks, source.origin);
  Configuration configuration;
  fail_together(arguments.ranks, [&] {
    configuration = parse_configuration(source.text, source.origin, arguments.overrides, {{}, {}, arguments.ranks});
  });
  return configuration;
}

}  // namespace vlaskew::cli
