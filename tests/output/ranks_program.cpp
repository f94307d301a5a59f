// `mpirun vlaskew run`.
#include <csignal>
#include <fstream>

#include "support.hpp"
#include "support/catch.hpp"

#ifdef VLASKEW_MPIEXEC
namespace vlaskew::testing {
namespace {

int occurrences(const std::string& text, const std::string& word) {
  int count = 0;
  for (std::size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) ++count;
  return count;
}

/// Each rank leaves the number of its process in a file "rank-N".
Words launcher_that_names(const std::string& ranks) {
  return mpi_launcher(ranks) + Words{"sh", "-c", R"(echo $$ >rank-${PMIX_RANK:-$PMI_RANK} && exec "$0" "$@")"};
}

void signal_rank(const Folder& folder, int rank, int signal) {
  pid_t process = 0;
  std::ifstream(folder / ("rank-" + std::to_string(rank))) >> process;
  REQUIRE(process > 0);
  kill(process, signal);
}

}  // namespace

TEST_CASE("A run under MPI prints once, and resumes on other ranks", "[slow]") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  // The checkpoint is large enough for a parallel HDF5 to take it.
  const Words large = {"space.points=1501", "species.electrons.modes=65", "time.step=0.002", "output.every=0.004"};
  Words words = {"run", "small.toml", "--set", "time.end=0.008"};
  for (const std::string& setting : large) words = words + Words{"--set", setting};
  const Outcome first = program(folder, words, mpi_launcher("3"));
  CAPTURE(first.err);
  REQUIRE(first.status == 0);
  CHECK(occurrences(first.out, "small.h5: complete") == 1);
  REQUIRE(program(folder, {"resume", "small.h5", "--set", "time.end=0.016"}, mpi_launcher("2")).status == 0);
  run(small(large + Words{"time.end=0.016"}), folder / "alone.h5");
  check_integrity(folder / "small.h5");
  check_same(folder / "alone.h5", folder / "small.h5", 1e-11);
  CHECK(folder.names() == Words{"alone.h5", "small.h5", "small.toml"});
}

TEST_CASE("An error under MPI gives one message, and its status", "[slow]") {
  const auto [flag, status] = GENERATE(std::pair("--set=field.external=x > 11 && t > 0.3 ? 1/0 : 0", 1),
                                       std::pair("--set=space.points=3", 2), std::pair("--no-such-flag", 2));
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Outcome outcome = program(folder, {"run", "small.toml", flag}, mpi_launcher("4"));
  CAPTURE(outcome.err);
  CHECK(outcome.status == status);
  CHECK(occurrences(outcome.err, "error: ") == 1);
}

TEST_CASE("A signal to one rank ends all, and the run resumes bit for bit", "[slow]") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  for (const int signal : {SIGUSR1, SIGKILL}) {
    const std::string name = std::to_string(signal) + ".h5";
    Program running(folder, {"run", "small.toml", "-o", name, "--set", "time.end=1e6"}, launcher_that_names("2"));
    running.await(folder / name);
    signal_rank(folder, 1, signal);
    const Outcome outcome = running.wait();
    CAPTURE(signal, outcome.err);
    CHECK(outcome.status != 0);
    if (signal == SIGKILL) continue;
    CHECK(outcome.status == 3);
    CHECK(occurrences(outcome.err, "Stopped by SIGUSR1") == 1);
  }
  const std::string stopped = std::to_string(SIGUSR1) + ".h5", killed = std::to_string(SIGKILL) + ".h5";
  const double reached = std::max(read_summary(folder / stopped).time, read_summary(folder / killed).time);
  const Words end = {"--set", "time.end=" + std::to_string(reached + 0.2)};
  REQUIRE(program(folder, Words{"run", "small.toml"} + end, mpi_launcher("2")).status == 0);
  for (const std::string& name : {stopped, killed}) {
    REQUIRE(program(folder, Words{"resume", name} + end, mpi_launcher("2")).status == 0);
    check_same(folder / "small.h5", folder / name);
  }
}

}  // namespace vlaskew::testing
#endif
