#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "cli/console.hpp"
#include "cli/wording.hpp"
#include "support/serialisation.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/source.hpp"

namespace vlaskew::cli {
namespace {

// A rank that cannot read the input must not leave the others waiting for it.
Scan read_scan(const Arguments& arguments) {
  Scan scan;
  std::string failure;
  try {
    const Source source = read_source(arguments.input);
    scan = {source.text, source.origin, arguments.overrides, {}};
    for (const std::string& text : arguments.variations) scan.variations.push_back(parse_variation(text));
  } catch (const InputError&) {
    failure = serialise(std::current_exception());
  }
  for (const std::string& text : arguments.ranks ? arguments.ranks->exchange(failure) : std::vector{failure}) {
    if (!text.empty()) std::rethrow_exception(deserialise_error(text));
  }
  return scan;
}

void print_failures(const std::vector<MemberSummary>& members) {
  constexpr int most = 10;
  int shown = 0;
  for (std::size_t index = 0; index < members.size(); ++index) {
    if (members[index].status != Status::failed) continue;
    if (++shown > most) {
      std::cerr << "error: more members failed; summary.csv has their causes\n";
      return;
    }
    std::cerr << fmt::format("error: member {} failed: {}\n", index, worded(members[index].error));
  }
}

}  // namespace

Exit scan_command(const Arguments& arguments) {
  const Scan scan = read_scan(arguments);
  const std::string folder = arguments.output.value_or("");
  Console console(arguments);
  const auto members =
      run_scan(scan, folder, {arguments.shape, arguments.jobs, arguments.ranks, console.callbacks()});
  console.clear_bar();

  const auto count = [&](Status status) -> std::size_t {
    return std::count_if(members.begin(), members.end(),
                         [&](const auto& member) { return member.status == status; });
  };
  const std::size_t failed = count(Status::failed);
  const std::size_t missing = members.size() - count(Status::complete) - failed;
  if (!arguments.ranks || arguments.ranks->leads()) {
    print_failures(members);
    if (!arguments.quiet) {
      std::cout << fmt::format("{} of {} members complete{}, in {}. The summary is {}\n", count(Status::complete),
                               members.size(), failed > 0 ? fmt::format(", {} failed", failed) : "",
                               format_duration(console.seconds()),
                               (std::filesystem::path(folder) / "summary.csv").string());
    }
    if (missing > 0) std::cerr << "Stopped" + console.stop_cause() + ". The same command finishes the scan.\n";
  }
  return missing > 0 ? Exit::stopped : failed > 0 ? Exit::failed : Exit::done;
}

}  // namespace vlaskew::cli
