#include <fmt/core.h>

#include <iostream>

#include "cli/commands/load_configuration.hpp"
#include "cli/streams.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::cli {

Exit check_command(const Arguments& arguments) {
  const Configuration configuration = load_configuration(arguments);
  const Advice advice = advise(configuration);
  fmt::print("{}", to_toml(configuration));
  // On a terminal the advice then comes last, where it is seen.
  flush_output();
  std::cerr << '\n';
  for (const std::string& note : advice.notes) std::cerr << note << '\n';
  if (!configuration.problem.request) {
    std::cerr << fmt::format("The output will take about {}, and twice that during the run.\n",
                             format_bytes(output_size_estimate(configuration)));
  }
  std::cerr << forecast(configuration, {arguments.shape}).text << '\n';
  for (const auto* warnings : {&configuration.warnings, &advice.warnings}) {
    for (const std::string& warning : *warnings) std::cerr << "warning: " << warning << '\n';
  }
  return Exit::done;
}

}  // namespace vlaskew::cli
