// What `check` and `run` say of the cost.
#include "output/support.hpp"
#include "support/catch.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/examples.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;
using Catch::Matchers::Contains;

namespace {

Forecast forecast_of(const std::string& name, const Words& overrides = {}) {
  return forecast(parse_configuration(example(name).text, name, overrides));
}

}  // namespace

TEST_CASE("A forecast has the steps and the seconds, and names what sets them") {
  const Forecast light = forecast_of("weibel", {"field.light_speed=20", "time={step=0.02, end=10}"});
  CHECK(light.steps == 500);
  CHECK(light.seconds > 0);
  CHECK_THAT(light.text,
             Contains("500 steps, in about") && Contains("light waves") && Contains("modes of electrons"));
  CHECK_THAT(forecast_of("bernstein").text, Contains("the gyration of electrons"));
  CHECK_THAT(forecast_of("two_stream").text, Contains("midpoint is stable at any step"));
}

TEST_CASE("check forecasts a search, and run a long run", "[slow]") {
  const Folder folder;
  write_bytes(folder / "open.toml",
              "space.length = '4*pi'\ntime.end = 3000\nspecies.e.perturbation.amplitude = 1e-3");
  CHECK_THAT(program(folder, {"check", "open.toml"}).err, Contains("first run takes 6000 steps, in about") &&
                                                              Contains("the plasma oscillation") &&
                                                              Contains("first round"));
  const Outcome stopped = program(folder, {"run", "two_stream", "--set", "time.end=1e6", "--max-wall-time", "3"});
  CHECK_THAT(stopped.out, Contains("The run takes 100000000 steps, in about"));
}
