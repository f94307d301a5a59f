#include "cli/command_line.hpp"

#include <csignal>
#include <cstdio>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/ranks.hpp"
#include "cli/signals.hpp"
#include "run/recorded_run.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

using namespace cli;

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

  Arguments arguments = parse_arguments(words);
  if (arguments.command == nullptr) return Exit::done;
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
    std::cout.flush();
    if (std::fflush(stdout) != 0) throw RunError("cannot write to the standard output");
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
