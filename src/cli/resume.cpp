#include <fmt/core.h>

#include "cli/report.hpp"
#include "cli/sharing.hpp"

namespace vlaskew::cli {

Exit resume_command(const Arguments& arguments) {
  Monitor monitor(arguments);
  const std::string& path = arguments.input;
  bool was_complete = false;
  on_leader(arguments.ranks, [&] { was_complete = read_summary(path).status == Status::complete; });
  const RunSummary summary = resume(path, arguments.overrides, run_options(arguments, monitor));
  if (was_complete && arguments.overrides.empty() && !arguments.quiet) {
    fmt::print("The run was already complete; --set time.end=T extends it.\n");
  }
  return report_end(arguments, monitor, path, summary);
}

}  // namespace vlaskew::cli
