// Linear theory under gravity, without a self-consistent field, and for species that feel forces of their own.
#include "physics/support.hpp"
#include "vlaskew/errors.hpp"

using namespace physics_tests;

namespace {

/// Uncharged stars of unit mass density and thermal speed, whose Jeans wavenumber is 1.
Problem self_gravitating(double wavenumber, const Overrides& overrides = {}) {
  Problem problem = problem_from(fmt::format(R"toml(
    space = {{ length = "2*pi/{}", points = 16 }}
    time = {{ step = 0.1, end = 1 }}
    species.stars = {{ charge = 0, modes = 9 }}
  )toml",
                                             wavenumber),
                                 overrides);
  problem.field.model = FieldModel::gravity;
  return problem;
}

std::string key_refused_by_theory(const Problem& problem) {
  try {
    least_damped_wave(problem);
  } catch (const InputError& error) {
    return error.key();
  }
  return "(accepted)";
}

}  // namespace

TEST_CASE("Gravity's relation gives the Jeans rates") {
  for (const auto& [k, rate] : {std::pair{0.5, 0.6872019}, {0.8, 0.3035899}, {1.1, -0.1630773}}) {
    INFO(k);
    const Wave wave = least_damped_wave(self_gravitating(k));
    check_root(wave, 0, rate, 1e-7);
    CHECK(wave.frequency == 0);
    // Charges play no part.
    check_root(least_damped_wave(self_gravitating(k, {"species.stars.charge=-3"})), 0, rate, 1e-7);
    check_root(least_damped_wave(self_gravitating(k, {"species.stars.distribution=exp(-v^2/2)/sqrt(2*pi)"})), 0,
               rate, 1e-7);
    check_root(least_damped_wave(self_gravitating(k, {"species.stars.drift=2"})), 2 * k, rate, 1e-7);
  }
  // Cold matter collapses at the Jeans frequency, and a Lorentzian of width 1 slower by k.
  check_root(least_damped_wave(self_gravitating(1, {"species.stars.thermal_speed=1e-5", "species.stars.mass=4"})),
             0, 2, 1e-8);
  check_root(least_damped_wave(self_gravitating(0.3, {"species.stars.distribution=1/(pi*(1 + v^2))"})), 0, 0.7,
             1e-6);
}

TEST_CASE("Gravity's relation holds at any angle, and sums the masses' responses") {
  const Problem oblique = self_gravitating(1, {R"(space.length=["2*pi/0.3", "2*pi/0.4"])", "velocity.dimensions=3",
                                               "species.stars.perturbation={amplitude=0.01, mode=[1, 1]}"});
  check_root(least_damped_wave(oblique), 0, 0.6872019, 1e-7);

  const double k = 0.7;
  const Problem mixture = self_gravitating(
      k,
      {"species.stars.density=0.6", "species.heavy={charge=0, mass=4, density=0.2, thermal_speed=0.5, modes=9}"});
  const Wave wave = least_damped_wave(mixture);
  CHECK(wave.frequency == 0);
  CHECK(wave.growth_rate > 0);
  // On the imaginary axis a Maxwellian's response is real, and needs only erfc.
  const auto response = [&](double mass_density, double speed) {
    const double y = wave.growth_rate / (std::sqrt(2.0) * k * speed);
    return mass_density / std::pow(k * speed, 2) *
           (1 - std::sqrt(std::acos(-1.0)) * y * std::exp(y * y) * std::erfc(y));
  };
  CHECK(response(0.6, 1) + response(0.8, 0.5) == Approx(1).epsilon(1e-10));
}

TEST_CASE("Under gravity the largest perturbation is that of the mass") {
  const Problem problem =
      self_gravitating(0.25, {"species.stars.perturbation={amplitude=0.02, mode=1}",
                              "species.heavy={charge=0, mass=4, modes=9, perturbation={amplitude=0.01, mode=2}}"});
  CHECK(perturbed_mode(problem) == 2);
}

TEST_CASE("An acceleration picks the wave as a drive does") {
  Problem problem = self_gravitating(0.25);
  problem.species[0].acceleration[0] = parse_function("1e-3*cos(0.5*x)*exp(-t)", "t");
  CHECK(perturbed_mode(problem) == 2);
  check_root(least_damped_wave(problem), 0, 0.6872019, 1e-7);
}

TEST_CASE("An unmagnetised species feels neither the background field nor the wave's") {
  // Bernstein's waves turn into Langmuir's.
  Problem across = example_problem("bernstein");
  across.species[0].magnetised = false;
  const Wave langmuir = least_damped_wave(example_problem("bernstein", {"field.external_magnetic=[0, 0, 0]"}));
  check_root(least_damped_wave(across), langmuir.frequency, langmuir.growth_rate, 1e-12);

  // Without the magnetic force, an anisotropy does not matter, and Weibel's instability is gone.
  Problem weibel = example_problem("weibel"), isotropic = weibel;
  weibel.species[0].magnetised = false;
  for (VelocityAxis& axis : isotropic.species[0].transverse) axis.thermal_speed = weibel.species[0].thermal_speed;
  const Wave expected = wave_near(isotropic, 0);
  CHECK(expected.growth_rate < 0);
  check_root(wave_near(weibel, 0), expected.frequency, expected.growth_rate, 1e-10);

  // Cold circular waves: w^2 = (c k)^2 + w / (w -+ Omega) + 1/4, of which the last term is the ions'.
  Problem circular = problem_from(R"toml(
    space = { length = "2*pi", points = 8 }
    velocity = { dimensions = 3 }
    time = { step = 0.1, end = 1 }
    species.electrons = { thermal_speed = 1e-6, modes = 3 }
    species.ions = { charge = 1, mass = 4, thermal_speed = [1e-6, 0.1, 0.2], modes = 3 }
    [field]
    model = "maxwell"
    light_speed = 2
    external_magnetic = [0.5, 0, 0]
    initial_magnetic = [0, 0, "1e-6*cos(x)"]
  )toml");
  circular.species[1].magnetised = false;
  for (const double guess : {0.4, 2.2, 2.4}) {
    const double w = wave_near(circular, guess).frequency;
    CHECK(w == Approx(guess).margin(0.1));
    const auto residual = [&](double gyration) { return std::abs(w * w - 4.25 - w / (w - gyration)); };
    CHECK(std::min(residual(0.5), residual(-0.5)) < 1e-7);
  }
}

TEST_CASE("Theory refuses the forces for which it has no relation") {
  Problem free = example_problem("linear_landau");
  free.field.model = FieldModel::none;
  CHECK(key_refused_by_theory(free) == "field.model");
  CHECK(perturbed_mode(free) == 1);

  CHECK(key_refused_by_theory(self_gravitating(0.5, {"species.stars.krook=0.1"})) == "species.stars.krook");
}
