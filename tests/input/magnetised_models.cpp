// What total degree and the hybrid model refuse, and the default damping by degree.
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

const std::string ions_in_field = R"toml(
space = { length = 20, points = 8 }
velocity.dimensions = 3
time = { step = 0.01, end = 1, integrator = "midpoint" }
species.ions = { charge = 1, mass = 4, temperature = 1, modes = 9 }
field.external_magnetic = [0, 0, 2]
)toml";

void check_refusals(const Overrides& base, const std::vector<std::pair<std::string, std::string>>& cases) {
  REQUIRE(refusal(ions_in_field, base) == "(accepted)");
  for (const auto& [change, cause] : cases) {
    Overrides overrides = base;
    overrides.push_back(change);
    CAPTURE(change);
    CHECK_THAT(refusal(ions_in_field, overrides), ContainsSubstring(cause));
  }
}

}  // namespace

TEST_CASE("Total degree refuses what it cannot do, with the reason") {
  check_refusals({"species.ions.truncation=total"}, {{"formulation=sqrt", "moments of the square root"},
                                                     {"species.ions.adapt=true", "adapt would move apart"},
                                                     {"conservation.exact=true", "fill a whole box"},
                                                     {"solver.preconditioner=streaming", "whole columns"},
                                                     {"species.ions.modes=8", "must be odd"},
                                                     {"species.ions.modes=3", "needs at least 5"},
                                                     {"species.ions.modes=[9, 9, 7]", "must be one number"},
                                                     {"species.ions.scale=[1, 1, 2]", "must be one number"}});
}

TEST_CASE("Total degree is damped at three cyclotron frequencies, unless the file says otherwise") {
  const auto damping = [](const std::string& change) {
    const Configuration read = parse(ions_in_field, {"species.ions.truncation=total", change});
    return parse(to_toml(read)).problem.species[0].collisions;
  };
  CHECK(damping("time.end=2").value().rate == Approx(1.5));
  CHECK(damping("time.end=2").value().power == 10);
  CHECK(damping("species.ions.hypercollisions.rate=7").value().rate == 7);
  CHECK_FALSE(damping("species.ions.hypercollisions=false"));
}

TEST_CASE("The hybrid model refuses what it cannot do, with the reason") {
  check_refusals({"field.model=hybrid", "field.light_speed=1"},
                 {{"formulation=sqrt", "moves with the true current"},
                  {"species.ions.modes=8", "must be odd"},
                  {"species.ions.charge=-1", "must be positive"},
                  {"conservation.exact=true", "do not count"},
                  {"field.initial_electric=[0, 1, 0]", "Ohm's law"},
                  {"field.external_current=[0, 1, 0]", "no waves in a vacuum"},
                  {"field.resistivity=-1", "must not be negative"},
                  {"field.electrons.gamma=0.5", "isothermal"},
                  {"field.electrons.floor=0", "field.electrons.floor"}});
  check_refusals({}, {{"field.resistivity=1", "has no effect"}, {"field.electrons.mass=0", "has no effect"}});
}
