// Where each value of a plasma with several axes lands in a file. The values are made up, so that all differ.
#include <algorithm>
#include <numeric>

#include "app/recording/file_header.hpp"
#include "io/reading.hpp"
#include "io/writer.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/axes.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

std::vector<double> counting(std::size_t count, double first) {
  std::vector<double> values(count);
  std::iota(values.begin(), values.end(), first);
  return values;
}

// 4 x 3 points, and modes of (5, 3) and (3, 4), under Maxwell.
Configuration made_up_case() {
  Configuration configuration = small();
  Problem& problem = configuration.problem;
  set_axes(problem.space, {{2, 4}, {7, 3}});
  set_axes(problem.species[0], {{5}, {3}});
  set_axes(problem.species[1], {{3}, {4}});
  problem.field.model = FieldModel::maxwell;
  problem.field.light_speed = 10;
  return configuration;
}

Diagnostics made_up_row() {
  Diagnostics row;
  row.time = 0.5;
  row.momenta = {1, 2, 0};
  row.gauss_error = 3e-9;
  row.electric_field = counting(2 * 12, 100);
  row.magnetic_field = counting(3 * 12, 200);
  row.species.resize(2);
  row.species[1].scales = {0.5, 0.25, 0};
  row.species[1].pressure = counting(2 * 2 * 12, 300);
  return row;
}

Snapshot made_up_snapshot() {
  Snapshot snapshot = {0.5, Formulation::sw, 2, 4, {}, {{7, 3}}, counting(6 * 12, 1)};
  snapshot.species = {{"electrons", 5, 0.1, 1.1, counting(15 * 12, 1000), {{3, 0.2, 1.2}}},
                      {"ions légers", 3, 0.3, 1.3, counting(12 * 12, 2000), {{4, 0.4, 1.4}}}};
  return snapshot;
}

void write_made_up_file(const std::string& path) {
  output::Destination destination(path, false);
  const Configuration configuration = made_up_case();
  const Model model = model_of(configuration.problem);
  output::Writer writer(destination, model, provenance_of(configuration), fixed_density_of(model));
  for (const char* axis : {"time", "time", "field_time"}) writer.add(axis, made_up_row());
  writer.add_snapshot(made_up_snapshot());
  writer.publish({Status::complete, "", 1, 0.5, 0});
}

}  // namespace

TEST_CASE("Vectors and tensors are padded to three components, and maps have their own times") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  write_made_up_file(path);
  check_integrity(path);
  const RunSummary summary = read_summary(path);
  CHECK(summary.rows == 2);
  CHECK(summary.maps == 1);
  CHECK(summary.gauss_error == 3e-9);
  CHECK(read_variable(path, "field_time") == std::vector{0.5});
  CHECK(read_variable(path, "momentum") == std::vector<double>{1, 2, 0, 1, 2, 0});
  CHECK(read_variable(path, "basis_scale") == std::vector{0.0, 0.0, 0.5, 0.25, 0.0, 0.0, 0.5, 0.25});
  CHECK(read_variable(path, "electric_field") == h5::joined(counting(24, 100), std::vector<double>(12)));
  CHECK(read_variable(path, "magnetic_field") == counting(36, 200));
  const std::vector<double> pressure = read_variable(path, "pressure");
  REQUIRE(pressure.size() == 2 * 9 * 12);
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      CHECK(pressure[(9 + 3 * i + j) * 12 + 5] == (i < 2 && j < 2 ? 300 + (2 * i + j) * 12 + 5 : 0));
    }
  }
  CHECK_THROWS_WITH(read_variable(path, "component"), ContainsSubstring("no numeric variable"));
}

TEST_CASE("A snapshot of species with unequal modes on each axis comes back whole") {
  const Folder folder;
  write_made_up_file(folder / "a.h5");
  const Snapshot expected = made_up_snapshot(), stored = read_last_snapshot(folder / "a.h5");
  CHECK(stored.fields == expected.fields);
  REQUIRE(stored.transverse.size() == 1);
  CHECK(stored.transverse[0].length == 7);
  CHECK(stored.transverse[0].points == 3);
  for (const int s : {0, 1}) {
    CHECK(stored.species[s].coefficients == expected.species[s].coefficients);
    CHECK(stored.species[s].shift == expected.species[s].shift);
    CHECK(stored.species[s].transverse.at(0).modes == expected.species[s].transverse[0].modes);
    CHECK(stored.species[s].transverse.at(0).scale == expected.species[s].transverse[0].scale);
  }
  // (species, mode_y, mode_x, y, x) is 2 x 4 x 5 x 3 x 4.
  const std::vector<double> padded = read_variable(folder / "a.h5", "coefficients");
  REQUIRE(padded.size() == 2 * 4 * 5 * 12);
  CHECK(padded[((1 * 4 + 3) * 5 + 2) * 12 + 7] == 2000 + (3 * 3 + 2) * 12 + 7);
  CHECK(std::count(padded.begin(), padded.end(), 0.0) == (40 - 15 - 12) * 12);
}

TEST_CASE("Every axis of the public table is a coordinate, and is used once in a variable") {
  const Problem problem = GENERATE(small().problem, made_up_case().problem);
  const std::vector<Coordinate> coordinates = coordinates_of(problem);
  for (const Variable& variable : variables_of(problem)) {
    CAPTURE(variable.name);
    REQUIRE(variable.axes.size() == variable.shape.size());
    for (std::size_t a = 0; a < variable.axes.size(); ++a) {
      CHECK(std::count(variable.axes.begin(), variable.axes.end(), variable.axes[a]) == 1);
      const auto axis = std::find_if(coordinates.begin(), coordinates.end(),
                                     [&](const Coordinate& one) { return one.name == variable.axes[a]; });
      REQUIRE(axis != coordinates.end());
      CHECK(axis->values.size() + axis->labels.size() == variable.shape[a]);
    }
  }
  CHECK(format_version_of(problem) == (is_classic(problem) ? 1 : format_version));
}
