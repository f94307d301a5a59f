#include "cli/command_line.hpp"

#include <csignal>
#include <cstdio>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/pictures.hpp"
#include "cli/ranks.hpp"
#include "cli/signals.hpp"
#include "cli/streams.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew {
namespace {

using namespace cli;

// They would all do the same work, and race for the file.
void require_single_process() {
  if (launched_processes() < 2 || std::getenv("VLASKEW_INDEPENDENT") != nullptr) return;
  throw InputError(
      "this command was started as several ranks, but only `vlaskew scan` shares its work between them; start one "
      "process, which uses every core. If each rank has a file of its own, set VLASKEW_INDEPENDENT=1");
}

// Kokkos sees only its own flags, since it would also act on --help.
Exit execute(int argc, char** argv, std::unique_ptr<WorkQueue>& ranks) {
  std::vector<std::string> words;
  std::vector<char*> kokkos_flags = {argv[0]};
  for (int index = 1; index < argc; ++index) {
    if (std::string_view(argv[index]).rfind("--kokkos-", 0) == 0) {
      kokkos_flags.push_back(argv[index]);
    } else {
      words.emplace_back(argv[index]);
    }
  }
  int count = static_cast<int>(kokkos_flags.size());
  kokkos_flags.push_back(nullptr);
  if (words.empty() && count > 1) words.emplace_back("info");

  hand_over_to_python(words);
  Arguments arguments = parse_arguments(words);
  if (arguments.command == nullptr) return Exit::done;
  const auto command = arguments.command;
  const bool writes_one_file = command == run_command || command == resume_command || command == convert_command;
  reopen_closed_streams(!writes_one_file && command != scan_command);
  if (writes_one_file) require_single_process();
  // Printing an example must work on a login node that has no GPU.
  if (arguments.command == example_command) return example_command(arguments);
  if (arguments.command == scan_command) ranks = join_ranks();
  arguments.ranks = ranks.get();

  const Runtime runtime(count, kokkos_flags.data());
  for (int index = 1; index < count; ++index) {
    const std::string flag = kokkos_flags[index];
    if (flag != "--kokkos-help") throw InputError(flag + ": this Kokkos has no such flag; see --kokkos-help");
  }
  return arguments.command(arguments);
}

}  // namespace

int command_line(int argc, char** argv) {
  // A write past the file-size limit then fails, where it would have killed the process.
  const SignalAction file_size_limit(SIGXFSZ, SIG_IGN);
  std::unique_ptr<WorkQueue> ranks;
  Exit status = Exit::failed;
  try {
    status = execute(argc, argv, ranks);
    // A hang-up takes the terminal with it, and a job script must still learn that it can resume.
    if (status != Exit::stopped) flush_output();
  } catch (const InputError& error) {
    // All ranks meet the same bad input.
    if (!ranks || ranks->leads()) std::cerr << "error: " << error.what() << '\n';
    status = Exit::bad_input;
  } catch (const std::exception&) {
    std::cerr << "error: " << message_of(std::current_exception()) << '\n';
    status = Exit::failed;
  }
  return static_cast<int>(status);
}

}  // namespace vlaskew
