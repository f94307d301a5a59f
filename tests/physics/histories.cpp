// Whole runs against an independent solution of the same discrete equations (tests/data/README.md).
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

Columns columns_of(const History& history) {
  const int mode = perturbed_mode(history.problem);
  Columns columns;
  for (const Diagnostics& row : history.rows) {
    double particles = 0;
    for (const SpeciesDiagnostics& species : row.species) particles += species.particles;
    columns["time"].push_back(row.time);
    columns["particles"].push_back(particles);
    columns["momentum"].push_back(row.momentum);
    columns["kinetic_energy"].push_back(row.kinetic_energy);
    columns["field_energy"].push_back(row.field_energy);
    columns["field_amplitude"].push_back(std::abs(fourier_mode(row.electric_field, mode)));
    columns["density_amplitude"].push_back(std::abs(fourier_mode(row.species.back().density, mode)));
  }
  return columns;
}

void check_history(const std::string& name, const std::string& formulation, int modes, bool fourier = false) {
  const std::string file = name + "_" + formulation + "_" + std::to_string(modes) + (fourier ? "_fourier33" : "");
  INFO(file);
  const Columns reference = read_columns("discrete_1d1v/" + file);
  Overrides overrides = {"formulation=" + formulation, "species.*.modes=" + std::to_string(modes)};
  if (fourier) overrides.emplace_back("space={order=fourier, points=33}");
  const History history = record(example_problem(name, overrides), reference.at("time")[1]);

  for (const auto& entry : columns_of(history)) {
    const std::string& column = entry.first;
    INFO(column);
    const std::vector<double>& expected = reference.at(column);
    REQUIRE(entry.second.size() == expected.size());
    double error = 0, peak = 0;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      error = std::max(error, std::abs(entry.second[i] - expected[i]));
      peak = std::max(peak, std::abs(expected[i]));
    }
    const double scaled_error = column == "momentum" ? error : error / peak;
    CHECK(scaled_error <= (column == "momentum" ? 1e-9 : 1e-7));
  }

  const double round_off = name == "ion_acoustic" ? 1e-10 : 1e-12;
  for (const Invariant invariant : invariants) {
    INFO(to_string(invariant));
    const InvariantDrift found = budget(history, invariant);
    if (is_conserved(history, invariant)) CHECK(found.drift <= round_off);
    CHECK(found.unexplained <= std::max(1e-3 * found.drift, round_off));
  }
}

}  // namespace

TEST_CASE("Linear Landau damping matches its reference") { check_history("linear_landau", "sw", 101); }

TEST_CASE("The other Landau cases match their references", "[slow]") {
  check_history("nonlinear_landau", "sw", 101);
  for (const char* name : {"linear_landau", "nonlinear_landau"}) {
    check_history(name, "sw", 100);
    check_history(name, "sqrt", 101);
  }
}

TEST_CASE("The Fourier variant matches its references", "[slow]") {
  for (const char* formulation : {"sw", "sqrt"}) check_history("nonlinear_landau", formulation, 101, true);
}

TEST_CASE("The two-stream instability matches its references", "[slow]") {
  for (const char* formulation : {"sw", "sqrt"}) check_history("two_stream", formulation, 101);
}

TEST_CASE("The bump-on-tail instability matches its references", "[slow]") {
  check_history("bump_on_tail", "sw", 100);
  for (const char* formulation : {"sw", "sqrt"}) check_history("bump_on_tail", formulation, 101);
}

TEST_CASE("The ion-acoustic wave matches its references", "[slow]") {
  for (const char* formulation : {"sw", "sqrt"}) check_history("ion_acoustic", formulation, 51);
}
