#include "input/support.hpp"
#include "vlaskew/advice.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

const std::string over_ions = minimal + "[species.ions]\nfixed = true\ncharge = 1\n";

}  // namespace

TEST_CASE("Rates and fixed species are read, and written back") {
  const Configuration configuration =
      parse("species.dust = { fixed = true, charge = 2, density = '0.5 + 0.1*cos(x)', noise = true }\n" + minimal +
            "dougherty = 0.1\nbgk = '1/4'\nkrook = 'sin(x)^2'\n");
  const Problem& problem = configuration.problem;
  REQUIRE((problem.species.size() == 1 && problem.fixed_species.size() == 1));
  CHECK((problem.species[0].dougherty.value == 0.1 && problem.species[0].bgk.value == 0.25));
  CHECK(problem.species[0].krook.profile.text == "sin(x)^2");
  CHECK(problem.fixed_species[0].profiles.density.text == "0.5 + 0.1*cos(x)");
  const std::string written = to_toml(configuration);
  CHECK(to_toml(parse(written)) == written);
  CHECK(to_toml(parse(minimal + "dougherty = 0\nbgk = false\nkrook = ''\nfixed = false\n")) ==
        to_toml(parse(minimal)));
  CHECK(parse(replaced(minimal, "electrons", "fixed")).problem.species[0].name == "fixed");
}

TEST_CASE("What relaxation and fixed species cannot do is refused") {
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{"species.electrons.bgk=-1"}, "species.electrons.bgk: must not be negative"},
      {{"species.electrons.krook=cos(x)"}, "species.electrons.krook: is -"},
      {{"species.electrons.krook=1/x"}, "at x = 0, but must be finite"},
      {{"species.electrons.krook=t"}, "unknown name \"t\""},
      {{"species.electrons.dougherty=1", "formulation=sqrt"}, "use bgk instead"},
      {{"species.electrons.krook=1", "time={step=-0.1, end=-1}"}, "krook: relaxation cannot be undone"},
      {{"velocity.dimensions=2", "species.electrons={bgk=1, modes=9, scale=[1,4]}"},
       "9 modes of scale 4 and shift 0 along y cannot hold the Maxwellian"},
      {{"species.electrons.fixed=true"}, "at least one that is not fixed"},
      {{"species.ions.drift=1"}, "species.ions.drift: cannot be used with fixed = true"},
      {{"species.ions.bgk=1"}, "species.ions.bgk: cannot be used with fixed = true"},
      {{"species.ions.distribution=exp(-v^2)"}, "give its profile as density"},
      {{"species.ions.density=cos(x)"}, "species.ions.density: is -"}};
  for (const auto& one : cases) {
    CHECK_THAT(refusal_of([&] { advise(parse(over_ions, one.first)); }), ContainsSubstring(one.second));
  }
}

TEST_CASE("Doubtful collisions and fixed species draw a warning") {
  const auto warnings = [](const Overrides& overrides) { return all_of(parse(over_ions, overrides).warnings); };
  CHECK(warnings({"species.electrons.bgk=1", "conservation.exact=true"}).empty());
  CHECK_THAT(
      warnings({"species.beam={charge=-1, density=1e-12}", "species.electrons.dougherty=1"}),
      ContainsSubstring("electrons, beam have the same charge and mass, but each collides only with itself"));
  CHECK(warnings({"species.beam={charge=-1, density=1e-12, mass=1.5}", "species.electrons.dougherty=1"}).empty());
  CHECK_THAT(warnings({"species.ions.mass=1836"}), ContainsSubstring("fixed, so these have no effect: mass"));
  CHECK_THAT(warnings({"species.ions.density=2"}), ContainsSubstring("net charge density of 1"));
}

TEST_CASE("The notes on conservation know of relaxation") {
  const auto notes = [](const Overrides& overrides) { return all_of(advise(parse(over_ions, overrides)).notes); };
  CHECK_THAT(notes({"species.electrons.dougherty=1"}),
             ContainsSubstring("round-off: particles, energy. Free to drift: momentum, the L2 norm.") &&
                 ContainsSubstring("No recurrence") && ContainsSubstring("The fixed species give an impulse") &&
                 !ContainsSubstring("uniform background"));
  CHECK_THAT(notes({"species.electrons.krook=1"}), ContainsSubstring("apart from what krook adds"));
}
