// When a search takes long steps by itself, and when it must not.
#include "physics/support.hpp"
#include "vlaskew/simulation.hpp"

using namespace physics_tests;
using Catch::Matchers::Contains;

namespace {

const std::string only_wave = "accuracy_of=['wave']";

bool takes_long_steps(const Searched& searched) {
  return searched.problem().solver.preconditioner == Preconditioner::plasma;
}

/// The frequency and the rate each count against themselves, or against one over the duration.
void check_wave(const Searched& searched, const Fit& right) {
  const Problem& problem = searched.problem();
  const Fit fit = fit_wave(searched.history(problem.time.step)).value();
  CHECK(searched.choice.estimate.error <= 1e-2);
  CHECK(std::abs(fit.frequency) == Approx(right.frequency).epsilon(1e-2));
  CHECK(fit.growth_rate == Approx(right.growth_rate).epsilon(1e-2).margin(1e-2 / problem.time.end));
}

std::string forecast_of(const std::string& text, const Overrides& overrides) {
  return forecast(parse_configuration(text, "case.toml", overrides)).text;
}

}  // namespace

TEST_CASE("a search for the wave takes long steps, and finds it", "[slow]") {
  for (const auto& [name, right] : {std::pair("proton_cyclotron", Fit{5.688e-7, 2.0753e-6}),
                                    {"firehose", Fit{4.697e-4, 9.80e-4}},
                                    {"ion_sound", Fit{-3.764e-5, 1.3764e-3}}}) {
    CAPTURE(name);
    const Searched searched(trap(name), {only_wave});
    CHECK(takes_long_steps(searched));
    CHECK(searched.warnings.at(0).kind == Notice::Kind::fast_waves_skipped);
    check_wave(searched, right);
  }
}

TEST_CASE("an oblique field is restated as the search advises, and then takes long steps", "[slow]") {
  const std::string text = trap("oblique_alfven");
  CHECK_THAT(refusal_of_search(text, {only_wave}).text,
             Contains("space.length = [888576.588, 8885765.88]") && Contains("0.99503719*x + 0.099503719*y"));
  CHECK_THAT(forecast_of(text, {}), Contains("Restate"));
  const Searched searched(
      text, {only_wave, "space.length=[888576.588, 8885765.88]", "field.external_magnetic=['wci*mp', 0, 0]",
             "field.initial_magnetic=[0, 0, '1e-6*wci*mp*cos(k*(0.99503719*x + 0.099503719*y))']"});
  check_wave(searched, {-6.813e-10, 2.1628e-7});
}

TEST_CASE("a search takes long steps for the field energy where a slow wave outgrows the fast ones", "[slow]") {
  const Searched searched(trap("firehose"), {"accuracy=5e-2"});
  CHECK(takes_long_steps(searched));
  Problem short_steps = searched.problem();
  short_steps.solver = {};
  short_steps.time.integrator = Integrator::rk4;
  short_steps.time.step = 0.25;
  const History ours = searched.history(500), theirs = record(short_steps, 500);
  for (std::size_t i = 0; i < ours.rows.size(); ++i) {
    CHECK(ours.rows[i].field_energy ==
          Approx(theirs.rows.at(i).field_energy)
              .margin(searched.choice.estimate.error * theirs.rows.back().field_energy));
  }
}

TEST_CASE("a search follows the fast waves where they matter", "[slow]") {
  const Overrides brief = {"space.length=20", "time.end=1500", "species.electrons.perturbation.amplitude=1e-6",
                           "species.protons.perturbation.amplitude=1e-6"};
  const auto with = [&](Overrides more) {
    more.insert(more.begin(), brief.begin(), brief.end());
    return Searched(trap("ion_sound"), more);
  };
  CHECK(takes_long_steps(with({only_wave})));
  SECTION("they hold half of the field") { CHECK_FALSE(takes_long_steps(with({"accuracy=0.2"}))); }
  SECTION("they hold most of the perturbation") {
    const Searched searched = with({only_wave, "species.protons.perturbation.amplitude=0"});
    CHECK_FALSE(takes_long_steps(searched));
  }
  SECTION("one of them grows") {
    CHECK_THAT(forecast_of(trap("ion_sound"), {only_wave, "species.electrons.drift=6", "space.length=40"}),
               !Contains("slow wave"));
  }
}

TEST_CASE("a search says what keeps it from long steps, and still finds the slow wave", "[slow]") {
  const Overrides square_root = {only_wave, "formulation=sqrt"};
  CHECK_THAT(forecast_of(trap("ion_sound"), square_root), Contains("times as long") && Contains("formulation"));
  const Problem problem = problem_from(trap("ion_sound"), square_root);
  CHECK(perturbed_wave(problem).variable == "density");
}

TEST_CASE("a slow wave that traps electrons draws a warning, or is followed", "[slow]") {
  CHECK_THAT(Searched(trap("ion_sound"), {only_wave}).warnings.back().text, Contains("trap electrons"));
  // The fit of a run with 1601 modes of the electrons, and half the step.
  const Searched followed(trap("ion_sound"), {"accuracy=2e-2", "accuracy_of=['wave', 'density.electrons']"});
  CHECK(fit_wave(followed.history(50)).value().growth_rate == Approx(-5.376e-5).epsilon(2e-2));
  const Problem by_hand = example_problem("ion_sound", {"species.electrons.perturbation.amplitude=1e-3",
                                                        "species.protons.perturbation.amplitude=1e-3"});
  CHECK_THAT(Simulation(by_hand).take_warnings().back().text, Contains("bounce"));
}
