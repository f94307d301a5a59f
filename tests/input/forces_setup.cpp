// Validation, the stable step and the open settings, for each field model and for a species' own forces.
#include "initial/fixed_species.hpp"
#include "input/support.hpp"
#include "settings/open_settings.hpp"
#include "settings/stability.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

Problem under(FieldModel model, const std::string& text, const Overrides& overrides = {}) {
  Problem problem = parse(text, overrides).problem;
  problem.field.model = model;
  return problem;
}

std::string invalid_key(const Problem& problem) {
  try {
    validate(problem);
  } catch (const InputError& error) {
    return error.key();
  }
  return "(accepted)";
}

double rk4_limit(Problem problem) {
  problem.time.integrator = Integrator::rk4;
  const Model model = model_of(problem);
  return stability_limit(model, outline_of(initial_state(problem).snapshot, {model.space.axes, nullptr}));
}

Function of_x_and_t(const std::string& text) { return parse_function(text, "t"); }

}  // namespace

TEST_CASE("Gravity and no field refuse what belongs to other models") {
  for (const FieldModel model : {FieldModel::none, FieldModel::gravity}) {
    const Problem valid = under(model, planar);
    CHECK(invalid_key(valid) == "(accepted)");
    Problem problem = valid;
    problem.field.light_speed = 10;
    CHECK(invalid_key(problem) == "field.light_speed");
    problem = valid;
    problem.field.external_current[0] = of_x_and_t("1");
    CHECK(invalid_key(problem) == "field.external_current");
    problem = valid;
    problem.field.initial_magnetic[2] = of_x_and_t("1");
    CHECK(invalid_key(problem) == "field.initial_magnetic");
    problem = valid;
    problem.units = Units{1e19, 10};
    CHECK(invalid_key(problem) == (model == FieldModel::gravity ? "field.model" : "(accepted)"));
    problem = valid;
    problem.initial = initial_state(parse(planar, {"field={model=maxwell, light_speed=10}"}).problem).snapshot;
    CHECK(invalid_key(problem) == "field.model");
  }
}

TEST_CASE("A fixed species is a source by its charge or by its mass") {
  Problem problem = parse(minimal, {"species.ions={fixed=true, charge=2, density=0.5}"}).problem;
  problem.fixed_species[0].mass = 6;
  CHECK(input::fixed_source(model_of(problem))[0] == 1);
  problem.field.model = FieldModel::gravity;
  CHECK(input::fixed_source(model_of(problem))[0] == 3);
  CHECK(invalid_key(problem) == "(accepted)");
  problem.fixed_species[0].acceleration[0] = of_x_and_t("1");
  CHECK(invalid_key(problem) == "species.ions.acceleration");
  problem.fixed_species[0].mass = 0;
  CHECK(invalid_key(problem) == "species.ions.mass");
  problem.field.model = FieldModel::none;
  CHECK(invalid_key(problem) == "species.ions.fixed");
}

TEST_CASE("An acceleration is checked as an external field is") {
  Problem problem = parse(minimal).problem;
  Species& species = problem.species[0];
  species.magnetised = false;
  CHECK(invalid_key(problem) == "(accepted)");
  species.acceleration[1] = of_x_and_t("1");
  CHECK(invalid_key(problem) == "species.electrons.acceleration");
  species.acceleration = {of_x_and_t("1/x")};
  CHECK_THAT(refusal_of([&] { initial_state(problem); }),
             ContainsSubstring("species.electrons.acceleration: a_x is not finite"));
  species.acceleration = {of_x_and_t("x")};
  CHECK(initial_state(problem).notices.at(0).key == "species.electrons.acceleration");
  species.acceleration = {of_x_and_t("cos(5*x)")};
  CHECK(input::spatial_content(model_of(problem))[0].shortest == 5);
}

TEST_CASE("A splitting needs odd modes for an uncharged species that feels a force") {
  Problem problem = parse(minimal, {"species.electrons={charge=0, modes=20}", "time.integrator=split2"}).problem;
  CHECK(invalid_key(problem) == "(accepted)");
  problem.field.model = FieldModel::gravity;
  CHECK(invalid_key(problem) == "species.electrons.modes");
  problem.field.model = FieldModel::none;
  problem.species[0].acceleration[0] = of_x_and_t("1");
  CHECK(invalid_key(problem) == "species.electrons.modes");

  Model model = model_of(problem);
  model.request = Request{};
  input::choose_methods(model);
  CHECK(model.time.integrator == Integrator::rk4);
  model.species[0].axes[0].modes = 21;
  input::choose_methods(model);
  CHECK(model.time.integrator == Integrator::split4);
}

TEST_CASE("The stable step follows the field model") {
  const Overrides dense = {"species.electrons={density=1e8, mass=4, modes=9}"};
  CHECK(rk4_limit(under(FieldModel::poisson, minimal, dense)) == Approx(std::sqrt(8.0) / 5e3));
  CHECK(rk4_limit(under(FieldModel::gravity, minimal, dense)) == Approx(std::sqrt(8.0) / 2e4));
  const Problem free = under(FieldModel::none, minimal, {dense[0], "species.electrons.perturbation.amplitude=0.5"});
  CHECK(rk4_limit(free) ==
        Approx(std::sqrt(8.0) / streaming_frequency(model_of(free), initial_state(free).snapshot)));

  // A cold ripple, whose own field sets the limit. At unit charge and mass, gravity is as strong as repulsion.
  const Overrides ripple = {"species.electrons={thermal_speed=0.01, perturbation={amplitude=0.5}}"};
  Problem stars = under(FieldModel::gravity, minimal, ripple);
  stars.species[0].charge = 0;
  CHECK(rk4_limit(stars) == Approx(rk4_limit(under(FieldModel::poisson, minimal, ripple))));
}

TEST_CASE("The stable step follows the forces on each species") {
  const Overrides two = {"species.electrons.modes=9",
                         "species.ions={charge=1, mass=100, modes=9, thermal_speed=1}"};
  Problem driven = parse(minimal, two).problem, accelerated = driven;
  const double undriven = rk4_limit(driven);
  driven.external_field = of_x_and_t("50");
  accelerated.species[1].acceleration[0] = of_x_and_t("50");
  CHECK(rk4_limit(accelerated) == Approx(rk4_limit(driven)));
  CHECK(rk4_limit(accelerated) < undriven / 5);
  // Together, the two forces on the electrons cancel.
  driven.species[0].acceleration[0] = of_x_and_t("50");
  CHECK(rk4_limit(driven) == Approx(undriven).epsilon(0.01));

  Problem magnetised = parse(planar, {"field.external_magnetic=[0, 0, 100]"}).problem;
  CHECK(rk4_limit(magnetised) < 0.01);
  magnetised.species[0].magnetised = false;
  CHECK(rk4_limit(magnetised) == rk4_limit(parse(planar).problem));
}
