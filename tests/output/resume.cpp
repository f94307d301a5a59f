// Stopping, extending and failing leave no trace in the values.
#include <algorithm>
#include <cmath>

#include "support.hpp"
#include "support/catch.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

void check_interrupted_run(const Words& settings, const Execution& execution = {}) {
  const Folder folder;
  run(small(settings), folder / "whole.h5", {false, execution, {}});
  RunOptions options = stopping();
  options.execution = execution;
  REQUIRE(run(small(settings), folder / "pieces.h5", options).status == Status::interrupted);
  // Each try takes one step, so every step is a stopping place once.
  while (resume(folder / "pieces.h5", {}, options).status != Status::complete) {
  }
  check_same(folder / "whole.h5", folder / "pieces.h5");
}

const Words remedies = {"species.electrons.collisions={rate=10,power=6}",
                        "species.electrons.adapt={tolerance=0.01}", "conservation.exact=true",
                        "field.external=0.3+0.1*sin(x/2-t)"};

}  // namespace

TEST_CASE("A run stopped after every step equals an unbroken one, bit for bit") {
  check_interrupted_run({"time.end=0.17"});
}

TEST_CASE("Resuming is exact with every integrator, collisions, exact conservation and adaptation", "[slow]") {
  const std::string integrator = GENERATE("midpoint", "gauss4", "gauss6", "rk3", "split2", "split4");
  const std::string formulation = GENERATE("sw", "sqrt");
  const bool with_remedies = GENERATE(false, true);
  CAPTURE(integrator, formulation, with_remedies);
  const Words settings = {"time.integrator=" + integrator, "formulation=" + formulation, "time.end=0.25"};
  check_interrupted_run(with_remedies ? settings + remedies : settings);
}

TEST_CASE("Resuming is exact backward, with stiff steps, on a Fourier grid and in the GPU's shapes", "[slow]") {
  check_interrupted_run({"time.step=-0.02", "time.end=-0.17"});
  check_interrupted_run({"time.step=1", "time.end=8", "space.points=64"});
  check_interrupted_run({"space.order=fourier", "space.points=11", "time.end=0.17"});
  for (const Shape shape : {Shape::grid, Shape::team})
    check_interrupted_run(remedies + Words{"time.end=0.17"}, {shape});
}

TEST_CASE("The remedies of the resume tests do move the basis") {
  const Folder folder;
  run(small(remedies + Words{"time.end=0.25"}), folder / "a.h5");
  CHECK(read_last_snapshot(folder / "a.h5").species[0].shift != read_snapshot(folder / "a.h5", 0).species[0].shift);
}

TEST_CASE("An extended run equals one that was long from the start") {
  // On a row and a snapshot; off both; between two steps; short of the first step.
  const std::string end = GENERATE("0.42", "0.1", "0.35", "0.01");
  CAPTURE(end);
  const Folder folder;
  run(small(), folder / "long.h5");
  CHECK(run(small({"time.end=" + end}), folder / "short.h5").time == Approx(std::stod(end)));
  CHECK(resume(folder / "short.h5", {"time.end=0.8"}).configuration == to_toml(small()));
  check_same(folder / "long.h5", folder / "short.h5");
}

TEST_CASE("A run resumes after its initial file is gone") {
  const Folder folder;
  run(small(), folder / "first.h5");
  const Configuration second = small({"initial.file=" + folder / "first.h5", "time.end=1.1"});
  run(second, folder / "whole.h5");
  run(second, folder / "pieces.h5", stopping());
  std::filesystem::remove(folder / "first.h5");
  CHECK(resume(folder / "pieces.h5").steps == 15);
  check_same(folder / "whole.h5", folder / "pieces.h5");
}

TEST_CASE("Resume changes the end and the output settings only") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  run(small(), path);
  const std::string before = read_bytes(path);
  CHECK_THROWS_WITH(resume(path, {"time.step=0.01"}), ContainsSubstring("time.step: cannot be changed"));
  CHECK_THROWS_WITH(resume(path, {"species.electrons.mass=2"}), ContainsSubstring("species.electrons.mass"));
  CHECK_THROWS_WITH(resume(path, {"time.end=0.5"}), ContainsSubstring("already at t = 0.8"));
  CHECK(resume(path, {"time.step=0.02"}).status == Status::complete);
  CHECK((read_bytes(path) == before));
  CHECK(resume(path, {"time.end=1", "output.every=0.02"}).rows == 14 + 11);
}

TEST_CASE("A failed run keeps its rows and its last good checkpoint") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  CHECK_THROWS_AS(run(small({"field.external=sqrt(0.5-t)"}), path), RunError);
  const RunSummary summary = read_summary(path);
  CHECK(summary.status == Status::failed);
  CHECK_FALSE(summary.failure.empty());
  CHECK(summary.rows == 9);
  const std::vector<double> energy = read_variable(path, "total_energy");
  CHECK(std::all_of(energy.begin(), energy.end(), [](double value) { return std::isfinite(value); }));

  CHECK(resume(path, {"time.end=0.48"}).failure.empty());
  run(small({"field.external=sqrt(0.5-t)", "time.end=0.48"}), folder / "b.h5");
  check_same(path, folder / "b.h5");
}

TEST_CASE("A callback that throws leaves a resumable file") {
  const Folder folder;
  RunOptions options;
  options.callbacks.progress = [](const Progress&) { throw std::logic_error("from the caller"); };
  CHECK_THROWS_AS(run(small(), folder / "a.h5", options), std::logic_error);
  CHECK(read_summary(folder / "a.h5").status == Status::interrupted);
}

TEST_CASE("A run whose external field was code opens, and says why it cannot be resumed") {
  const Folder folder;
  Configuration configuration = small({"field.external=0.1"});
  configuration.problem.external_field.text.clear();
  run(configuration, folder / "code.h5", stopping());
  CHECK(read_last_snapshot(folder / "code.h5").species.size() == 2);
  const std::string before = read_bytes(folder / "code.h5");
  CHECK_THROWS_WITH(resume(folder / "code.h5"), ContainsSubstring("was given as code"));
  CHECK(read_bytes(folder / "code.h5") == before);
}

TEST_CASE("New intervals that fall on the checkpoint get their row and snapshot") {
  const Folder folder;
  run(small({"time.end=0.2"}), folder / "a.h5");
  resume(folder / "a.h5", {"time.end=0.4", "output.every=0.1", "output.snapshot_every=0.2"});
  CHECK(read_variable(folder / "a.h5", "time") == std::vector{0.0, 0.06, 0.12, 0.18, 0.2, 0.3, 0.4});
  CHECK(read_variable(folder / "a.h5", "snapshot_time") == std::vector{0.0, 0.14, 0.2, 0.4});
}

TEST_CASE("A new run starts where another was stopped, or says that it cannot") {
  const Folder folder;
  const RunSummary stopped = run(small(), folder / "a.h5", stopping());
  const Configuration next = small({"initial.file=" + folder / "a.h5"});
  CHECK(stopped.time > 0);
  CHECK(next.problem.initial->time == stopped.time);
  CHECK(next.warnings.empty());

  CHECK_THROWS(run(small({"field.external=sqrt(0.2-t)"}), folder / "b.h5"));
  const Words warnings = small({"initial.file=" + folder / "b.h5"}).warnings;
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring("at t = 0.14, although that run had reached 0.2"));
}
