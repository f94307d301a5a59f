// One run on several ranks: its speed and memory beside threads, and what a rank of a large run sends.
#include <fmt/os.h>

#include <cmath>
#include <cstring>

#include "harness.hpp"
#include "plasma.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/ranks.hpp"

namespace vlaskew::perf {
namespace {

void compare_with_threads(Report& report, const Plasma& plasma) {
  const Folder folder;
  const auto run = [&](const std::string& launcher) { return run_plasma(folder, plasma, "rk4", 10, launcher); };
  double threads = HUGE_VAL, ranks = HUGE_VAL, whole_bytes = 0;
  for (int round = 0; round < 3; ++round) {
    const ProgramRun whole = run("OMP_NUM_THREADS=2");
    whole_bytes = whole.peak_bytes;
    threads = std::min(threads, whole.step_seconds);
    ranks = std::min(ranks, run(launcher_of(2)).step_seconds);
  }
  report.add("ranks", plasma.name(),
             {{"state_megabytes", plasma.bytes() / 1e6},
              {"two_threads_seconds", threads},
              {"two_ranks_over_threads", ranks / threads},
              {"memory_of_one_in_four", run(launcher_of(4)).peak_bytes / whole_bytes}});
}

/// The whole command on two ranks, with frequent checkpoints.
void measure_snapshots(Report& report) {
  const Folder folder;
  const std::string input = folder / "snapshots.toml";
  fmt::output_file(input).print("{}", Plasma{{32, 32}, {31, 31}}.text("rk4"));
  const auto with = [&](int snapshots) {
    return repeated([=] {
      run_command(fmt::format(
          "{0} '" VLASKEW_PROGRAM
          "' run '{1}' -o '{1}.h5' --force --set time.end={2} "
          "--set output.every=0.002 --set output.snapshot_every=0.002 --set output.checkpoint_seconds=0.05",
          launcher_of(2), input, 0.002 * snapshots));
    });
  };
  const auto seconds = best_times({with(20), with(200)}, 2);
  report.add("snapshots", "200 over 20, on 2 ranks",
             {{"seconds", seconds[1]}, {"relative", seconds[1] / seconds[0]}});
}

/// The first of many ranks, alone: nothing arrives, and what it would send is counted.
class CountingRank : public Ranks {
 public:
  struct Traffic {
    double bytes = 0, messages = 0, exchanges = 0, gathers = 0, gathered_bytes = 0;
  } traffic;

  explicit CountingRank(int size) : size_(size) {}
  [[nodiscard]] int rank() const override { return 0; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int on_this_machine() const override { return 1; }

  void gather(const void* own, std::size_t bytes, void* all) override {
    for (int r = 0; r < size_; ++r) std::memcpy(static_cast<char*>(all) + r * bytes, own, bytes);
    ++traffic.gathers;
    traffic.gathered_bytes += static_cast<double>(bytes) * size_;
  }
  void post(const std::vector<Message>& sent, const std::vector<Message>& /*received*/) override {
    for (const Message& message : sent) traffic.bytes += static_cast<double>(message.count * sizeof(double));
    traffic.messages += static_cast<double>(sent.size());
  }
  void wait() override { ++traffic.exchanges; }
  void meet_after_failure(const std::string& /*message*/) override {}
  [[noreturn]] void abort(const std::string& message) override { throw RunError(message); }

 private:
  int size_;
};

/// The model of docs/ranks.md. None of its constants has been measured on a GPU.
void model_step(Report& report, const Plasma& plasma, const std::string& integrator, int ranks) {
  CountingRank first(ranks);
  Problem problem = parse_configuration(plasma.text(integrator), plasma.name(), {}).problem;
  problem.watched = false;
  Simulation simulation(problem, {Shape::automatic, 0, 0, &first});
  first.traffic = {};
  simulation.advance();
  const CountingRank::Traffic& sent = first.traffic;

  constexpr double memory_speed = 1.3e12, network_speed = 25e9, flops = 5e12, sweeps = 40;
  constexpr double message_seconds = 2e-6, wait_seconds = 30e-6;
  const double points = std::pow(plasma.points[0], 3);
  const double solves = plasma.maxwell ? 0 : integrator == "rk4" ? 4 : 7;
  const double kernels = sweeps * 2 * plasma.bytes() / ranks / memory_speed;
  const double poisson = solves * 12 * plasma.points[0] * points / flops;
  const double network = (sent.bytes + sent.gathered_bytes) / network_speed +
                         (sent.messages + sent.gathers * std::log2(ranks)) * message_seconds +
                         (sent.exchanges + sent.gathers) * wait_seconds;
  report.add("traffic", fmt::format("{}, {}, {} ranks", integrator, plasma.name(), ranks),
             {{"megabytes", sent.bytes / 1e6},
              {"messages", sent.messages},
              {"exchanges", sent.exchanges},
              {"sums", sent.gathers},
              {"model_network_ms", 1e3 * network},
              {"model_step_ms", 1e3 * (kernels + poisson + network)}});
}

}  // namespace

void measure_ranks(Report& report) {
  if (build_info().gpu || launcher_of(2).empty()) return;
  for (const Plasma& plasma : {Plasma{{4096}, {63, 101}},
                               {{176, 160}, {31, 31}},
                               {{32, 32, 36}, {9, 9, 9}},
                               {{32, 32, 36}, {9, 9, 9}, true}}) {
    compare_with_threads(report, plasma);
  }
  measure_snapshots(report);
}

void measure_traffic(Report& report) {
  const Plasma poisson{{128, 128, 128}, {7, 7, 7}}, maxwell{poisson.points, poisson.modes, true};
  for (const int ranks : {8, 64, 256, 1024}) {
    model_step(report, maxwell, "rk4", ranks);
    model_step(report, poisson, "rk4", ranks);
    model_step(report, poisson, "split4", ranks);
  }
}

}  // namespace vlaskew::perf
