#include <fmt/core.h>

#include <filesystem>
#include <iostream>

#include "cli/commands/load_configuration.hpp"
#include "cli/commands/report.hpp"
#include "cli/commands/run_options.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::cli {
namespace {

// Empty for a species that has no distribution to project.
std::vector<std::string> projected_species(const Problem& problem) {
  std::vector<std::string> names;
  for (const Species& species : problem.species) {
    const Profiles& profiles = species.profiles;
    const bool is_projected = species.distribution || is_set(profiles.drift) || is_set(profiles.thermal_speed);
    names.push_back(is_projected && !problem.initial ? species.name : "");
  }
  return names;
}

}  // namespace

Exit run_command(const Arguments& arguments) {
  namespace fs = std::filesystem;
  // Read first: Ctrl-C must still end a command that waits for its input.
  Configuration configuration = load_configuration(arguments);
  Console console(arguments);
  const std::string path = arguments.output.value_or(fs::path(arguments.input).stem().string() + ".h5");
  on_leader(arguments.ranks, [&] {
    if (std::error_code ignored; fs::equivalent(path, arguments.input, ignored)) {
      throw InputError(path + ": this is the configuration; choose another name for the output with -o");
    }
  });
  RunOptions options = run_options(arguments, console);
  // With a time limit, the run may never be meant to reach its end on this disk.
  options.require_room = !arguments.max_wall_time;
  options.callbacks.projected = [&, names = projected_species(configuration.problem)](const auto& errors) {
    console.clear_bar();
    for (std::size_t s = 0; s < errors.size() && !arguments.quiet; ++s) {
      if (!names[s].empty()) std::cout << fmt::format("{}: projection error {:.1e}\n", names[s], errors[s]);
    }
  };
  return report_end(arguments, console, path, run_consuming(std::move(configuration), path, options));
}

}  // namespace vlaskew::cli
