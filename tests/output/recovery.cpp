// The real program under signals, kills and a limit on file size.
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <random>
#include <thread>

#include "cli/signals.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/examples.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

Words run_words(const std::string& output, const std::string& end) {
  return {"run", "small.toml", "-o", output, "--set", "time.end=" + end};
}

}  // namespace

TEST_CASE("A signal or the wall time stops a run with status 3, and it resumes to the same values", "[slow]") {
  const int signal = GENERATE(SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM, 0);
  CAPTURE(signal);
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  // The tests themselves may run under nohup.
  const cli::SignalAction hang_up(SIGHUP, SIG_DFL);
  Program running(folder, run_words("a.h5", "1e6") + Words{"--max-wall-time", signal == 0 ? "0.1s" : "1h"});
  running.await(folder / "a.h5");
  if (signal != 0) {
    CHECK(program(folder, run_words("a.h5", "1") + Words{"--force"}).status == 2);
    running.signal(signal);
  }
  const Outcome stopped = running.wait();
  REQUIRE(stopped.status == 3);
  CHECK_THAT(stopped.err, ContainsSubstring("vlaskew resume a.h5"));
  const RunSummary summary = read_summary(folder / "a.h5");
  CHECK(summary.status == Status::interrupted);

  const std::string end = std::to_string(summary.time + 1);
  CHECK(program(folder, {"resume", "a.h5", "--set", "time.end=" + end}).status == 0);
  CHECK(program(folder, run_words("whole.h5", end)).status == 0);
  check_same(folder / "whole.h5", folder / "a.h5");
}

TEST_CASE("Under nohup, a hang-up does not stop a run") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  Program running(folder, run_words("a.h5", "1e6") + Words{"--max-wall-time", "0.3s"}, {"nohup"});
  running.await(folder / "a.h5");
  running.signal(SIGHUP);
  CHECK_THAT(running.wait().err, ContainsSubstring("Stopped by --max-wall-time"));
}

// VLASKEW_KILLS sets how many. A checkpoint after every batch of steps puts most kills in the middle of writing.
TEST_CASE("Kills at random moments change nothing", "[slow]") {
  const char* setting = std::getenv("VLASKEW_KILLS");
  const int kills = setting != nullptr ? std::stoi(setting) : 5;
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  REQUIRE(program(folder, run_words("whole.h5", "4")).status == 0);

  std::mt19937 random(1);
  std::uniform_int_distribution<int> microseconds(0, 60000);
  for (int landed = 0; landed < kills;) {
    std::filesystem::remove(folder / "a.h5");
    Words words = run_words("a.h5", "4") + Words{"--set", "output.checkpoint_seconds=0"};
    for (int status = -SIGKILL; status != 0; words = {"resume", "a.h5"}) {
      std::error_code absent;
      const auto before = std::filesystem::last_write_time(folder / "a.h5", absent);
      Program running(folder, words);
      if (landed < kills) {
        // One kill in four may come while `resume` starts up; the others come once it is at work.
        if (absent || landed % 4 != 3) running.await(folder / "a.h5", before);
        std::this_thread::sleep_for(std::chrono::microseconds(microseconds(random)));
        running.signal(SIGKILL);
      }
      const Outcome outcome = running.wait();
      status = outcome.status;
      CAPTURE(landed, outcome.err);
      REQUIRE((status == 0 || status == -SIGKILL));
      check_integrity(folder / "a.h5");
      if (status != 0) ++landed;
    }
    check_same(folder / "whole.h5", folder / "a.h5");
    CHECK(folder.names() == Words{"a.h5", "small.toml", "whole.h5"});
  }
}

TEST_CASE("A run that meets the file-size limit fails clearly, and resumes", "[slow]") {
  const std::string seconds = GENERATE("0", "300");
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  REQUIRE(program(folder, run_words("whole.h5", "20")).status == 0);
  const std::string blocks = std::to_string(std::filesystem::file_size(folder / "whole.h5") * 3 / 4 / 512);
  const Outcome limited =
      program(folder, run_words("a.h5", "20") + Words{"--set", "output.checkpoint_seconds=" + seconds},
              {"sh", "-c", R"(ulimit -f "$0" && exec "$@")", blocks});
  CHECK(limited.status == 1);
  CHECK_THAT(limited.err, ContainsSubstring("file-size limit") && ContainsSubstring("vlaskew resume a.h5"));
  CHECK(program(folder, {"resume", "a.h5", "--set", "output.checkpoint_seconds=300"}).status == 0);
  check_same(folder / "whole.h5", folder / "a.h5");
}

TEST_CASE("A request to stop is heeded within a step that would take minutes", "[slow]") {
  const Folder folder;
  const Configuration hopeless =
      parse_configuration(example("proton_cyclotron").text, "case.toml",
                          {"solver.preconditioner=none", "space.points=256", "time.step=5 s"});
  for (const bool resumes : {false, true}) {
    const RunSummary summary =
        resumes ? resume(folder / "a.h5", {}, stopping()) : run(hopeless, folder / "a.h5", stopping());
    CHECK(summary.status == Status::interrupted);
    CHECK(summary.steps == 0);
  }
}
