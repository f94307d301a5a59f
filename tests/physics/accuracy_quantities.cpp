// `accuracy_of`, the error estimate of each total, and what a search says where it cannot go on.
#include "physics/support.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/errors.hpp"

using namespace physics_tests;

namespace {

/// A Langmuir wave holds the field energy. The neutral gas has a ripple of its own, which no field shows.
const std::string gas_beside_plasma = R"toml(
  space.length = "4*pi"
  time.end = 6
  output.every = 0.5
  species.electrons.perturbation.amplitude = 1e-3
  species.gas = { charge = 0, thermal_speed = 0.2, drift = 3, density = "1 + 0.5*cos(x/2) + 0.03*cos(5.5*x)" }
)toml";

}  // namespace

TEST_CASE("accuracy_of holds a map to the request", "[slow]") {
  const Searched searched(gas_beside_plasma, {"accuracy=1e-4", "accuracy_of=['density.gas']"});
  const ErrorEstimate& estimate = searched.choice.estimate;
  CHECK(estimate.compared == "density.gas");
  CHECK(estimate.limit.empty());
  const History history = searched.history(0.5);
  double error = 0;
  for (const Diagnostics& row : history.rows) {
    const std::vector<double>& density = row.species[1].density;
    for (std::size_t j = 0; j < density.size(); ++j) {
      const double x = history.problem.space.length * static_cast<double>(j) / static_cast<double>(density.size());
      const auto ripple = [&](double k) {
        return std::cos(k * (x - 3 * row.time)) * std::exp(-std::pow(0.2 * k * row.time, 2) / 2);
      };
      error = std::max(error, std::abs(density[j] - 1 - 0.5 * ripple(0.5) - 0.03 * ripple(5.5)) / 1.53);
    }
  }
  CHECK(error < std::max(2 * estimate.error, estimate.accuracy / 3));
  CHECK(estimate.error <= 1e-4);
}

TEST_CASE("converge judges what accuracy_of names, and a run by hand says that it ignores it") {
  const auto settings = [](const std::string& names) {
    return parse_configuration(gas_beside_plasma, "case.toml",
                               {"space={points=32, order=4}", "time={step=0.05, integrator=split4}",
                                "species.electrons.modes=63", "species.gas.modes=63", "accuracy_of=" + names});
  };
  CHECK(converge(settings("[]")).estimate.error < 1e-2);
  const Convergence of_gas = converge(settings("['field_energy', 'density']"));
  CHECK(of_gas.estimate.error > 1e-2);
  CHECK(of_gas.refine.at(0) == "space.points");
  CHECK(of_gas.estimate.of_totals.at("field_energy") < 1e-2);
  CHECK(advise(settings("potential")).notices.back().key == "accuracy_of");
}

TEST_CASE("accuracy_of refuses a name that the output lacks") {
  const auto refusal = [](const std::string& name) {
    const Notice notice = refusal_of_search(gas_beside_plasma, {"accuracy_of=['" + name + "']"});
    CHECK(notice.key == "accuracy_of");
    return notice.text;
  };
  CHECK_THAT(refusal("densty"), Catch::Matchers::Contains("did you mean \"density\""));
  CHECK_THAT(refusal("density.ions"), Catch::Matchers::Contains("density.electrons, density.gas"));
  CHECK_THAT(refusal("electric_energy.y"), Catch::Matchers::Contains("field_energy, kinetic_energy"));
}

TEST_CASE("a search refuses a flow that is too cold, and names a temperature that serves") {
  const std::string text =
      "space.length = '2*pi'\ntime.end = 3\nspecies.e = { temperature = 1e-10, "
      "perturbation.amplitude = 0.1 }";
  const Notice refusal = refusal_of_search(text);
  REQUIRE(refusal.key == "species.e.temperature");
  const History history = Searched(text, {refusal.key + "=" + refusal.suggested, "output.every=0.5"}).history(0.5);
  for (const Diagnostics& row : history.rows) {
    CHECK(row.field_energy / history.rows[0].field_energy == Approx(std::pow(std::cos(row.time), 2)).margin(1e-2));
  }
}

TEST_CASE("a search that does not fit the memory advises no setting that the user left out") {
  const Notice refusal = refusal_of_search(
      "space.length = [9, 9, 9]\ntime.end = 1\nspecies.e.perturbation = { amplitude = 0.1, mode "
      "= [50, 50, 50] }");
  CHECK(refusal.kind == Notice::Kind::out_of_memory);
  CHECK_THAT(refusal.text, Catch::Matchers::Contains("of memory") && !Catch::Matchers::Contains("space.points"));
}

TEST_CASE("accuracy_of holds the fitted wave to the request", "[slow]") {
  const std::string beams = R"toml(
    space.length = "2*pi/0.1"
    time.end = 40
    species.right = { density = 0.5, drift = 3, noise = { amplitude = 1e-8, modes = 3 } }
    species.left = { density = 0.5, drift = -3 }
  )toml";
  const std::string landau = "space.length = '4*pi'\ntime.end = 40\nspecies.e.perturbation.amplitude = 1e-5";
  const auto [text, mode] = GENERATE_COPY(table<std::string, int>({{landau, 1}, {beams, 2}}));
  const Searched searched(text, {"accuracy=3e-3", "accuracy_of=wave"});
  CHECK(searched.warnings.empty());
  CHECK(searched.choice.estimate.error <= 3e-3);
  Problem problem = searched.problem();
  problem.wave.mode = {mode, 0, 0};
  const Fit fit = fit_wave(record(problem, problem.time.step)).value_or(Fit{});
  const Wave wave = least_damped_wave(problem);
  const double allowed = std::max(2 * searched.choice.estimate.error, 1e-3);
  CHECK(fit.growth_rate == Approx(wave.growth_rate).epsilon(allowed));
  CHECK(fit.frequency == Approx(wave.frequency).epsilon(allowed));
}

TEST_CASE("converge judges the fitted wave, and neither it nor a search claims an error without one") {
  const std::string text = "accuracy_of = 'wave'\nspace.length = '4*pi'\nspecies.e.perturbation.amplitude = 1e-5";
  const Overrides by_hand = {"space={points=8, order=spectral}", "time={end=30, step=0.2, integrator=midpoint}"};
  const Configuration configuration = parse_configuration(text, "case.toml", by_hand);
  const Fit fit = fit_wave(record(configuration.problem, 0.2)).value_or(Fit{});
  const Convergence result = converge(configuration);
  CHECK(result.refine.at(0) == "time.step");
  CHECK(result.estimate.error == Approx(std::abs(fit.growth_rate / -0.153359 - 1)).epsilon(0.5));

  const Searched searched(text, {"time.end=0.5"});
  CHECK(std::isnan(searched.choice.estimate.error));
  CHECK_THAT(searched.warnings.at(0).text, Catch::Matchers::Contains("no single wave"));
}

TEST_CASE("a search stops where the motion is chaotic", "[slow]") {
  const Searched searched(R"toml(
    accuracy = 1e-4
    space.length = "2*pi/0.1"
    time.end = 250
    species.a = { density = 0.5, drift = 3, noise = { amplitude = 1e-2, modes = 3 } }
    species.b = { density = 0.5, drift = -3 }
  )toml");
  REQUIRE(searched.warnings.size() == 1);
  CHECK_THAT(searched.warnings[0].text,
             Catch::Matchers::Contains("chaotic") && Catch::Matchers::Contains("holds until"));
  CHECK(searched.choice.estimate.holds_until > 0);
  CHECK(searched.choice.estimate.holds_until < 100);
}

TEST_CASE("a search lets a basis follow a species that moves as a whole, unless the user forbids it", "[slow]") {
  const std::string text = R"toml(
    space.length = 1000
    velocity.dimensions = 2
    time.end = 7
    output.every = 0.5
    species.ions = { charge = 1, drift = [8, 0] }
    field = { model = "none", external_magnetic = [0, 0, 1] }
  )toml";
  const Searched searched(text);
  CHECK(searched.problem().species[0].adapt);
  CHECK(searched.problem().species[0].modes < 16);
  for (const Diagnostics& row : searched.history(0.5).rows) {
    CHECK(row.species[0].mean_velocity[0] == Approx(8 * std::cos(row.time)).margin(8e-2));
    CHECK(row.species[0].temperature[0] == Approx(1).margin(1e-2));
  }
  // In an oblique field the search starts by total degree, which must give way.
  const Searched oblique(
      text, {"velocity.dimensions=3", "species.ions.drift=[8, 0, 0]", "field.external_magnetic=[0.6, 0.48, 0.64]"});
  CHECK(oblique.problem().species[0].adapt);
  CHECK(oblique.problem().species[0].modes < 16);
  CHECK(!Searched(text, {"species.ions={adapt=false, drift=[3, 0]}"}).problem().species[0].adapt);
}

TEST_CASE("a search gives the same result on any number of threads") {
  const Configuration wanted = parse_configuration(gas_beside_plasma, "case.toml", {"accuracy=1e-4"});
  const Choice alone = choose_settings(wanted, {false, {Shape::automatic, 1}, {}}),
               shared = choose_settings(wanted);
  CHECK(to_toml(shared.configuration) == to_toml(alone.configuration));
  CHECK(shared.estimate.error == Approx(alone.estimate.error).epsilon(1e-6));
}

TEST_CASE("a search does not advise on the basis that it chose for heavy tails", "[slow]") {
  const std::string text = R"toml(
    accuracy = 5e-2
    space.length = "4*pi"
    time.end = 4
    species.e.distribution = "(1 + 1e-3*cos(x/2)) * (1 + v^2/3)^-3 * 8/(3*pi*sqrt(3))"
  )toml";
  CHECK(advice_on(text).empty());
  CHECK(advice_on(text, {"species.e.modes=47"}).at(0).key == "species.e.modes");
}

TEST_CASE("A faint wave on too few points gets the error estimate of a stronger one") {
  const auto estimate_at = [](const std::string& amplitude) {
    const Searched searched(R"toml(
      accuracy = 0.01
      space = { length = "4*pi", points = 12, order = 2 }
      time = { end = 10 }
      species.electrons = {}
    )toml",
                            {"species.electrons.perturbation.amplitude=" + amplitude});
    return searched.choice.estimate.error;
  };
  REQUIRE(estimate_at("1e-6") > 0.01);
  CHECK(estimate_at("1e-10") == Approx(estimate_at("1e-6")).epsilon(0.1));
}
