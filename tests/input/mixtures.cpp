// The refusals of collisions between species, and of Boltzmann's electrons.
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("Mixtures and Boltzmann's electrons that cannot be run are refused by key, with the cause") {
  const std::string text = minimal + "modes = 15\n[species.ions]\ncharge = 2\nmass = 4\nmodes = 15\n";
  const std::string pair = "species.electrons.collides.ions=0.1", boltzmann = "field.boltzmann=true";
  const std::string walls = "boundary={x_low.particles='absorbing', x_high.particles='absorbing'}";
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{pair, "species.ions.collides.electrons=0.1"}, "collides.electrons: this pair is given twice"},
      {{"species.electrons.collides.ion=0.1"}, "did you mean \"ions\""},
      {{"species.electrons.collides.electrons=0.1"}, "collides with itself through dougherty or bgk"},
      {{"species.electrons.collides=0.1"}, "collides: must hold a number for each species"},
      {{"species.electrons.collides.ions=-1"}, "collides.ions: must not be negative"},
      {{pair, "species.ions.fixed=true"}, "that species is fixed"},
      {{"species.ions={fixed=true, collides.electrons=1}"}, "species.ions.collides: "},
      {{pair, "time={step=-0.01, end=-1}"}, "collisions cannot be undone"},
      {{"coulomb.logarithm=10"}, "coulomb: needs [units]"},
      {{"coulomb.logarithm=0", "units={density='1e19 m^-3', temperature='1 eV'}"}, "logarithm: must be positive"},
      {{"coulomb.logarithm=10", "units={density='1e26 m^-3', temperature='1 eV'}"}, "which is below 1"},
      {{boltzmann, "field.model=none"}, "field.boltzmann: needs a potential"},
      {{boltzmann, "species.ions.charge=0.5"}, "must therefore be positive"},
      {{"field.boltzmann.temperature=0"}, "temperature: must be positive"},
      {{"field.boltzmann.density=2"}, "density: has no effect unless a wall has a given potential"},
      {{boltzmann, walls, "boundary.x_low.potential=floating"}, "cannot float with Boltzmann's electrons"},
      {{"field.external='random(t)'"}, "field.external: cannot read"}};
  for (const auto& [overrides, message] : cases) {
    CAPTURE(overrides);
    const Overrides& own = overrides;
    CHECK_THAT(refusal_of([&] { const Simulation simulation(parse(text, own).problem); }),
               ContainsSubstring(message));
  }
  CHECK(refusal(minimal, {"constants.random=2", "time.end=random"}) == "(accepted)");
}
