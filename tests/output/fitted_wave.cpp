// Which wave a run fits, and where it keeps the result.
#include "output/support.hpp"
#include "support/catch.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/source.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;
using Catch::Matchers::Contains;

namespace {

const char* const langmuir_wave = R"toml(
  space = { length = "4*pi", points = 8, order = "spectral" }
  time = { step = 0.1, end = 30, integrator = "rk4" }
  species.e = { modes = 63, collisions = true, perturbation.amplitude = 1e-6 }
)toml";

std::optional<FittedWave> wave_of(const std::string& text, const Words& overrides = {}) {
  const Folder folder;
  run(parse_configuration(text, "case.toml", overrides), folder / "a.h5");
  return fitted_wave(folder / "a.h5");
}

}  // namespace

TEST_CASE("The fit follows the wave that grows, and not the pump", "[slow]") {
  const std::string raman = read_source(VLASKEW_SOURCE_DIR "/tests/data/traps/raman_daughter.toml").text;
  const Words settings = {"space={points=32, order=spectral}", "time={step=0.1, integrator=rk4}",
                          "species.electrons={modes=[31, 9], collisions={rate=10, power=12}}"};
  const FittedWave wave = wave_of(raman, settings).value();
  // The scattered light and the plasma wave grow together.
  CHECK((wave.name.mode.value()[0] == 3 || wave.name.mode.value()[0] == 8));
  CHECK(wave.fit.growth_rate == Approx(0.016).epsilon(0.2));
  const Fit pump = wave_of(raman, settings + Words{"wave={variable='magnetic_field.z', mode=5}"}).value().fit;
  CHECK(pump.frequency == Approx(std::hypot(1, 15.9 * 0.2)).epsilon(1e-3));
}

TEST_CASE("Of many seeded waves the fastest is fitted, unless another is named") {
  const std::string beams(example("noisy_two_stream").text);
  CHECK(wave_of(beams).value().name.mode.value()[0] == 4);
  const Words named = {"wave.mode=3"};
  CHECK(wave_of(beams, named).value().fit.growth_rate ==
        Approx(least_damped_wave(parse_configuration(beams, "beams", named).problem).growth_rate).epsilon(5e-3));
}

TEST_CASE("A wave that may travel either way has theory's sign, and a drifting one keeps its own") {
  const Words leftward = {"species.e.drift=-2.83e-6*cos(x/2) + 3.1e-7*sin(x/2)"};
  CHECK(wave_of(langmuir_wave, leftward).value().fit.frequency == Approx(1.41566).epsilon(1e-3));
  const Words drifting = {"species.e.drift=-4"};
  const Fit fit = wave_of(langmuir_wave, drifting).value().fit;
  CHECK(
      fit.frequency ==
      Approx(least_damped_wave(parse_configuration(langmuir_wave, "a", drifting).problem).frequency).epsilon(2e-3));
}

TEST_CASE("A ripple across a field is not fitted by its decay before the first gyro-period", "[slow]") {
  const Words across = {"velocity.dimensions=2", "species.e={modes=[31, 31], scale=0.7, collisions=false}",
                        "field.external_magnetic=[0, 0, 0.25]", "time.end=120"};
  const Fit fit = wave_of(langmuir_wave, across).value().fit;
  const Wave wave = least_damped_wave(parse_configuration(langmuir_wave, "a", across).problem);
  CHECK(fit.frequency == Approx(wave.frequency).epsilon(2e-3));
  CHECK(fit.growth_rate == Approx(0).margin(1e-3));
}

TEST_CASE("The summary names the wave, and gives it in SI too") {
  const Folder folder;
  write_bytes(folder / "a.toml", langmuir_wave);
  const Outcome outcome = program(folder, {"run", "a.toml", "--set", "wave.variable=density", "--set",
                                           "units={density='1e18 m^-3', temperature='10 eV'}"});
  CHECK_THAT(outcome.out, Contains("mode 1 of density.e") && Contains("in SI, 7.98") && Contains("e+10 rad/s") &&
                              Contains("t = 30 (5.31"));
  const double rate = fit_output(folder / "a.h5").value().growth_rate;
  CHECK(rate == Approx(-0.15336).epsilon(2e-3));
  CHECK_THAT(read_bytes(folder / "a.h5"), Contains("fitted_frequency") && Contains("fitted_growth_rate"));
}

TEST_CASE("A wave that the problem lacks is refused") {
  const auto [setting, cause] =
      GENERATE(table<std::string, std::string>({{"wave.variable=magnetic_field", "density.e, electric_field"},
                                                {"wave.variable=densty", "did you mean"},
                                                {"wave.mode=0", "must not be 0"},
                                                {"wave.mode=4", "highest mode there is 3"}}));
  CHECK_THROWS_WITH(parse_configuration(langmuir_wave, "a", {setting}), Contains(cause));
}
