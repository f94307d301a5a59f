// The options that `run`, `resume` and `converge` pass to the library, alone or on several ranks.
#pragma once

#include <cstdlib>
#include <thread>

#include "cli/console.hpp"
#include "ranks/collective.hpp"
#include "support/callbacks.hpp"

namespace vlaskew::cli {

inline RunOptions run_options(const Arguments& arguments, Console& console) {
  Ranks* const ranks = arguments.ranks;
  RunOptions options = {arguments.force, {arguments.shape, 0, 0, ranks}, console.callbacks()};
  if (!leads(ranks)) options.callbacks = without_warnings(options.callbacks);
  // Ranks that the launcher has not bound to cores would each take all of them.
  if (ranks != nullptr && std::getenv("OMP_NUM_THREADS") == nullptr) {
    options.execution.threads =
        std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / ranks->on_this_machine());
  }
  return options;
}

}  // namespace vlaskew::cli
