// What `run` and `resume` do alike, alone or on several ranks.
#pragma once

#include <cstdlib>
#include <thread>

#include "cli/monitor.hpp"
#include "ranks/collective.hpp"

namespace vlaskew::cli {

inline RunOptions run_options(const Arguments& arguments, Monitor& monitor) {
  Ranks* const ranks = arguments.ranks;
  RunOptions options = {arguments.force, {arguments.shape, 0, 0, ranks}, monitor.callbacks()};
  if (!leads(ranks)) options.callbacks.notice = {};
  // Ranks that the launcher has not bound to cores would each take all of them.
  if (ranks != nullptr && std::getenv("OMP_NUM_THREADS") == nullptr) {
    options.execution.threads =
        std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / ranks->on_this_machine());
  }
  return options;
}

}  // namespace vlaskew::cli
