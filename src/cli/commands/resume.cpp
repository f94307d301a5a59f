#include <fmt/core.h>

#include "cli/commands/report.hpp"
#include "cli/commands/run_options.hpp"

namespace vlaskew::cli {

Exit resume_command(const Arguments& arguments) {
  Console console(arguments);
  const std::string& path = arguments.input;
  bool was_complete = false;
  on_leader(arguments.ranks, [&] { was_complete = read_summary(path).status == Status::complete; });
  const RunSummary summary = resume(path, arguments.overrides, run_options(arguments, console));
  if (was_complete && arguments.overrides.empty() && !arguments.quiet) {
    fmt::print("The run was already complete; --set time.end=T extends it.\n");
  }
  return report_end(arguments, console, path, summary);
}

}  // namespace vlaskew::cli
