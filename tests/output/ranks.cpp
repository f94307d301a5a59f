// One run on several ranks, into one file. The ranks are threads here, and processes in ranks_program.cpp.
#include "ranks/threads.hpp"
#include "support.hpp"
#include "support/catch.hpp"

namespace vlaskew::testing {
namespace {

/// Unequal species under Maxwell, on points that no count of ranks divides.
const char* const plane_case = R"toml(
[space]
length = ["4*pi", "4*pi"]
points = [7, 5]
order = 4
[time]
step = 0.02
end = 0.24
integrator = "rk4"
[field]
model = "maxwell"
light_speed = 5
initial_magnetic = [0, 0, "0.1*cos(x/2+y/2)"]
[species.electrons]
modes = [7, 6]
krook = "1 + cos(y/2)"
perturbation = { amplitude = 0.2, mode = [1, 1] }
[species.ions]
charge = 1
mass = 4
modes = [3, 5]
[output]
every = 0.04
fields_every = 0.06
snapshot_every = 0.1
)toml";

/// The status on each rank, or what it threw; one word if all agree.
template <class Work>
std::string outcome_on_threads(int count, const Work& work) {
  const Words words = test::on_threads(count, [&](Ranks& ranks) -> std::string {
    try {
      return to_string(work(RunOptions{false, test::on_thread(ranks), {}}).status);
    } catch (const InputError& error) {
      return std::string("input: ") + error.what();
    } catch (const RunError& error) {
      return error.what();
    }
  });
  return words == Words(count, words[0]) ? words[0] : "the ranks differ";
}

std::string run_on_threads(int count, const char* text, const Words& overrides, const std::string& path) {
  return outcome_on_threads(count, [&](const RunOptions& options) {
    return run(parse_configuration(text, "test", overrides, {{}, {}, options.execution.ranks}), path, options);
  });
}

std::string resume_on_threads(int count, const std::string& path, const Words& overrides = {}) {
  return outcome_on_threads(count, [&](const RunOptions& options) { return resume(path, overrides, options); });
}

}  // namespace

TEST_CASE("Ranks search for the settings that one process finds, also from a file", "[slow]") {
  const char* const open_case = R"toml(
    accuracy_of = ["field_energy", "density"]
    space.length = "4*pi"
    time.end = 10
    output.every = 0.5
    species.e.perturbation.amplitude = 0.3
  )toml";
  const Folder folder;
  for (const Words& overrides : {Words{}, Words{"time.end=15", "initial.file=" + folder / "alone-0.h5"}}) {
    const std::string alone = folder / ("alone-" + std::to_string(overrides.size()) + ".h5"), shared = alone + ".3";
    const RunSummary one = run(parse_configuration(open_case, "test", overrides), alone);
    REQUIRE(run_on_threads(3, open_case, overrides, shared) == "complete");
    CHECK(read_summary(shared).configuration == one.configuration);
    CHECK(read_summary(shared).estimate.value().error == Approx(one.estimate.value().error).epsilon(1e-6));
    check_same(alone, shared, 1e-10);
  }
  // The first guess gets a point for each rank, and the coarser probes run on each rank alone.
  CHECK(run_on_threads(13, open_case, {"time.end=1", "accuracy=0.1"}, folder / "many.h5") == "complete");
  CHECK(folder.names().size() == 5);
}

TEST_CASE("Ranks write the file of one process, and resume it on any number", "[slow]") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const char* const text = GENERATE(small_case, plane_case);
  const Folder folder;
  const Words longer = {"time.end=0.3"};
  REQUIRE(run_on_threads(1, text, longer, folder / "one.h5") == "complete");
  REQUIRE(run_on_threads(3, text, longer, folder / "three.h5") == "complete");
  check_integrity(folder / "three.h5");
  check_same(folder / "one.h5", folder / "three.h5", 1e-11);

  REQUIRE(run_on_threads(3, text, {"time.end=0.14"}, folder / "same.h5") == "complete");
  std::filesystem::copy(folder / "same.h5", folder / "other.h5");
  REQUIRE(resume_on_threads(3, folder / "same.h5", longer) == "complete");
  check_same(folder / "three.h5", folder / "same.h5");
  REQUIRE(resume_on_threads(1, folder / "other.h5", {"time.end=0.2"}) == "complete");
  REQUIRE(resume_on_threads(6, folder / "other.h5", longer) == "complete");
  check_same(folder / "one.h5", folder / "other.h5", 1e-11);
  CHECK(folder.names() == Words{"one.h5", "other.h5", "same.h5", "three.h5"});
}

TEST_CASE("Ranks take long steps as one process does, and resume them", "[slow]") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const char* const text = R"toml(
    space = { length = [60, 50], points = [18, 12], order = 4 }
    velocity.dimensions = 3
    time = { step = 5, end = 70 }
    solver = { preconditioner = "plasma", tolerance = 1e-12 }
    field = { model = "maxwell", light_speed = 5 }
    output = { every = 5, fields_every = 35, snapshot_every = 35 }
    [species.e]
    modes = [3, 9, 3]
    hypercollisions = { rate = 1, power = 6 }
    perturbation = { amplitude = 0.01, mode = [1, 1] }
  )toml";
  const std::string field = GENERATE("field.external_magnetic=[0.5, 0, 0]", "field.external_magnetic=[0, 0.5, 0]");
  const Folder folder;
  REQUIRE(run_on_threads(1, text, {field}, folder / "one.h5") == "complete");
  for (const int count : {3, 4}) {
    const std::string path = folder / (std::to_string(count) + ".h5");
    REQUIRE(run_on_threads(count, text, {field, "time.end=35"}, path) == "complete");
    REQUIRE(resume_on_threads(2 * count - 2, path, {"time.end=70"}) == "complete");
    check_same(folder / "one.h5", path, 1e-8);
  }
}

TEST_CASE("Ranks write and read arrays of many blocks", "[slow]") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const Folder folder;
  const Words large = {"space.points=[130, 75]", "time.step=0.002", "output.snapshot_every=0.004"};
  REQUIRE(run_on_threads(1, plane_case, large + Words{"time.end=0.008"}, folder / "one.h5") == "complete");
  REQUIRE(run_on_threads(4, plane_case, large + Words{"time.end=0.004"}, folder / "four.h5") == "complete");
  REQUIRE(resume_on_threads(3, folder / "four.h5", {"time.end=0.008"}) == "complete");
  check_integrity(folder / "four.h5");
  check_same(folder / "one.h5", folder / "four.h5", 1e-11);
}

TEST_CASE("Ranks start from their parts of an earlier run", "[slow]") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const Folder folder;
  REQUIRE(run_on_threads(1, plane_case, {}, folder / "first.h5") == "complete");
  const Words from = {"initial.file=" + folder / "first.h5"};
  REQUIRE(run_on_threads(1, plane_case, from + Words{"time.end=0.4"}, folder / "one.h5") == "complete");
  REQUIRE(run_on_threads(4, plane_case, from + Words{"time.end=0.32"}, folder / "four.h5") == "complete");
  REQUIRE(resume_on_threads(2, folder / "four.h5", {"time.end=0.4"}) == "complete");
  check_same(folder / "one.h5", folder / "four.h5", 1e-11);
}

TEST_CASE("Ranks resume a file of format 1") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const Folder folder;
  for (const char* name : {"one.h5", "three.h5"}) {
    std::filesystem::copy(VLASKEW_SOURCE_DIR "/tests/data/format_1/gauss4_interrupted.h5", folder / name);
  }
  REQUIRE(resume_on_threads(1, folder / "one.h5") == "complete");
  REQUIRE(resume_on_threads(3, folder / "three.h5") == "complete");
  check_same(folder / "one.h5", folder / "three.h5", 1e-11);
}

TEST_CASE("What stops one rank stops all, and leaves a file that resumes", "[slow]") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const Folder folder;
  const std::string path = folder / "a.h5";
  SECTION("a request") {
    CHECK(outcome_on_threads(3, [&](RunOptions options) {
            if (options.execution.ranks->rank() == 2) options.callbacks.should_stop = [] { return true; };
            return run(small(), path, options);
          }) == "interrupted");
    REQUIRE(resume_on_threads(3, path) == "complete");
    REQUIRE(run_on_threads(3, small_case, {}, folder / "b.h5") == "complete");
    check_same(folder / "b.h5", path);
  }
  SECTION("a field that is not finite") {
    CHECK_THAT(run_on_threads(3, small_case, {"field.external=x > 11 && t > 0.3 ? 1/0 : 0"}, path),
               ContainsSubstring("field.external is infinite") && ContainsSubstring("The output so far"));
    CHECK(read_summary(path).status == Status::failed);
    check_integrity(path);
  }
  SECTION("bad input") {
    CHECK_THAT(run_on_threads(13, small_case, {}, path),
               ContainsSubstring("input: space.points: 12 points can feed at most 12"));
    CHECK(folder.names().empty());
    write_bytes(path, "mine");
    CHECK_THAT(run_on_threads(2, small_case, {}, path), ContainsSubstring("already exists"));
    CHECK_THAT(resume_on_threads(2, path), ContainsSubstring("not an HDF5 file"));
  }
}

}  // namespace vlaskew::testing
