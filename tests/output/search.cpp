// A search for settings, as files and commands show it.
#include <algorithm>
#include <cmath>

#include "output/support.hpp"
#include "support/catch.hpp"
#include "vlaskew/simulation.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;
using Catch::Matchers::Contains;

namespace {

const char* const open_case = R"(
space.length = "4*pi"
time.end = 30
species.electrons.perturbation.amplitude = 1e-3
)";

Configuration open_configuration(const Words& overrides = {}) {
  return parse_configuration(open_case, "open.toml", overrides);
}

}  // namespace

TEST_CASE("A file of physics alone runs, shows its rounds, and stores settings that rerun it") {
  const Folder folder;
  write_bytes(folder / "open.toml", open_case);
  const Outcome outcome = program(folder, {"run", "open.toml"});
  CHECK(outcome.status == 0);
  CHECK(outcome.err.empty());
  CHECK_THAT(outcome.out, Contains("round 1: ") && Contains("estimated") && Contains("frequency 1.41") &&
                              Contains("growth rate -0.153"));
  CHECK(folder.names() == Words{"open.h5", "open.toml"});
  const RunSummary summary = read_summary(folder / "open.h5");
  CHECK(summary.estimate.value().error <= 1e-2);
  CHECK(summary.estimate.value().holds_until == 30);
  CHECK(summary.estimate.value().of_totals.at("field_energy") == summary.estimate.value().error);
  CHECK(summary.estimate.value().of_totals.at("particles") < 1e-10);

  const Configuration stored = parse_configuration(summary.configuration, "stored.toml");
  CHECK(!stored.problem.request);
  CHECK(!run(stored, folder / "again.h5").estimate);
  check_same(folder / "open.h5", folder / "again.h5");

  const Outcome extended = program(folder, {"resume", "open.h5", "--set", "time.end=31"});
  CHECK_THAT(extended.err, Contains("does not cover more"));
  CHECK(!read_summary(folder / "open.h5").estimate);
}

TEST_CASE("The summary names what was compared, and a file claims no error if nothing was") {
  const Folder folder;
  write_bytes(folder / "open.toml", open_case);
  CHECK_THAT(program(folder, {"run", "open.toml", "--set", "accuracy_of=potential"}).out,
             Contains("of the peak of potential, estimated"));
  const Outcome still =
      program(folder, {"run", "open.toml", "--force", "--set", "species.electrons.perturbation.amplitude=0"});
  CHECK_THAT(still.out, Contains("nothing to compare") && !Contains("estimated"));
  CHECK_THAT(still.err, Contains("could not be checked"));
  CHECK(!read_summary(folder / "open.h5").estimate);
}

TEST_CASE("The summary says from when the signal lies below the error") {
  const Folder folder;
  const RunSummary summary = run(open_configuration({"space.length=2*pi", "time.end=20"}), folder / "a.h5");
  // The energy falls as exp(-1.7 t).
  CHECK(summary.below_error_from.value() == Approx(-std::log(summary.estimate.value().error) / 1.7).margin(2));
}

TEST_CASE("A search that is stopped again and again keeps its best run, and ends as an unbroken one", "[slow]") {
  const Folder folder;
  // Its last rounds are long enough to be recorded as they run.
  const Configuration wanted = open_configuration(
      {"species.electrons.perturbation.amplitude=0.5", "time.end=60", "accuracy=3e-3", "output.every=0.25"});
  RunOptions options = {false, {Shape::automatic, 1}, {}};
  const RunSummary whole = run(wanted, folder / "whole.h5", options);
  // Later and later, so that a slow machine makes few more stops than a fast one.
  int calls = 0, patience = 2;
  options.callbacks.should_stop = [&] {
    if (++calls < patience) return false;
    calls = 0;
    patience += patience / 2;
    return true;
  };
  RunSummary summary = run(wanted, folder / "parts.h5", options);
  int stops = 0, with_estimate = 0;
  for (; summary.status == Status::interrupted && stops < 100; ++stops) {
    CHECK(summary.searching);
    with_estimate += summary.estimate && summary.time == 60 ? 1 : 0;
    if (stops == 0) CHECK_THROWS_WITH(resume(folder / "parts.h5", {"time.end=70"}), Contains("not over"));
    if (stops == 1) write_bytes(folder / "parts.h5.search", "damaged");
    summary = resume(folder / "parts.h5", {}, options);
  }
  CHECK(with_estimate > 0);
  CHECK(summary.status == Status::complete);
  CHECK(summary.estimate.value().error == whole.estimate.value().error);
  check_same(folder / "whole.h5", folder / "parts.h5");
  CHECK(folder.names() == Words{"parts.h5", "whole.h5"});
}

TEST_CASE("A search that cannot meet the request says what it reached") {
  const Folder folder;
  write_bytes(folder / "open.toml", open_case);
  const Outcome limited = program(folder, {"run", "open.toml", "--set", "accuracy=1e-3", "--set", "time.step=1",
                                           "--set", "time.integrator=split2"});
  CHECK(limited.status == 0);
  CHECK_THAT(limited.err,
             Contains("was not reached") && Contains("holds until t = ") && Contains("time.step is given"));
  CHECK_THAT(program(folder, {"info", "open.h5"}).out, Contains("time.step is given"));

  const Outcome late =
      program(folder, {"run", "open.toml", "-f", "--max-wall-time", "0.3", "--set", "accuracy=1e-9", "--set",
                       "species.electrons.perturbation.amplitude=0.5", "--set", "time.end=100"});
  CHECK(late.status == 3);
  CHECK_THAT(late.err, Contains("--max-wall-time") && Contains("vlaskew resume open.h5"));
  CHECK(read_summary(folder / "open.h5").searching);
}

TEST_CASE("A search has its first run on disk before it knows the error", "[slow]") {
  const Folder folder;
  RunOptions options = {false, {Shape::automatic, 1}, {}};
  std::optional<RunSummary> first;
  options.callbacks.round = [&](const std::string&) {
    if (!first) first = read_summary(folder / "a.h5");
  };
  run(open_configuration({"accuracy=0.1", "space.points=64", "species.electrons.modes=127", "time.end=600"}),
      folder / "a.h5", options);
  CHECK(first.value().searching);
  CHECK(first.value().time == 600);
  CHECK(!first.value().estimate);
}

TEST_CASE("A search that meets the limit of the memory keeps its best run, and says so", "[slow]") {
  const Folder folder;
  write_bytes(folder / "cube.toml", R"toml(
    accuracy = 1e-10
    space.length = ["4*pi", "4*pi", "4*pi"]
    time = { end = 0.02, step = 0.01 }
    species.e.perturbation = { amplitude = 0.3, mode = [1, 1, 1] }
  )toml");
  const Outcome outcome = program(folder, {"run", "cube.toml"},
                                  {"sh", "-c", R"(ulimit -v 500000 && OMP_NUM_THREADS=1 exec "$0" "$@")"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("was not reached") && Contains("memory") && !Contains("space.points"));
  CHECK(read_summary(folder / "cube.h5").estimate.value().error > 1e-10);
  CHECK(folder.names() == Words{"cube.h5", "cube.toml"});
}

TEST_CASE("A search starts from an earlier run, and refines its state") {
  const Folder folder;
  const std::string formulation = GENERATE("formulation=sw", "formulation=sqrt");
  const Words physics = {formulation, "species.electrons.perturbation.amplitude=0.3", "output.every=0.5"};
  const Words fine = {"space={points=32, order=spectral}", "time={step=0.125, integrator=split4}",
                      "species.electrons={modes=255, scale=0.45, collisions={rate=20, power=16}}"};
  run(open_configuration(physics + fine + Words{"time.end=20"}), folder / "whole.h5");
  run(open_configuration(physics + Words{"time.end=2", "accuracy=1e-4"}), folder / "start.h5");
  const RunSummary rest = run(
      open_configuration(physics + Words{"time.end=20", "accuracy=1e-3", "initial.file=" + folder / "start.h5"}),
      folder / "rest.h5");
  const std::vector<double> energy = read_variable(folder / "rest.h5", "field_energy"),
                            whole = read_variable(folder / "whole.h5", "field_energy");
  REQUIRE(energy.size() + 4 == whole.size());
  const double peak = *std::max_element(energy.begin(), energy.end());
  for (std::size_t row = 0; row < energy.size(); ++row)
    CHECK(energy[row] == Approx(whole[row + 4]).margin(1e-3 * peak));
  CHECK(rest.estimate.value().error <= 1e-3);

  run(parse_configuration(rest.configuration, "stored.toml"), folder / "again.h5");
  check_same(folder / "rest.h5", folder / "again.h5");
  CHECK(resume(folder / "again.h5", {"time.end=21"}).time == 21);
}

TEST_CASE("initial.resample interpolates a state, and keeps its moments") {
  const Folder folder;
  const Words first = {"space={points=9, order=spectral}", "time={step=0.1, end=2}", "velocity.dimensions=2",
                       "species.electrons={modes=[15, 9], drift=[0.3, 0.2], perturbation.amplitude=0.01}"};
  run(open_configuration(first), folder / "a.h5");
  const Words other =
      first + Words{"initial.file=" + folder / "a.h5", "space.points=18", "species.electrons.modes=[21, 5]"};
  CHECK_THROWS_WITH(open_configuration(other), Contains("initial.resample = true"));
  Simulation before(open_configuration(first + Words{"initial.file=" + folder / "a.h5"}).problem);
  Simulation after(open_configuration(other + Words{"initial.resample=true", "species.electrons.shift=[0, 0.1]",
                                                    "species.electrons.scale=0.9"})
                       .problem);
  const Diagnostics old = before.diagnostics(), now = after.diagnostics();
  CHECK(now.kinetic_energy == Approx(old.kinetic_energy).epsilon(1e-12));
  CHECK(now.momenta[1] == Approx(old.momenta[1]).epsilon(1e-12));
  for (std::size_t j = 0; j < 9; ++j)
    CHECK(now.species[0].density[2 * j] == Approx(old.species[0].density[j]).epsilon(1e-12));
  CHECK_THROWS_WITH(open_configuration({"initial.resample=true"}), Contains("no effect"));
}

TEST_CASE("A search replaces a file only once it has something, and leaves nothing beside it") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  run(small(), path);
  const std::string before = read_bytes(path);
  CHECK_THROWS_WITH(run(open_configuration(), path), Contains("already exists"));
  CHECK_THROWS(run(open_configuration({"field.external=t > 3 ? log(-t) : 0"}), path, {true, {}, {}}));
  CHECK(read_bytes(path) == before);
  CHECK(run(open_configuration(), path, {true, {}, {}}).estimate);
  CHECK(folder.names() == Words{"a.h5"});
}

TEST_CASE("A scan chooses the settings of each member, and lists their errors and corrections") {
  const Folder folder;
  const Scan scan{open_case, "open.toml", {"conservation.exact=true"}, {{"space.length", {"2*pi/0.4", "4*pi"}}}};
  for (int attempt = 0; attempt < 2; ++attempt) {
    for (const MemberSummary& member : run_scan(scan, folder / "scan")) {
      CHECK(member.status == Status::complete);
      CHECK(member.estimated_error.value() <= 1e-2);
      CHECK(member.energy_correction.value() < 1e-9);
      CHECK(member.growth_rate.value() == Approx(member.theory_growth_rate.value()).epsilon(0.02));
    }
  }
  CHECK_THAT(read_bytes(folder / "scan/summary.csv"), Contains(",estimated_error,particles_correction,"));
}

TEST_CASE("check, theory and converge serve or refuse open settings") {
  const Folder folder;
  write_bytes(folder / "open.toml", open_case);
  const Outcome checked = program(folder, {"check", "open.toml"});
  CHECK_THAT(checked.err, Contains("will choose the settings") && !Contains("warning"));
  CHECK(to_toml(parse_configuration(checked.out, "checked.toml")) == checked.out);
  CHECK_THAT(checked.out, Contains("accuracy = 0.01") && !Contains("points"));
  CHECK_THAT(program(folder, {"theory", "open.toml"}).out, Contains("1.41566"));
  CHECK_THAT(program(folder, {"converge", "open.toml"}).err, Contains("leaves settings open"));
  CHECK_THAT(program(folder, {"converge", "fast_two_stream", "--set", "space.points=8", "--json"}).out,
             Catch::Matchers::StartsWith("{\"estimated_error\": 0.") && Contains("\"refine\": [\"space.points\""));
  CHECK_THROWS_WITH(Simulation(open_configuration().problem), Contains("choose_settings"));
  for (const char* bad : {"accuracy=0", "accuracy=2", "accuracy=-1e-2", "accuracy=true"})
    CHECK_THROWS_WITH(open_configuration({bad}), Contains("accuracy"));
}

TEST_CASE("A run that blows up ends with status 1 and keeps its rows, and corrections are shown", "[slow]") {
  const Folder folder;
  const auto with_beams = [&](const std::string& speed) {
    return program(
        folder, {"run", "production", "-o", speed + ".h5", "--set", "space.length=10.26566", "--set",
                 "species.left_beam.thermal_speed=" + speed, "--set", "species.right_beam.thermal_speed=" + speed});
  };
  const Outcome blown = with_beams("0.15");
  CHECK(blown.status == 1);
  CHECK_THAT(blown.err, Contains("blown up"));
  CHECK(read_summary(folder / "0.15.h5").rows > 40);
  CHECK_THAT(with_beams("0.2").out, Contains("correction"));
  CHECK(read_summary(folder / "0.2.h5").corrections.value().energy > 1);
  CHECK_THAT(program(folder, {"info", "0.2.h5"}).out, Contains("correction"));
}
