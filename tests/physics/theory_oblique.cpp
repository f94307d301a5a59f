// Linear theory at any angle to a magnetic field.
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

// The wave vector is 0.1 along the field and 0.05 across it.
const std::string oblique_whistler = R"toml(
  space = { length = ["2*pi/0.1", "2*pi/0.05"], points = [4, 4] }
  velocity = { dimensions = 3 }
  time = { step = 0.1, end = 1 }
  species.electrons = { thermal_speed = [1, 2, 2], modes = [5, 5, 5] }
  [field]
  model = "maxwell"
  light_speed = 10
  external_magnetic = [0.5, 0, 0]
  initial_magnetic = [0, 0, "1e-6*cos(0.1*x + 0.05*y)"]
)toml";

const std::string across_field = R"toml(
  space = { length = "2*pi/0.1", points = 8 }
  velocity = { dimensions = 3 }
  time = { step = 0.1, end = 1 }
  species.electrons = { thermal_speed = 1e-4, modes = [5, 5, 5] }
  [field]
  external_magnetic = [0, 0, 0.4]
)toml";

const std::string under_maxwell = across_field + "model = 'maxwell'\nlight_speed = 10\n";

}  // namespace

// The values come from Stix's susceptibilities (Waves in Plasmas, chapter 10), summed with SciPy.
TEST_CASE("Oblique roots match independent values") {
  check_root(least_damped_wave(problem_from(oblique_whistler)), 0.2879570144, 0.0274884852, 1e-9);
  const Problem drifting = problem_from(
      oblique_whistler, {"species.electrons.density=0.8", "species.electrons.drift=[-0.5, 0, 0]",
                         "species.beam.charge=-1", "species.beam.modes=[5, 5, 5]", "species.beam.density=0.2",
                         "species.beam.drift=[2, 0, 0]", "species.beam.thermal_speed=[1.5, 1, 1]"});
  check_root(wave_near(drifting, 0.25), 0.2485348968, 0.0086104423, 1e-9);
}

TEST_CASE("Of the waves that hardly damp, theory gives one that the perturbation excites") {
  const Problem alfven = problem_from(R"toml(
    constants = { mp = 1836, va = "sqrt(2/mp)", wci = "1e-4/sqrt(mp)", k = "sqrt(0.0101)*wci/va", b = "wci*mp" }
    space = { length = "2*pi/k" }
    velocity = { dimensions = 3 }
    time = { end = "200/wci" }
    species = { electrons = {}, protons = { charge = 1, mass = "mp", temperature = 1 } }
    [field]
    model = "maxwell"
    light_speed = "va/1e-4"
    external_magnetic = ["b/sqrt(1.01)", "0.1*b/sqrt(1.01)", 0]
    initial_magnetic = [0, 0, "1e-6*b*cos(k*x)"]
  )toml");
  const Wave wave = least_damped_wave(alfven);
  const double gyration = 1e-4 / std::sqrt(1836.0);
  CHECK(wave.frequency / gyration == Approx(0.0926716426).epsilon(1e-7));
  CHECK(wave.growth_rate / gyration == Approx(-0.000291914827).epsilon(1e-6));
}

TEST_CASE("Oblique roots join those along the field and across it") {
  const Problem nearly_along =
      problem_from(oblique_whistler, {R"(space.length=["2*pi/0.1", "2*pi/1e-6"])",
                                      R"toml(field.initial_magnetic=[0, 0, "1e-6*cos(0.1*x + 1e-6*y)"])toml"});
  check_root(least_damped_wave(nearly_along), 0.2865960, 0.0341370, 1e-7);

  const Problem nearly_across = problem_from(
      across_field, {"field.external_magnetic=[1e-6, 0, 0.5]", R"(space.length="2*pi/0.5")",
                     "species.electrons.thermal_speed=1", "species.electrons.perturbation={amplitude=1e-3}"});
  for (const double frequency : {0.6887803, 1.2104696, 1.5830373})
    check_root(wave_near(nearly_across, frequency + 0.02), frequency, 0, 1e-7);
}

TEST_CASE("Across the field, light is the ordinary or the extraordinary wave") {
  const Problem ordinary =
      problem_from(under_maxwell, {R"toml(field.initial_magnetic=[0, "1e-6*cos(0.1*x)", 0])toml"});
  check_root(least_damped_wave(ordinary), std::sqrt(2.0), 0, 1e-7);
  // With c k = 1, omega^4 - 3.16 omega^2 + 2.16 = 0.
  const std::string seed = R"toml(field.initial_magnetic=[0, 0, "1e-6*cos(0.1*x)"])toml";
  for (const Overrides& axes :
       {Overrides{seed}, {seed, "velocity.dimensions=2", "species.electrons.modes=[5, 5]"}}) {
    const Problem extraordinary = problem_from(under_maxwell, axes);
    check_root(wave_near(extraordinary, 1.4), std::sqrt(2.16), 0, 1e-6);
    check_root(wave_near(extraordinary, 1.02), 1, 0, 1e-6);
  }
}

TEST_CASE("A plasma that drifts with E x B carries its waves along") {
  const Overrides drifting = {"species.*.drift=[0.2, 0]", "field.external=[0, 0.1, 0]"};
  check_root(wave_near(example_problem("bernstein", drifting), 1.3), 1.2104696 + 0.5 * 0.2, 0, 1e-7);
  CHECK_THROWS_WITH(least_damped_wave(example_problem("bernstein", {drifting[0], "field.external=[0, 0.2, 0]"})),
                    ContainsSubstring("[0.4, 0, 0]"));

  // Maxwell's equations are not Galilean, so the shift holds only to the drift over the speed of light.
  const Overrides pair = {"field.light_speed=1000",        "species.electrons.density=1e4",
                          "species.ions.charge=1",         "species.ions.modes=[5, 5, 5]",
                          "species.ions.mass=4",           "species.ions.density=1e4",
                          "species.ions.thermal_speed=0.5"};
  Overrides moving = pair;
  moving.insert(moving.end(), {"species.electrons.drift=[0, 0.3, 0]", "species.ions.drift=[0, 0.3, 0]",
                               "field.external=[0, 0, 0.15]"});
  const Wave at_rest = wave_near(problem_from(oblique_whistler, pair), 0.3);
  CHECK(at_rest.growth_rate > 0.01);
  check_root(wave_near(problem_from(oblique_whistler, moving), 0.3), at_rest.frequency + 0.05 * 0.3,
             at_rest.growth_rate, 1e-5);
}

TEST_CASE("Across the field, theory serves gravity and species that are not magnetised") {
  // Cold limits: the lower hybrid wave of unmagnetised ions, and Jeans's instability held back by gyration.
  const Overrides cold = {"species.*.thermal_speed=1e-4", "species.*.scale=1e-4"};
  Problem mixed = example_problem("bernstein", cold);
  Species& ions = mixed.species.emplace_back(Species(mixed.species[0]));
  ions.name = "ions";
  ions.charge = 1;
  ions.magnetised = false;
  // 1 = 1 / (omega^2 - 1/4) + 1 / omega^2.
  check_root(wave_near(mixed, 0.3), std::sqrt((2.25 - std::sqrt(2.25 * 2.25 - 1)) / 2), 0, 1e-6);

  Problem charged_stars = example_problem("bernstein", cold);
  charged_stars.field.model = FieldModel::gravity;
  check_root(least_damped_wave(charged_stars), 0, std::sqrt(0.75), 1e-6);
}
