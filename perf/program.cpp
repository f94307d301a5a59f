// The whole program, in processes of its own: its start, its peak memory, and the throughput of scans.
#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/os.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>

#include "harness.hpp"
#include "plasma.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew::perf {

Folder::Folder() : path_(std::filesystem::temp_directory_path() / fmt::format("vlaskew-perf-{}", getpid())) {
  std::filesystem::create_directories(path_);
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

double run_command(const std::string& command) {
  const pid_t child = fork();
  if (child == 0) {
    execl("/bin/sh", "sh", "-c", (command + " >/dev/null 2>&1").c_str(), nullptr);
    _exit(127);
  }
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0) throw RunError("this failed: " + command);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

std::string launcher_of(int ranks) {
  const std::string mpiexec = VLASKEW_MPIEXEC;
  if (mpiexec.empty()) return {};
  return fmt::format(
      "OMP_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader '{}' -n {}",
      mpiexec, ranks);
}

ProgramRun run_plasma(const Folder& folder, const Plasma& plasma, const std::string& integrator, int steps,
                      const std::string& launcher) {
  const std::string input = folder / "large.toml", output = input + ".h5";
  fmt::output_file(input).print("{}", plasma.text(integrator));
  std::filesystem::remove(output);
  const double bytes =
      run_command(fmt::format("{} '" VLASKEW_PROGRAM "' run '{}' -o '{}' --set time.end={} --set output.every=1 "
                              "--set output.snapshot_every=1 {}",
                              launcher, input, output, 0.002 * steps,
                              plasma.points.size() > 1 ? "--set output.fields_every=1" : ""));
  return {read_summary(output).step_seconds / steps, bytes};
}

void measure_start(Report& report) {
  const Folder folder;
  // Without a shell or a fork, each of which would add milliseconds.
  const auto command = [](const std::vector<std::string>& given) {
    return repeated([given] {
      std::vector<std::string> words = given;
      std::vector<char*> arguments(words.size() + 1);
      for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
      posix_spawn_file_actions_t silence;
      posix_spawn_file_actions_init(&silence);
      for (const int stream : {1, 2}) posix_spawn_file_actions_addopen(&silence, stream, "/dev/null", O_WRONLY, 0);
      pid_t child = 0;
      int status = posix_spawn(&child, VLASKEW_PROGRAM, &silence, nullptr, arguments.data(), environ);
      posix_spawn_file_actions_destroy(&silence);
      if (status != 0 || waitpid(child, &status, 0) < 0 || status != 0)
        throw RunError("vlaskew " + words[1] + " failed");
    });
  };
  const auto seconds =
      best_times({command({"vlaskew", "run", "fast_two_stream", "--force", "-o", folder / "fast.h5"}),
                  command({"vlaskew", "--version"})},
                 40);
  report.add("start", "fast_two_stream", {{"seconds", seconds[0]}, {"of_loading_alone", seconds[0] / seconds[1]}});
}

void measure_program(Report& report) {
  const Folder folder;
  const std::string program = "'" VLASKEW_PROGRAM "'";
  const std::string landau = "'" VLASKEW_SOURCE_DIR "/configs/nonlinear_landau.toml'";

  for (const std::string integrator : {"midpoint", "split4"}) {
    if (build_info().gpu) break;  // the state is not in the process's own memory
    const double bytes = run_command(fmt::format(
        "{} run {} -o '{}' --force --set space.points=4096 --set species.electrons.modes=1023 --set time.end=0.08 "
        "--set time.integrator={}",
        program, landau, folder / "large.h5", integrator));
    report.add("memory", integrator + ", 1023 x 4096", {{"states", bytes / (sizeof(double) * 1023 * 4096)}});
  }

  const int cores = build_info().threads;
  const auto scan = [&](const std::string& launcher) -> TimedWork {
    return [=, &folder](long count) {
      double seconds = 0;
      for (long i = 0; i < count; ++i) {
        std::filesystem::remove_all(folder / "scan");
        seconds += seconds_of([&] {
          run_command(
              fmt::format("{} {} scan {} --vary species.electrons.perturbation.amplitude=0.1:0.5:64 "
                          "--set time.end=20 --set output.every=0.2 -o '{}'",
                          launcher, program, landau, folder / "scan"));
        });
      }
      return seconds;
    };
  };
  std::vector<std::string> rows{"one core", fmt::format("{} threads", cores)};
  std::vector<TimedWork> works{scan("OMP_NUM_THREADS=1"), scan("")};
  if (!launcher_of(cores).empty()) {
    rows.push_back(fmt::format("{} ranks", cores));
    works.push_back(scan(launcher_of(cores)));
  }
  const auto seconds = best_times(works, 2);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    report.add("scan", "64 members, " + rows[i], {{"seconds", seconds[i]}, {"speedup", seconds[0] / seconds[i]}});
  }
}

}  // namespace vlaskew::perf
