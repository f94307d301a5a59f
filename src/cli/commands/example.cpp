#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "vlaskew/examples.hpp"

namespace vlaskew::cli {

Exit example_command(const Arguments& arguments) {
  if (!arguments.input.empty()) {
    fmt::print("{}", example(arguments.input).text);
    return Exit::done;
  }
  std::size_t width = 0;
  for (const Example& shipped : examples()) width = std::max(width, shipped.name.size());
  for (const Example& shipped : examples()) fmt::print("{:{}}  {}\n", shipped.name, width, shipped.description());
  return Exit::done;
}

}  // namespace vlaskew::cli
