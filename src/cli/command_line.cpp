#include "cli/command_line.hpp"

#include <csignal>
#include <cstdio>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/python_commands.hpp"
#include "cli/ranks.hpp"
#include "cli/signals.hpp"
#include "cli/streams.hpp"
#include "cli/wording.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew {
namespace {

using namespace cli;

/// The processes that an MPI launcher has started, for the commands that share their work.
struct Launch {
  std::unique_ptr<World> world;
  bool is_collective = false;  ///< all ranks throw every error together, as they do within one run

  void join_collectively() {
    if (!are_independent()) world = join_ranks();
    is_collective = world != nullptr;
  }

  void report_error(const std::string& message, bool is_common) const {
    if (is_collective) world->meet_after_failure(message);
    if (!world || world->leads() || !(is_collective || is_common)) std::cerr << "error: " + message + '\n';
  }
};

Arguments parse_on_all_ranks(const std::vector<std::string>& words, Launch& launch) try {
  return parse_arguments(words);
} catch (const InputError&) {
  // All ranks have the same mistake. Joining them lets only the first print it.
  if (has_mpi()) launch.join_collectively();
  throw;
}

void report_gpus(World& world, bool with_transport) {
  const std::string warning = warning_of_shared_cards(world.exchange(build_info().card_identity));
  if (!world.leads()) return;
  if (!warning.empty()) std::cerr << "warning: " + warning + '\n';
  if (!with_transport) return;
  const GpuTransport transport = world.gpu_transport();
  std::cerr << (transport.is_direct ? "Messages go straight between the GPUs, since "
                                    : "Messages pass through the host's memory, since ") +
                   transport.reason + ".\n";
}

// Kokkos sees only its own flags, since it would also act on --help.
Exit execute(int argc, char** argv, Launch& launch) {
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
  Arguments arguments = parse_on_all_ranks(words, launch);
  if (arguments.command == nullptr) return Exit::done;
  const auto command = arguments.command;
  const bool writes_one_file = command == run_command || command == resume_command || command == convert_command;
  reopen_closed_streams(!writes_one_file && command != scan_command);
  if (writes_one_file || command == converge_command) launch.join_collectively();
  if (launch.is_collective && command == convert_command) {
    throw InputError(
        "this command was started as several ranks, but `vlaskew convert` works in one process. If each rank has a "
        "file of its own, set VLASKEW_INDEPENDENT=1");
  }
  if (launch.is_collective && !launch.world->leads()) arguments.quiet = true;
  if (arguments.command == example_command) return example_command(arguments);
  if (arguments.command == scan_command) launch.world = join_ranks();
  arguments.ranks = launch.world.get();

  // These run no kernel, and must work on a login node that has no GPU.
  const bool needs_device = command != check_command && command != info_command && command != theory_command &&
                            command != convert_command;
  if (!needs_device && !build_info().why_no_gpu.empty()) return command(arguments);

  const Runtime runtime(count, kokkos_flags.data());
  for (int index = 1; index < count; ++index) {
    const std::string flag = kokkos_flags[index];
    if (flag != "--kokkos-help") throw InputError(flag + ": this Kokkos has no such flag; see --kokkos-help");
  }
  if (launch.world && build_info().gpu) report_gpus(*launch.world, launch.is_collective && !arguments.quiet);
  return arguments.command(arguments);
}

}  // namespace

int command_line(int argc, char** argv) {
  // A write past the file-size limit then fails, where it would have killed the process.
  const SignalAction file_size_limit(SIGXFSZ, SIG_IGN);
  Launch launch;
  Exit status = Exit::failed;
  try {
    status = execute(argc, argv, launch);
    // A hang-up takes the terminal with it, and a job script must still learn that it can resume.
    if (status != Exit::stopped) flush_output();
  } catch (const InputError& error) {
    // All ranks meet the same bad input.
    launch.report_error(worded(error.notice()), true);
    status = Exit::bad_input;
  } catch (const std::exception&) {
    launch.report_error(worded(notice_of(std::current_exception())), false);
    status = Exit::failed;
  }
  return static_cast<int>(status);
}

}  // namespace vlaskew
