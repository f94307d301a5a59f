// Runs with more axes, and with Maxwell's equations, from start to finish.
#include <cmath>

#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/simulation.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

// Ten steps: a row every 2, maps every 3 and a snapshot every 4.
constexpr const char* plane_case = R"(
[space]
length = ["4*pi", "5*pi"]
points = [6, 5]
[velocity]
dimensions = 3
[time]
step = 0.02
end = 0.2
integrator = "rk4"
[species.electrons]
modes = [7, 5, 3]
drift = [0, 0.1, 0.2]
perturbation = { amplitude = 0.2, mode = [1, 1] }
[species.ions]
charge = 1
mass = 4
modes = [3, 4, 5]
[output]
every = 0.04
fields_every = 0.06
snapshot_every = 0.08
)";

const Words maxwell = {"field.model=maxwell", "field.light_speed=5", "field.initial_magnetic=[0,0,'0.1*cos(x/2)']"};

Configuration plane(const Words& overrides = {}) {
  return parse_configuration(plane_case, "plane.toml", overrides);
}

std::vector<double> entry_of(const std::vector<double>& values, std::size_t index, std::size_t size) {
  return {values.begin() + index * size, values.begin() + (index + 1) * size};
}

}  // namespace

TEST_CASE("A 1D1V file has the potential, each species' energy and the heat flux") {
  const Folder folder;
  run(small(), folder / "a.h5");
  Simulation simulation(small().problem);
  simulation.advance(3);
  const Diagnostics row = simulation.diagnostics();
  CHECK(entry_of(read_variable(folder / "a.h5", "potential"), 1, 12) == row.potential);
  CHECK(entry_of(read_variable(folder / "a.h5", "heat_flux"), 3, 12) == row.species[1].heat_flux);
  const std::vector<double> energy = read_variable(folder / "a.h5", "species_energy");
  CHECK(energy[2] + energy[3] == Approx(row.kinetic_energy).epsilon(1e-14));
}

TEST_CASE("Rows, maps and snapshots of a 2D3V run each keep their own schedule") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  const RunSummary summary = run(plane(maxwell), path);
  CHECK(summary.rows == 6);
  CHECK(summary.maps == 5);
  CHECK(summary.snapshots == 4);
  CHECK(summary.gauss_error.value() < 1e-12);
  CHECK(read_variable(path, "field_time")[4] == Approx(0.2));

  Simulation simulation(plane(maxwell).problem);
  simulation.advance(3);
  const Diagnostics maps = simulation.diagnostics();
  CHECK(entry_of(read_variable(path, "magnetic_field"), 1, 3 * 30) == maps.magnetic_field);
  CHECK(entry_of(read_variable(path, "pressure"), 3, 9 * 30) == maps.species[1].pressure);
  simulation.advance(1);
  const Diagnostics row = simulation.totals();
  CHECK(read_variable(path, "momentum")[2 * 3 + 2] == row.momenta[2]);
  CHECK(read_variable(path, "magnetic_energy")[2 * 3 + 2] == row.magnetic_energy[2]);
  const Snapshot stored = read_snapshot(path, 1), expected = simulation.snapshot();
  CHECK(stored.fields == expected.fields);
  CHECK(stored.species[1].coefficients == expected.species[1].coefficients);

  CHECK_THAT(program(folder, {"info", "a.h5"}).out,
             ContainsSubstring("5 maps") && ContainsSubstring("div E - rho") && !ContainsSubstring("momentum"));
}

TEST_CASE("With more axes too, stopping and extending leave no trace") {
  const Words settings = GENERATE(Words{}, maxwell, maxwell + Words{"time.integrator=midpoint", "formulation=sqrt"},
                                  Words{"time.integrator=split2", "species.ions.modes=[3,3,5]"});
  CAPTURE(settings);
  const Folder folder;
  run(plane(settings), folder / "whole.h5");
  run(plane(settings + Words{"time.end=0.15"}), folder / "pieces.h5", stopping());
  while (resume(folder / "pieces.h5", {}, stopping()).status != Status::complete) {
  }
  resume(folder / "pieces.h5", {"time.end=0.2"});
  check_same(folder / "whole.h5", folder / "pieces.h5");
}

TEST_CASE("A Maxwell run carries on from another's last snapshot, fields and all") {
  const Folder folder;
  run(plane(maxwell), folder / "whole.h5");
  run(plane(maxwell + Words{"time.end=0.1"}), folder / "first.h5");
  run(plane(maxwell + Words{"initial.file=" + folder / "first.h5"}), folder / "second.h5", stopping());
  resume(folder / "second.h5");
  const Snapshot whole = read_last_snapshot(folder / "whole.h5"), second = read_last_snapshot(folder / "second.h5");
  REQUIRE(second.fields.size() == 6 * 30);
  for (std::size_t i = 0; i < whole.fields.size(); ++i) CHECK(std::abs(second.fields[i] - whole.fields[i]) < 1e-13);
}

TEST_CASE("A converted 2D3V file holds the same f, maps and fields") {
  const Folder folder;
  run(plane(maxwell + Words{"formulation=sqrt"}), folder / "root.h5");
  convert_file_to_sw(folder / "root.h5", folder / "sw.h5");
  check_integrity(folder / "sw.h5");
  const Snapshot root = read_last_snapshot(folder / "root.h5"), converted = read_last_snapshot(folder / "sw.h5");
  CHECK(mode_count(converted.species[1]) == 5 * 7 * 9);
  CHECK(converted.fields == root.fields);
  const std::vector<std::vector<double>> velocities = {{-1, 0.3}, {0.2}, {0.7}};
  const std::vector<double> before = distribution_on_grid(root, velocities);
  const std::vector<double> after = distribution_on_grid(converted, velocities);
  for (std::size_t index = 0; index < before.size(); ++index) CHECK(std::abs(after[index] - before[index]) < 1e-12);
  CHECK(read_variable(folder / "sw.h5", "pressure") == read_variable(folder / "root.h5", "pressure"));
  CHECK(convert_file_to_sw(folder / "root.h5", folder / "few.h5", {3, {}, false}) > 1e-6);
}

TEST_CASE("A scan under Maxwell reports Gauss's law, and its members equal runs alone") {
  const Shape shape = GENERATE(Shape::automatic, Shape::team);
  const Folder folder;
  const Scan scan = {plane_case, "plane.toml", maxwell, {parse_variation("species.ions.mass=4,9")}};
  const auto members = run_scan(scan, folder / "scan", {shape, 0, nullptr, {}});
  CHECK(members[1].gauss_error.value() < 1e-12);
  CHECK_FALSE(members[1].momentum_drift);
  CHECK_THAT(read_bytes(folder / "scan/summary.csv"), ContainsSubstring("energy_drift,gauss_error,cause"));
  run(plane(maxwell + Words{"species.ions.mass=9"}), folder / "alone.h5");
  check_same(folder / "alone.h5", members[1].path, 1e-11);
}

TEST_CASE("A scan fits a wave along y, unless its maps are too rare", "[slow]") {
  const char* text = R"(
space = { length = [1, "4*pi"], points = [3, 8], order = "spectral" }
time = { step = 0.02, end = 15, integrator = "rk4" }
species.e = { modes = [3, 65], perturbation = { amplitude = 1e-4, mode = [0, 1] } })";
  const Folder folder;
  ScanOptions options;
  std::string notices;
  options.callbacks.notice = [&](const std::string& notice) { notices += notice; };
  const auto members =
      run_scan({text, "case.toml", {}, {parse_variation("output.fields_every=0.1,2.5")}}, folder / "scan", options);
  CHECK(members[0].growth_rate.value() == Approx(members[0].theory_growth_rate.value()).epsilon(0.02));
  CHECK(members[0].frequency.value() == Approx(members[0].theory_frequency.value()).epsilon(0.02));
  CHECK_FALSE(members[1].frequency);
  CHECK_THAT(notices, ContainsSubstring("member 1: no wave is fitted"));
}
