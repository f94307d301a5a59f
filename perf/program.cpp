// The whole program, in processes of its own: its peak memory, and the throughput of scans.
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>

#include "harness.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::perf {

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

void measure_program(Report& report) {
  const auto folder = std::filesystem::temp_directory_path() / fmt::format("vlaskew-perf-{}", getpid());
  std::filesystem::create_directories(folder);
  const std::string program = "'" VLASKEW_PROGRAM "'";
  const std::string landau = "'" VLASKEW_SOURCE_DIR "/configs/nonlinear_landau.toml'";

  for (const std::string integrator : {"midpoint", "split4"}) {
    if (build_info().gpu) break;  // the state is not in the process's own memory
    const double bytes = run_command(fmt::format(
        "{} run {} -o '{}' --force --set space.points=4096 --set species.electrons.modes=1023 --set time.end=0.08 "
        "--set time.integrator={}",
        program, landau, (folder / "large.h5").string(), integrator));
    report.add("memory", integrator + ", 1023 x 4096", {{"states", bytes / (sizeof(double) * 1023 * 4096)}});
  }

  const int cores = build_info().threads;
  const auto scan = [&](const std::string& launcher) -> Contender {
    return [=](long count) {
      double seconds = 0;
      for (long i = 0; i < count; ++i) {
        std::filesystem::remove_all(folder / "scan");
        seconds += seconds_of([&] {
          run_command(
              fmt::format("{} {} scan {} --vary species.electrons.perturbation.amplitude=0.1:0.5:64 "
                          "--set time.end=20 --set output.every=0.2 -o '{}'",
                          launcher, program, landau, (folder / "scan").string()));
        });
      }
      return seconds;
    };
  };
  std::vector<std::string> rows{"one core", fmt::format("{} threads", cores)};
  std::vector<Contender> contenders{scan("OMP_NUM_THREADS=1"), scan("")};
  if (!launcher_of(cores).empty()) {
    rows.push_back(fmt::format("{} ranks", cores));
    contenders.push_back(scan(launcher_of(cores)));
  }
  const auto seconds = race(contenders, 2);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    report.add("scan", "64 members, " + rows[i], {{"seconds", seconds[i]}, {"speedup", seconds[0] / seconds[i]}});
  }
  std::filesystem::remove_all(folder);
}

}  // namespace vlaskew::perf
