// Gravity, the absence of a field, and the forces that act on single species.
#include <numeric>

#include "physics/support.hpp"
#include "support/constants.hpp"

namespace physics_tests {
namespace {

constexpr const char* star_cloud = R"toml(
  constants = { k = 0.5 }
  space = { length = "2*pi/k", points = 32, order = 8 }
  time = { step = 0.05, end = 8 }
  field = { model = "gravity" }
  species.stars = { charge = 0, mass = 1, modes = 65, perturbation = { amplitude = 0.01 } }
)toml";

/// Two species in 1D2V, of which the second is the test particle.
constexpr const char* two_species = R"toml(
  space = { length = "4*pi", points = 12, order = 6 }
  velocity = { dimensions = 2 }
  time = { step = 0.05, end = 2, integrator = "rk4" }
  species.electrons = { modes = [15, 11], perturbation = { amplitude = 0.05 } }
  species.ions = { charge = 2, mass = 5, density = 0.5, drift = [0.2, 0.3], modes = [15, 11] }
)toml";

double largest_difference(const Expansion& one, const Expansion& other) {
  double largest = 0;
  for (std::size_t i = 0; i < one.coefficients.size(); ++i)
    largest = std::max(largest, std::abs(one.coefficients[i] - other.coefficients.at(i)));
  return largest;
}

}  // namespace

TEST_CASE("Gravity gives the Jeans rates") {
  const auto [k, rate] = GENERATE(std::pair{0.5, 0.6872019}, std::pair{0.8, 0.3035899}, std::pair{1.1, -0.1630773});
  const std::string integrator = GENERATE("midpoint", "rk4", "split4");
  const std::string formulation = GENERATE("sw", "sqrt");
  CAPTURE(k, integrator, formulation);
  const History history =
      record(problem_from(star_cloud, {fmt::format("constants.k={}", k), "time.integrator=" + integrator,
                                       "formulation=" + formulation, "time.step=0.025", "time.end=14",
                                       "space.points=5", "space.order=spectral", "species.stars.modes=301",
                                       "species.stars.perturbation.amplitude=1e-7"}),
             2);
  const double late = history.rows[7].field_energy, early = history.rows[6].field_energy;
  REQUIRE(early < 0);
  CHECK(std::log(late / early) / 4 == Approx(rate).epsilon(2e-3));
}

TEST_CASE("A gravitational collapse keeps its energy under midpoint") {
  const History history = record(problem_from(star_cloud, {"species.stars.scale=1.3", "time.end=6"}), 1);
  const Diagnostics &first = history.rows.front(), &last = history.rows.back();
  CHECK(last.field_energy < -0.1 * first.kinetic_energy);
  CHECK(last.total_energy == Approx(first.total_energy).epsilon(1e-11));
  CHECK(last.momentum == Approx(0).margin(1e-11));
  // The stars gather where the potential is lowest.
  CHECK(last.potential.front() == *std::min_element(last.potential.begin(), last.potential.end()));
  CHECK(last.species[0].density.front() > 1.2);
}

TEST_CASE("Gravity depends on the density of mass alone") {
  const History light = record(problem_from(star_cloud, {"time.end=3"}), 3);
  const History heavy =
      record(problem_from(star_cloud, {"time.end=3", "species.stars.mass=4", "species.stars.density=0.25",
                                       "species.stars.thermal_speed=1", "species.stars.charge=3"}),
             3);
  CHECK(heavy.rows.back().field_energy == Approx(light.rows.back().field_energy).epsilon(1e-10));
}

TEST_CASE("Exact conservation and Krook's operator count the negative energy of gravity") {
  const std::string formulation = GENERATE("sw", "sqrt");
  const Overrides explicit_run = {"formulation=" + formulation, "time.integrator=rk3", "time.step=0.025",
                                  "time.end=4", "species.stars.modes=40"};
  Problem problem = problem_from(star_cloud, explicit_run);
  problem.species[0].perturbation.amplitude = 0.05;
  problem.exact_conservation = true;
  check_exact_conservation(record(problem, 1));

  problem.species[0].krook = {0.2};
  const History history = record(problem, 4);
  const Diagnostics& last = history.rows.back();
  CHECK(std::abs(last.krook_energy) > 1e-4);
  CHECK(last.total_energy - last.krook_energy == Approx(history.rows.front().total_energy).epsilon(1e-12));
}

TEST_CASE("Without a field a charged species streams freely") {
  const std::string integrator = GENERATE("midpoint", "gauss4", "rk4", "split2");
  CAPTURE(integrator);
  const History history =
      record(problem_from(star_cloud, {"field.model=none", "species.stars.charge=-1", "time.end=3",
                                       "time.step=0.01", "time.integrator=" + integrator}),
             3);
  const Diagnostics& last = history.rows.back();
  CHECK(last.field_energy == 0);
  CHECK(last.electric_field == std::vector<double>(32));
  CHECK(fourier_mode(last.species[0].density, 1).real() == Approx(0.01 * std::exp(-1.5 * 1.5 / 2)).epsilon(1e-5));
}

TEST_CASE("Test protons gyrate rigidly without a field of their own", "[slow]") {
  const Problem problem = problem_from(R"toml(
    units = { density = "4e6 m^-3", temperature = "5e5 K" }
    space = { length = "1000 km", points = 3 }
    velocity = { dimensions = 3 }
    time = { step = "0.25 s", end = "3600 s", integrator = "rk4" }
    field = { model = "none", external_magnetic = ["0.12 nT", "0.08 nT", "0.11135233 nT"] }
    [species.hot]
    charge = 1
    mass = "1 m_p"
    density = "2e6 m^-3"
    temperature = "5e5 K"
    drift = [0, "500 km/s", 0]
    modes = 9
    adapt = true
    [species.cool]
    charge = 1
    mass = "1 m_p"
    density = "2e6 m^-3"
    temperature = "1e5 K"
    drift = [0, "-500 km/s", 0]
    modes = 9
    adapt = true
  )toml");
  const History history = record(problem, 400 * problem.time.step);
  REQUIRE(history.rows.size() > 30);
  const double strength = std::hypot(0.12, 0.08, 0.11135233);
  const Vector3 axis = {0.12 / strength, 0.08 / strength, 0.11135233 / strength};
  for (const Diagnostics& row : history.rows) {
    // Ten turns, against the right-hand sense about B. This is Rodrigues' formula for a unit vector along y.
    const double angle = -20 * pi * row.time / problem.time.end;
    const Vector3 along_y = {0, 1, 0}, across = {-axis[2], 0, axis[0]};
    for (const int s : {0, 1}) {
      const SpeciesDiagnostics& first = history.rows.front().species[s];
      const std::size_t points = first.density.size();
      for (int a = 0; a < 3; ++a) {
        const double turned =
            along_y[a] * std::cos(angle) + across[a] * std::sin(angle) + axis[a] * axis[1] * (1 - std::cos(angle));
        CHECK(row.species[s].mean_velocity[a * points] / first.mean_velocity[points] ==
              Approx(turned).margin(1e-3));
      }
      CHECK(row.species[s].temperature[0] == Approx(first.temperature[0]).epsilon(1e-3));
    }
  }
}

TEST_CASE("An acceleration acts as an electric field would on that species alone") {
  const std::string integrator = GENERATE("midpoint", "rk4", "split4");
  const std::string formulation = GENERATE("sw", "sqrt");
  CAPTURE(integrator, formulation);
  const Overrides method = {"time.integrator=" + integrator, "formulation=" + formulation};
  const auto run = [&](Overrides overrides) {
    overrides.insert(overrides.end(), method.begin(), method.end());
    return record(problem_from(two_species, overrides), 2);
  };
  const History by_field = run({R"x(field.external=["0.1*cos(x/2 - t)", 0.05, 0])x"});
  const History by_both = run({R"x(species.electrons.acceleration=["-0.1*cos(x/2 - t)", -0.05])x",
                               R"x(species.ions.acceleration=["0.04*cos(x/2 - t)", 0.02])x"});
  for (const int s : {0, 1}) CHECK(largest_difference(by_both.last.species[s], by_field.last.species[s]) < 1e-12);
  CHECK(by_both.rows.back().external_work == Approx(by_field.rows.back().external_work).epsilon(1e-10));

  const History by_one = run({"species.ions.acceleration=[0, 0.02]"});
  const Diagnostics& last = by_one.rows.back();
  CHECK(last.species[1].mean_velocity.back() == Approx(0.34).epsilon(1e-6));
  CHECK(last.species[0].mean_velocity.back() == Approx(0).margin(1e-12));
  CHECK(last.external_impulses[1] == Approx(5 * 0.5 * 4 * pi * 0.04).epsilon(1e-6));
}

TEST_CASE("The magnetic field leaves a species alone that is not magnetised") {
  const std::string integrator = GENERATE("midpoint", "rk4");
  const auto run = [&](Overrides overrides) {
    overrides.insert(overrides.end(), {"time.integrator=" + integrator, "field.model=none"});
    return record(problem_from(two_species, overrides), 2).last;
  };
  const Snapshot without = run({}), with = run({"field.external_magnetic=[0, 0, 0.7]"});
  const Snapshot mixed = run({"field.external_magnetic=[0, 0, 0.7]", "species.ions.magnetised=false"});
  CHECK(largest_difference(with.species[1], without.species[1]) > 1e-3);
  CHECK(largest_difference(mixed.species[0], with.species[0]) < 1e-12);
  CHECK(largest_difference(mixed.species[1], without.species[1]) < 1e-12);
}

TEST_CASE("Under Maxwell a species that is not magnetised still feels E, and the energy is kept") {
  const History history =
      record(problem_from(two_species, {"time.integrator=midpoint", "field.model=maxwell", "field.light_speed=3",
                                        R"x(field.initial_magnetic=[0, 0, "0.5 + 0.1*cos(x/2)"])x",
                                        "species.ions.shift=[0, 0]", "species.ions.magnetised=false"}),
             2);
  CHECK(budget(history, Invariant::energy).drift < 1e-11);
  // Were they magnetised, the ions would have turned by 0.4 radians.
  CHECK(largest_difference(history.last.species[1], history.first.species[1]) > 1e-4);
  const std::vector<double>& velocity = history.rows.back().species[1].mean_velocity;
  CHECK(std::accumulate(velocity.begin(), velocity.begin() + 12, 0.0) / 12 < 0.25);
}

}  // namespace physics_tests
