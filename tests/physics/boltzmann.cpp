// Boltzmann's electrons, and the random drive.
#include "physics/wall_cases.hpp"

using namespace physics_tests;

namespace {

const std::string sound_among_boltzmann = R"toml(
  space.length = "2*pi/0.5"
  time.end = 1000
  field.boltzmann.temperature = 1
  species.ions = { charge = 1, mass = 100, temperature = 0.1, perturbation.amplitude = 1e-4 }
)toml";

/// Less what external fields and walls have given.
double energy_drift_of(const History& history) {
  const auto own = [](const Diagnostics& row) {
    double total = row.total_energy - row.external_work - row.filter_energy;
    for (std::size_t w = 0; w < row.wall_work.size(); ++w)
      total += row.species[0].wall_energy[w] - row.wall_work[w];
    return total;
  };
  return std::abs(own(history.rows.back()) - own(history.rows.front())) / history.rows.front().kinetic_energy;
}

}  // namespace

TEST_CASE("Ion sound among Boltzmann's electrons has its roots, in theory and from the physics alone") {
  const Overrides hydrogen = {"space.length=2*pi/0.2", "time.end=20000",
                              "species.ions={mass=1836, temperature=0.05}"};
  for (const auto& [overrides, frequency, rate] :
       {std::tuple{Overrides{}, 0.05480342, -0.00162188}, std::tuple{hydrogen, 0.004969024, -2.80183e-6}}) {
    const Searched searched(sound_among_boltzmann, overrides);
    check_root(least_damped_wave(searched.problem()), frequency, rate, 1e-7 * frequency);
    const Fit fit = fit_wave(searched.history(0.2 / frequency)).value_or(Fit{});
    CHECK(fit.frequency == Approx(frequency).epsilon(0.005));
    CHECK(fit.growth_rate == Approx(rate).epsilon(0.005));
  }
}

TEST_CASE(
    "The energy of Boltzmann's electrons closes the budget of a strong wave, under every family of integrators") {
  const Overrides strong = {
      "space={points=32, order=4}", "time={step=0.5, end=100}",
      "species.ions={modes=61, scale=0.04, perturbation.amplitude=0.2, hypercollisions.rate=0.1}"};
  for (const char* integrator : {"rk4", "gauss4", "split4"}) {
    const History history = record(
        problem_from(sound_among_boltzmann, joined({strong, {std::string("time.integrator=") + integrator}})), 100);
    CAPTURE(integrator);
    CHECK(std::abs(history.rows[1].electron_energy - history.rows[0].electron_energy) > 0.01);
    CHECK(energy_drift_of(history) < 1e-8);
  }
  const Overrides exact = {"formulation=sqrt", "conservation.exact=true", "time.integrator=rk4"};
  CHECK(energy_drift_of(record(problem_from(sound_among_boltzmann, joined({strong, exact})), 100)) < 1e-11);
}

TEST_CASE("Before a wall, Boltzmann's electrons make the sheath of the closed form") {
  // Where the ions are uniform, E^2 / 2 = n T (exp(phi / T) - 1) - n phi.
  const History history = record(problem_from(R"toml(
    space = { length = 80, points = 640, order = 4 }
    time = { step = 0.01, end = 1, integrator = "rk4" }
    field.boltzmann = { temperature = 2, density = 0.5 }
    boundary.x_low = { particles = "absorbing", potential = -3 }
    boundary.x_high = { particles = "absorbing", potential = "-100 - 10*t" }
    species.ions = { charge = 1, mass = 1e4, temperature = 1, density = 0.5, modes = 15 }
  )toml"),
                                 1);
  const auto charge_at = [](double potential) { return -std::sqrt(2 * std::expm1(potential / 2) - potential); };
  CHECK(history.rows[0].wall_charge[0] == Approx(charge_at(-3)).epsilon(1e-3));
  CHECK(history.rows[0].wall_charge[1] == Approx(charge_at(-100)).epsilon(1e-3));
  CHECK(energy_drift_of(history) < 1e-6);
}

TEST_CASE("random has the mean 0, the variance 1 and the correlation length 1, and is the same everywhere") {
  const auto at = [](double s, int seed) { return evaluate_number(fmt::format("random({}, {})", s, seed)); };
  constexpr int count = 4000;
  double mean = 0, square = 0, apart = 0, between_seeds = 0, bend = 0;
  for (int i = 0; i < count; ++i) {
    const double s = 1.7 * i - 1000, value = at(s, 1);
    mean += value / count;
    square += value * value / count;
    apart += value * at(s + 1, 1) / count;
    between_seeds += value * at(s, 2) / count;
    if (i < 100) bend = std::max(bend, std::abs(at(s + 0.01, 1) - 2 * value + at(s - 0.01, 1)));
  }
  CHECK(std::abs(mean) < 0.06);
  CHECK(square == Approx(1).margin(0.08));
  CHECK(apart == Approx(0.456).margin(0.06));
  CHECK(std::abs(between_seeds) < 0.06);
  CHECK(bend < 2e-3);
  CHECK(at(0.3, 7) == Approx(-1.5038483820264252).epsilon(1e-13));
}

TEST_CASE("ion_acoustic_turbulence feeds short waves, and heats its ions", "[slow]") {
  const History history = record(example_problem("ion_acoustic_turbulence"), 6000);
  const Diagnostics& last = history.rows.back();
  CHECK(history.notices.empty());
  CHECK(std::abs(fourier_mode(last.species[0].density, 6)) > 1e-4);
  CHECK(last.kinetic_energy > 1.05 * history.rows[0].kinetic_energy);
  CHECK(energy_drift_of(history) < 1e-4);
}
