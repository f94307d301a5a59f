// `accuracy_of`, the error estimate of each total, and what a search says where it cannot go on.
#include "physics/support.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/errors.hpp"

using namespace physics_tests;

namespace {

struct Searched {
  Choice choice;
  Notices warnings;

  Searched(const std::string& text, const Overrides& overrides = {}) {
    RunOptions options = {false, {Shape::automatic, 1}, {}};
    options.callbacks.warning = [&](const Notice& warning) { warnings.push_back(warning); };
    choice = choose_settings(parse_configuration(text, "case.toml", overrides), options);
  }

  [[nodiscard]] History history(double every) const { return record(choice.configuration.problem, every); }
};

Notice refusal_of_search(const std::string& text, const Overrides& overrides = {}) {
  try {
    const Searched searched(text, overrides);
  } catch (const InputError& error) {
    return error.notice();
  }
  return {};
}

/// A Langmuir wave holds the field energy. The neutral gas has a ripple of its own, which no field shows.
const std::string gas_beside_plasma = R"toml(
  space.length = "4*pi"
  time.end = 6
  output.every = 0.5
  species.electrons.perturbation.amplitude = 1e-3
  species.gas = { charge = 0, thermal_speed = 0.2, drift = 3, density = "1 + 0.5*cos(x/2) + 0.03*cos(5.5*x)" }
)toml";

const std::string raman_backscatter = R"toml(
  constants = { c = 15.9, k0 = 0.2, ks = 0.12, w0 = "sqrt(1 + c^2*k0^2)", ws = "sqrt(1 + c^2*ks^2)" }
  space.length = "2*pi/0.04"
  velocity.dimensions = 2
  time.end = 200
  species.electrons.drift = [0, "0.45*cos(k0*x) + 0.002*cos(ks*x)"]
  [field]
  model = "maxwell"
  light_speed = "c"
  initial_electric = [0, "-0.45*w0*sin(k0*x) + 0.002*ws*sin(ks*x)", 0]
  initial_magnetic = [0, 0, "-0.45*k0*sin(k0*x) - 0.002*ks*sin(ks*x)"]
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

TEST_CASE("a search warns of a scattered wave that the pump hides", "[slow]") {
  const Searched searched(raman_backscatter);
  CHECK(searched.choice.estimate.error <= 1e-2);
  CHECK(searched.choice.estimate.of_totals.at("electric_energy") > 0.26 / 2);
  REQUIRE(searched.warnings.size() == 1);
  CHECK(searched.warnings[0].key == "accuracy_of");
  CHECK(searched.warnings[0].suggested == R"(["field_energy", "electric_energy.x"])");
  // The pump is an exact travelling wave, and not a failed equilibrium.
  CHECK(advise(parse_configuration(raman_backscatter, "case.toml")).notices.empty());
}

TEST_CASE("a search compares the pressure of a uniform gas that relaxes", "[slow]") {
  const std::string text = R"toml(
    space.length = 1
    velocity.dimensions = 2
    time.end = 50
    [species.bump]
    charge = 0
    distribution = """3/sqrt(2*pi)*exp(-4.5*(vx^2+vy^2)) + \
        0.1/sqrt(2*pi)*exp(-((vx-1.1547)^2+vy^2)/2)/((vx-1.1547)^2+vy^2+0.0144)"""
    dougherty = 0.01
  )toml";
  CHECK_NOTHROW(advise(parse_configuration(text, "case.toml",
                                           {"species.bump.distribution='abs(vx) < 1 && abs(vy) < 1 ? 0.5 : 0'"})));
  const Searched searched(text);
  CHECK(searched.choice.estimate.compared == "mean_velocity, pressure");
  const SpeciesDiagnostics last = searched.history(50).rows.back().species[0];
  CHECK(last.temperature[0] == Approx(0.3141).epsilon(1e-2));
  CHECK(last.mean_velocity[0] == Approx(0.4588).epsilon(1e-2));
  CHECK(last.pressure.front() - last.pressure.back() == Approx(0.4426 * std::exp(-1)).epsilon(1e-2));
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

TEST_CASE("a search learns nothing from a run that the growing field made unstable", "[slow]") {
  const Searched searched(R"toml(
    space.length = "2*pi/0.0012"
    velocity.dimensions = 2
    time.end = 6.5
    output.every = 0.5
    species.electrons = { density = 0.5, drift = ["6*sin(0.0012*x)", 0] }
    species.positrons = { charge = 1, density = 0.5, drift = ["-6*sin(0.0012*x)", 0] }
    field = { model = "maxwell", light_speed = 715 }
  )toml");
  CHECK(searched.choice.configuration.problem.species[0].modes < 200);
  const History history = searched.history(0.5);
  const double peak = 36 * history.problem.space.length / 4;
  for (const Diagnostics& row : history.rows)
    CHECK(row.field_energy / peak == Approx(std::pow(std::sin(row.time), 2)).margin(1e-2));
}

TEST_CASE("a search that does not fit the memory advises no setting that the user left out") {
  const Notice refusal = refusal_of_search(
      "space.length = [9, 9, 9]\ntime.end = 1\nspecies.e.perturbation = { amplitude = 0.1, mode "
      "= [50, 50, 50] }");
  CHECK(refusal.kind == Notice::Kind::out_of_memory);
  CHECK_THAT(refusal.text, Catch::Matchers::Contains("of memory") && !Catch::Matchers::Contains("space.points"));
}

TEST_CASE("absorbing layers that change the net charge draw a warning, in a search too", "[slow]") {
  const std::string text = R"toml(
    space.length = 20
    time.end = 4
    species.electrons = { density = "1 + cos(2*pi*x/Lx)", krook = "2*(1 - cos(2*pi*x/Lx))^4" }
    species.ions = { charge = 1, fixed = true, density = "1 + cos(2*pi*x/Lx)" }
  )toml";
  const Searched searched(text);
  REQUIRE(searched.warnings.size() == 1);
  CHECK(searched.warnings[0].key == "species.electrons.krook");
  CHECK_THAT(searched.history(1).notices.at(0),
             Catch::Matchers::Contains("net charge") && Catch::Matchers::Contains("walls"));
}
