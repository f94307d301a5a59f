// The commands, and what they are given (docs/running.md).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/ranks.hpp"

namespace vlaskew::cli {

enum class Exit { done = 0, failed = 1, bad_input = 2, stopped = 3 };

struct Arguments {
  Exit (*command)(const Arguments&) = nullptr;
  std::string input;  ///< a configuration, an output file or an example's name
  std::optional<std::string> output;
  std::vector<std::string> overrides;
  std::vector<std::string> variations;
  std::optional<std::string> max_wall_time;
  std::optional<int> modes;
  std::optional<std::string> scale;
  std::optional<std::string> near;
  Shape shape = Shape::automatic;
  int jobs = 0;
  double megabytes = 0;
  bool force = false;
  bool quiet = false;
  bool json = false;
  World* ranks = nullptr;  ///< set where the command's work is shared between MPI ranks
};

/// Gives no command if the words asked for help or the version, which it has then printed.
/// Throws an `InputError` for words that it cannot use.
Arguments parse_arguments(const std::vector<std::string>& words);

Exit run_command(const Arguments& arguments);
Exit resume_command(const Arguments& arguments);
Exit check_command(const Arguments& arguments);
Exit converge_command(const Arguments& arguments);
Exit example_command(const Arguments& arguments);
Exit theory_command(const Arguments& arguments);
Exit verify_command(const Arguments& arguments);
Exit benchmark_command(const Arguments& arguments);
Exit convert_command(const Arguments& arguments);
Exit scan_command(const Arguments& arguments);
Exit info_command(const Arguments& arguments);

}  // namespace vlaskew::cli
