// What the output costs in writes and in space.
#include <fcntl.h>

#include <fstream>

#include "app/recording/batch_stepper.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "support/posix.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

// A state of 0.4 MB, with a snapshot at every step, and a checkpoint at every chance.
Configuration bulky(const Words& overrides) {
  return small(Words{"space.points=2048", "time.integrator=rk3", "time.step=1e-4", "output.snapshot_every=1e-4",
                     "output.every=4e-4", "output.checkpoint_seconds=0"} +
               overrides);
}
constexpr double bulky_state_bytes = 2048 * 28 * 8;

double bytes_written() {
  std::ifstream counts("/proc/self/io");
  std::string name;
  for (double count = 0; counts >> name >> count;) {
    if (name == "wchar:") return count;
  }
  return 0;
}

bool has_leases(const Folder& folder) { return is_unshared(open_file(folder / "probe", O_RDWR | O_CREAT)); }

}  // namespace

TEST_CASE("Checkpoints cost what the state costs, however large the file has grown", "[slow]") {
  const Folder folder;
  const double before = bytes_written();
  const RunSummary summary = run(bulky({"time.end=0.008"}), folder / "a.h5");
  const double written = bytes_written() - before;
  const auto size = static_cast<double>(std::filesystem::file_size(folder / "a.h5"));
  // The first 4 MB are copied at each of ten checkpoints. Copying throughout would write 40 times the size.
  if (has_leases(folder)) CHECK(written < 2 * size + 1.5 * bulky_state_bytes * summary.snapshots + 30e6);

  run(bulky({"time.end=0.008", "output.checkpoint_seconds=300"}), folder / "plain.h5");
  CHECK(std::filesystem::file_size(folder / "plain.h5") ==
        Approx(output_size_estimate(bulky({"time.end=0.008"}))).epsilon(0.05));
  check_integrity(folder / "a.h5");
  check_same(folder / "plain.h5", folder / "a.h5");
}

TEST_CASE("A large file never changes under a reader, or under a second name", "[slow]") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  const auto recorded = RecordedRun::start(bulky({"time.end=1"}), path, {}, {});
  BatchStepper stepper;
  const auto advance = [&](int steps) {
    while (steps-- > 0) stepper.advance({recorded.get()});
  };
  advance(14);
  const std::string bytes = read_bytes(path);
  const Descriptor reader = open_file(path, O_RDONLY);
  advance(3);
  CHECK((read_bytes("/proc/self/fd/" + std::to_string(reader)) == bytes));

  std::filesystem::create_hard_link(path, folder / "kept.h5");
  advance(3);
  check_integrity(folder / "kept.h5");
  CHECK(read_summary(folder / "kept.h5").steps == 17);
}

TEST_CASE("A large run that fails, or ends between steps, holds its last checkpoint", "[slow]") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  const Words drive = {"field.external=sqrt(0.00204-t)"};
  run(bulky(drive + Words{"time.end=0.002"}), folder / "whole.h5");
  SECTION("failure") { CHECK_THROWS_AS(run(bulky(drive + Words{"time.end=1"}), path), RunError); }
  SECTION("shortened step") { run(bulky(drive + Words{"time.end=0.00202"}), path); }
  // It lies at 20 steps.
  CHECK_THROWS_WITH(resume(path, {"time.end=0.0019"}), ContainsSubstring("already at t = 0.002,"));
  resume(path, {"time.end=0.002"});
  check_same(folder / "whole.h5", path);
}

TEST_CASE("check tells the output's size, and run refuses one that cannot fit the disk") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Words endless = {"small.toml", "--set", "time.end=1e10", "--set", "output.snapshot_every=0.02"};
  CHECK_THAT(program(folder, Words{"check"} + endless).err,
             ContainsSubstring("output will take about 1.") && ContainsSubstring(" PB"));
  const Outcome refused = program(folder, Words{"run"} + endless);
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, ContainsSubstring("output.snapshot_every"));
  CHECK(folder.names() == Words{"small.toml"});
  const Outcome limited = program(folder, Words{"run", "--max-wall-time", "0.001"} + endless);
  CHECK(limited.status == 3);
  CHECK_THAT(limited.err, ContainsSubstring("will grow to"));
}
