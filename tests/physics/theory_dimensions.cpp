// Linear theory with more axes, a magnetic field or Maxwell's equations.
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

Wave root_of(const std::string& name, const Overrides& overrides = {}) {
  return least_damped_wave(example_problem(name, overrides));
}

const std::string opposed_beams = R"toml(
  space = { length = "2*pi/0.5", points = 8 }
  velocity = { dimensions = 2 }
  time = { step = 0.1, end = 1 }
  species.up = { density = 0.5, drift = [0, 1], thermal_speed = 1e-5, modes = [5, 5] }
  species.down = { density = 0.5, drift = [0, -1], thermal_speed = 1e-5, modes = [5, 5] }
  field = { model = "maxwell", light_speed = 4, initial_magnetic = [0, 0, "1e-6*cos(0.5*x)"] }
)toml";

}  // namespace

TEST_CASE("An oblique wave feels the drift and the thermal speed along it") {
  check_root(root_of("landau_3d"), 1.4156618886, -0.1533594669, 1e-10);
  // Along (0.6, -0.8) the thermal speed is 1 and the drift 0.2.
  const Wave wave = root_of("landau_2d", {R"(space.length=["2*pi/0.3", "4*pi/0.4"])", "species.*.drift=[3, 2]",
                                          R"toml(species.*.thermal_speed=["0.8/0.6", "0.6/0.8"])toml",
                                          "species.*.perturbation=[{amplitude=0.01, mode=[1, 0]}, "
                                          "{amplitude=0.1, mode=[1, -2]}]"});
  CHECK(wave.wavenumber == Approx(0.5));
  check_root(wave, 1.4156618886 + 0.1, -0.1533594669, 1e-10);
}

TEST_CASE("Bernstein's roots match independent values") {
  for (const double frequency : {0.6887803, 1.2104696, 1.5830373}) {
    check_root(wave_near(example_problem("bernstein"), frequency + 0.02), frequency, 0, 1e-7);
  }
  // In a long wave, the upper hybrid oscillation carries all.
  check_root(root_of("bernstein", {"space.length=1e5"}), std::sqrt(1.25), 0, 1e-7);
}

TEST_CASE("Transverse roots match independent values") {
  check_root(root_of("weibel"), 0, 0.1508687, 1e-7);
  check_root(least_damped_wave(gempic_weibel()), 0, 0.0278371, 1e-7);
  check_root(root_of("whistler"), 0.2865960, 0.0341370, 1e-7);
  check_root(root_of("whistler", {"field.external_magnetic=[0, 0, 0]",
                                  R"toml(field.initial_magnetic=[-0.5, 0, "1e-6*sin(0.1*x)"])toml"}),
             0.2865960, 0.0341370, 1e-7);
}

TEST_CASE("Transverse roots reach the cold limits") {
  // Filamentation: g^4 + g^2 (1 + (c k)^2) = (k u)^2.
  const Problem beams = problem_from(opposed_beams);
  check_root(least_damped_wave(beams), 0, std::sqrt((std::sqrt(26.0) - 5) / 2), 1e-8);
  check_root(wave_near(beams, 2), std::sqrt((std::sqrt(26.0) + 5) / 2), 0, 1e-8);
  // Light in a vacuum.
  check_root(root_of("weibel", {"species.*.charge=0"}), 1, 0, 1e-12);
}

TEST_CASE("What is perturbed picks the wave") {
  const Overrides no_seed = {"field.initial_magnetic=[0, 0, 0]"};
  const auto with = [&](const std::string& change) {
    return perturbed_wave(example_problem("weibel", {no_seed[0], change}));
  };
  const PerturbedWave seeded = perturbed_wave(example_problem("weibel"));
  CHECK((seeded.transverse && seeded.variable == "magnetic_field" && seeded.index == 2));
  CHECK_FALSE(with("species.*.perturbation={amplitude=0.01}").transverse);
  CHECK_FALSE(with(R"toml(species.*.drift=["0.01*sin(0.2*x)", 0])toml").transverse);
  for (const char* change : {R"toml(species.*.drift=[0, "0.01*sin(0.2*x)"])toml",
                             R"toml(field.initial_electric=[0, "0.01*sin(0.2*x)", 0])toml",
                             R"toml(field.external_current=[0, "0.01*sin(0.2*x)*sin(t)", 0])toml"}) {
    INFO(change);
    CHECK(with(change).transverse);
    CHECK(with(change).mode[0] == 2);
  }
  check_root(root_of("weibel", {no_seed[0], "species.*.perturbation={amplitude=0.01, mode=5}"}), 1.4156618886,
             -0.1533594669, 1e-10);
  check_root(root_of("whistler", {"species.*.perturbation={amplitude=0.01, mode=3}"}), 1.1598464806, -0.0126203684,
             1e-10);
}

TEST_CASE("A seed field in a box of rounded length is no background") {
  const Wave exact = root_of("weibel");
  const Problem rounded =
      example_problem("weibel", {fmt::format("space.length={:.5g}", example_problem("weibel").space.length)});
  CHECK(least_damped_wave(rounded).growth_rate == Approx(exact.growth_rate).epsilon(1e-3));
}

TEST_CASE("Theory names what it cannot serve") {
  const auto refuses = [](const std::string& name, const Overrides& overrides, const std::string& cause) {
    CHECK_THROWS_WITH(root_of(name, overrides), ContainsSubstring(cause));
  };
  refuses("whistler", {"species.*.thermal_speed=[1, 2, 3]"}, "same thermal speed");
  refuses("weibel", {"species.*.drift=[0, 1]"}, "net current");
  refuses("weibel", {R"toml(field.initial_magnetic=[0, 0, "cos(0.1*x)"])toml"}, "small perturbation");
  refuses("bernstein", {"species.*.drift=[1, 0]"}, "gyrates");
  refuses("bernstein", {R"toml(field.external_magnetic=[0, 0, "0.5 + 0.01*t"])toml"}, "uniform and steady");
  refuses("bernstein", {R"toml(species.*.density="1 + 0.5*cos(x/2)")toml"}, "uniform plasma");
  refuses("dory_guest_harris", {}, "needs Maxwellians");
}
