// Ion waves at the real mass ratio, with steps that pass over the electrons' time scales.
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

double iterations_per_step(const History& history) {
  return static_cast<double>(history.rows.back().krylov_iterations) * history.problem.time.step /
         history.problem.time.end;
}

Notices warnings_at_start(const Overrides& overrides) {
  return Simulation(example_problem("proton_cyclotron", overrides)).take_warnings();
}

}  // namespace

TEST_CASE("Long steps follow ion waves in a few iterations, however many points there are", "[slow]") {
  for (const char* name : {"proton_cyclotron", "ion_sound", "oblique_alfven"}) {
    CAPTURE(name);
    const Problem problem = example_problem(name);
    const History history = record(problem, problem.time.step);
    const Wave slow = least_damped_wave(problem);
    const Fit fit = fit_wave(history).value();
    CHECK(fit.frequency == Approx(slow.frequency).epsilon(0.005));
    CHECK(fit.growth_rate == Approx(slow.growth_rate).epsilon(0.01));
    CHECK(iterations_per_step(history) < 5);
    if (space_dimensions(problem) > 1) continue;
    CHECK(iterations_per_step(record(example_problem(name, {"space.points=64"}), problem.time.step)) ==
          Approx(iterations_per_step(history)).epsilon(0.05));
  }
}

TEST_CASE("The proton cyclotron instability saturates on long steps, and keeps its energy", "[slow]") {
  const Problem problem =
      example_problem("proton_cyclotron", {"space.points=8", "species.protons.modes=[31, 7, 7]",
                                           "time={step='0.75 s', end='150 s'}", "solver.tolerance=1e-8",
                                           "field.initial_magnetic=[0, '0.005*cos(k*x) nT', '0.005*sin(k*x) nT']"});
  const History history = record(problem, problem.time.step);
  const Diagnostics &start = history.rows.front(), &peak = field_peak(history, 0, problem.time.end),
                    &end = history.rows.back();
  CHECK(peak.field_energy > 5000 * start.field_energy);
  // By then the linear wave would have grown a hundred thousand times as much.
  CHECK(peak.field_energy < 20000 * start.field_energy);
  CHECK(iterations_per_step(history) < 30);
  CHECK(std::abs(end.total_energy - start.total_energy - end.predicted_energy_drift) < 1e-11 * start.total_energy);
  CHECK(end.gauss_error < 1e-13);
}

TEST_CASE("On long steps, recurrence is judged by the slow wave") {
  const auto warnings_with = [](const Overrides& overrides) {
    return record(example_problem("ion_sound", overrides), 100).notices;
  };
  CHECK(warnings_with({}).size() == 1);
  CHECK_THAT(warnings_with({"species.electrons.hypercollisions.rate=0.005"}).back(),
             ContainsSubstring("recurrence"));
}

TEST_CASE("The plasma preconditioner says what it leaves out, and what it cannot serve") {
  CHECK(warnings_at_start({}).at(0).kind == Notice::Kind::fast_waves_skipped);
  for (const auto& [change, cause] :
       {std::pair("time.integrator=gauss4", "midpoint"),
        {"formulation=sqrt", "formulation"},
        {"species.protons.modes=[60, 3, 3]", "odd counts in species.protons.modes"}}) {
    const Notice warning = warnings_at_start({change}).back();
    CHECK(warning.key == "solver.preconditioner");
    CHECK_THAT(warning.text, ContainsSubstring("falls back") && ContainsSubstring(cause));
  }
  CHECK_THROWS_WITH(warnings_at_start({"field.external_magnetic=['5 nT', '1 nT', 0]"}),
                    ContainsSubstring("Restate"));
}

TEST_CASE("A long step is too long only if the slow wave turns far in it") {
  const auto warnings_with = [](const char* step) {
    return record(example_problem("ion_sound", {step, "space.points=16"}), 500).notices;
  };
  CHECK(warnings_with("time.step=25").size() == 1);
  CHECK_THAT(warnings_with("time.step=500").at(1), ContainsSubstring("even the slow wave"));
}
