// Scans through the real program.
#include <csignal>
#include <map>

#include "support.hpp"
#include "support/catch.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

TEST_CASE("A scan that is killed or stopped completes on the second try, and redoes no member", "[slow]") {
  const int signal = GENERATE(SIGKILL, SIGTERM);
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Words words = {"scan", "small.toml", "--vary", "species.electrons.drift=0:0.5:24", "-j", "2", "-o"};
  Program first(folder, words + Words{"scan"});
  first.await(folder / "scan/0004.h5");
  first.signal(signal);
  REQUIRE(first.wait().status == (signal == SIGKILL ? -SIGKILL : 3));

  std::map<std::string, std::filesystem::file_time_type> finished;
  for (const auto& entry : std::filesystem::directory_iterator(folder / "scan")) {
    if (entry.path().extension() == ".h5" && read_summary(entry.path()).status == Status::complete) {
      finished[entry.path()] = entry.last_write_time();
    }
  }
  REQUIRE(finished.size() >= 3);
  CHECK(program(folder, words + Words{"scan"}).status == 0);
  for (const auto& member : finished) CHECK((std::filesystem::last_write_time(member.first) == member.second));
  CHECK(program(folder, words + Words{"whole"}).status == 0);
  CHECK(read_bytes(folder / "scan/summary.csv") == read_bytes(folder / "whole/summary.csv"));
}

TEST_CASE("A scan with a failed member exits 1") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Outcome outcome =
      program(folder, {"scan", "small.toml", "--vary", "species.electrons.mass=-1,1", "-o", "scan"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, ContainsSubstring("1 of 2 members complete, 1 failed"));
  CHECK_THAT(outcome.err, ContainsSubstring("member 0 failed"));
}

#ifdef VLASKEW_MPIEXEC
TEST_CASE("Each member equals the same case run alone, on 1, 2 and 3 ranks", "[slow]") {
  const std::string ranks = GENERATE("1", "2", "3");
  CAPTURE(ranks);
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Words launcher = mpi_launcher(ranks);
  const Words words = {"scan", "small.toml", "--vary", "species.electrons.drift=0:7:8", "-o"};
  const Outcome outcome = program(folder, words + Words{"scan"}, launcher);
  CAPTURE(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(outcome.out.find("8 of 8 members") == 0);
  CHECK(outcome.out.rfind("8 of 8 members") == 0);
  for (int member = 0; member < 8; ++member) {
    const std::string number = std::to_string(member);
    run(small({"species.electrons.drift=" + number}), folder / "alone.h5", {true, {}, {}});
    check_same(folder / "alone.h5", folder / ("scan/000" + number + ".h5"), 1e-11);
  }
  REQUIRE(program(folder, words + Words{"threads"}).status == 0);
  CHECK(read_bytes(folder / "scan/summary.csv") == read_bytes(folder / "threads/summary.csv"));
  CHECK(program(folder, words + Words{"scan", "--set", "time.end=1"}, launcher).status == 2);
}
#endif
