// What a file holds, and what happens to files that are not right.
#include <algorithm>
#include <numeric>

#include "io/hdf5/hdf5.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/simulation.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

TEST_CASE("A file holds the simulation's values on schedule, and at the end") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  const RunSummary summary = run(small(), path);
  CHECK(summary.status == Status::complete);
  CHECK(summary.steps == 40);
  CHECK(summary.rows == 15);
  CHECK(summary.snapshots == 7);
  CHECK(summary.configuration == to_toml(small()));
  CHECK(folder.names() == Words{"a.h5"});

  Simulation simulation(small().problem);
  simulation.advance(21);
  const Diagnostics row = simulation.diagnostics();
  CHECK(read_variable(path, "time")[7] == row.time);
  CHECK(read_variable(path, "field_energy")[7] == row.field_energy);
  CHECK(read_variable(path, "particles")[7 * 2 + 1] == row.species[1].particles);
  CHECK(read_variable(path, "temperature")[(7 * 2 + 1) * 12 + 5] == row.species[1].temperature[5]);
  const std::vector<double> iterations = read_variable(path, "krylov_iterations");
  CHECK(std::accumulate(iterations.begin(), iterations.begin() + 8, 0.0) == row.krylov_iterations);
  CHECK(read_snapshot(path, 3).species[0].coefficients == simulation.snapshot().species[0].coefficients);

  simulation.advance(19);
  const Snapshot last = read_last_snapshot(path);
  CHECK(last.time == simulation.time());
  CHECK(last.species[1].name == "ions légers");
  CHECK(last.species[1].coefficients == simulation.snapshot().species[1].coefficients);
  const std::vector<double> padded = read_variable(path, "coefficients");
  REQUIRE(padded.size() == 7 * 2 * 17 * 12);
  CHECK(std::count(padded.end() - (17 - 11) * 12, padded.end(), 0.0) == (17 - 11) * 12);
}

TEST_CASE("A snapshot larger than a chunk and a batch comes back whole") {
  const Folder folder;
  const Configuration large =
      small({"space.points=70001", "time.step=1e-6", "time.end=1e-6", "time.integrator=rk3",
             "species.electrons.modes=3", "output.every=1e-6", "output.snapshot_every=1e-6"});
  run(large, folder / "a.h5");
  check_integrity(folder / "a.h5");
  const Snapshot expected = Simulation(large.problem).snapshot();
  const Snapshot stored = read_snapshot(folder / "a.h5", 0);
  for (const int s : {0, 1}) CHECK((stored.species[s].coefficients == expected.species[s].coefficients));
}

TEST_CASE("An existing file survives a run that may not overwrite it, and bad input to one that may") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  write_bytes(path, "precious");
  CHECK_THROWS_WITH(run(small(), path), ContainsSubstring("already exists"));
  RunOptions force;
  force.overwrite = true;
  CHECK_THROWS_AS(run(small({"time.integrator=rk3", "time.step=5", "time.end=10"}), path, force), InputError);
  CHECK(read_bytes(path) == "precious");
  CHECK(folder.names() == Words{"a.h5"});
  CHECK(run(small(), path, force).status == Status::complete);
}

TEST_CASE("A running file can be read, and not taken by a second run") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  RunOptions options;
  options.overwrite = true;
  int visits = 0;
  options.callbacks.progress = [&](const Progress&) {
    ++visits;
    CHECK(read_summary(path).status == Status::running);
    check_integrity(path);
    CHECK_THROWS_WITH(run(small(), path, {true, {}, {}}), ContainsSubstring("another run"));
    CHECK_THROWS_WITH(resume(path), ContainsSubstring("another run"));
  };
  CHECK(run(small(), path, options).status == Status::complete);
  CHECK(visits > 0);
}

TEST_CASE("Foreign, newer and cut files are told apart") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("No such file"));
  write_bytes(path, "text");
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("not an HDF5 file"));
  h5::File(path, h5::File::Mode::create).close();
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("not written by vlaskew"));

  run(small(), path, {true, {}, {}});
  write_bytes(folder / "cut.h5", read_bytes(path).substr(0, 20000));
  CHECK_THROWS_WITH(resume(folder / "cut.h5"), ContainsSubstring("damaged"));
  h5::File(path, h5::File::Mode::update).group("checkpoint").set_integer("version", 2);
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("checkpoint has version 2"));
  h5::File(path, h5::File::Mode::update).group().set_integer("format_version", format_version + 1);
  CHECK_THROWS_WITH(read_last_snapshot(path), ContainsSubstring("newer release"));
}

TEST_CASE("An edited checkpoint or configuration is not resumed") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  run(small(), path, stopping());
  SECTION("checkpoint") {
    const double value = 42;
    h5::File(path, h5::File::Mode::update).dataset("checkpoint/values").write({100}, {1}, &value);
  }
  SECTION("configuration") {
    h5::File(path, h5::File::Mode::update).group().set_text("configuration", to_toml(small({"space.order=2"})));
  }
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("checksum"));
}

TEST_CASE("Damage anywhere in a file is either noticed or harmless", "[slow]") {
  const Folder folder;
  run(small(), folder / "a.h5");
  const std::string bytes = read_bytes(folder / "a.h5");
  int noticed = 0;
  for (std::size_t place = 0; place < bytes.size(); place += 997) {
    std::string damaged = bytes;
    damaged[place] ^= 0x10;
    write_bytes(folder / "b.h5", damaged);
    CAPTURE(place);
    try {
      check_integrity(folder / "b.h5");
    } catch (const InputError&) {
      ++noticed;
      continue;
    }
    check_same(folder / "a.h5", folder / "b.h5");
  }
  CHECK(noticed > 0);
}

TEST_CASE("A converted file holds the same f, and can start an SW run") {
  const Folder folder;
  run(small({"formulation=sqrt"}), folder / "root.h5");
  convert_file_to_sw(folder / "root.h5", folder / "sw.h5");
  const Snapshot converted = read_last_snapshot(folder / "sw.h5");
  CHECK(converted.formulation == Formulation::sw);
  CHECK(converted.species[1].modes == 21);
  const std::vector<double> velocities = {-2.5, -0.3, 0, 1.1};
  const std::vector<double> before = distribution(read_last_snapshot(folder / "root.h5"), velocities);
  const std::vector<double> after = distribution(converted, velocities);
  for (std::size_t index = 0; index < before.size(); ++index) CHECK(std::abs(after[index] - before[index]) < 1e-11);
  CHECK(read_variable(folder / "sw.h5", "density") == read_variable(folder / "root.h5", "density"));

  const Configuration onward = parse_configuration(read_summary(folder / "sw.h5").configuration, "stored",
                                                   {"initial.file=" + folder / "sw.h5", "time.end=1"});
  CHECK(run(onward, folder / "onward.h5").steps == 10);
  CHECK_THROWS_WITH(resume(folder / "sw.h5"), ContainsSubstring("no checkpoint"));
  CHECK_THROWS_WITH(convert_file_to_sw(folder / "sw.h5", folder / "again.h5"), ContainsSubstring("SW already"));
  CHECK_THROWS_AS(convert_file_to_sw(folder / "root.h5", folder / "root.h5", {{}, {}, true}), InputError);
}
