#include "vlaskew/units.hpp"

#include "input/support.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/scan.hpp"
#include "vlaskew/variables.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

const std::string laboratory = "units = { density = '1e19 m^-3', temperature = '2 keV' }\n" + minimal;

Problem in_laboratory(const Overrides& overrides) { return parse(laboratory, overrides).problem; }

}  // namespace

TEST_CASE("The scales are those of the reference plasma") {
  const Configuration configuration =
      parse(laboratory, {"velocity.dimensions=2", "species.electrons.modes=5", "field.model=maxwell",
                         "field.external_magnetic=[0, 0, 2 T]"});
  const Problem& problem = configuration.problem;
  const Scales scales = scales_of(problem.units.value_or(Units{}));
  CHECK(scales.plasma_frequency == Approx(1.78399e11).epsilon(3e-6));
  CHECK(scales.debye_length == Approx(1.05132e-4).epsilon(5e-6));
  CHECK(problem.field.light_speed == Approx(15.9844).epsilon(0).margin(1e-4));
  CHECK(evaluate_number(problem.field.external_magnetic[2].text) == Approx(1.97178).epsilon(0).margin(1e-5));
  CHECK_THAT(all_of(advise(configuration).notes), ContainsSubstring("0.000105132 m") &&
                                                      ContainsSubstring("1.78399e+11 rad/s") &&
                                                      ContainsSubstring("c is 15.9844"));
  const std::string written = to_toml(configuration);
  CHECK(to_toml(parse(written)) == written);

  std::map<std::string, SiUnit> units;
  for (const Variable& variable : variables_of(problem))
    units[variable.name] = si_unit(problem.units.value_or(Units{}), variable.units);
  const auto check = [&](const std::string& name, double factor, const std::string& unit) {
    CHECK(units[name].factor == Approx(factor).epsilon(1e-5));
    CHECK(units[name].name == unit);
  };
  check("time", 1 / 1.78399e11, "s");
  check("electric_field", 2000 / 1.05132e-4, "V/m");
  check("magnetic_field", 2 / 1.97178, "T");
  check("potential", 2000, "V");
  check("density", 1e19, "m^-3");
  check("mean_velocity", 1.05132e-4 * 1.78399e11, "m/s");
  check("field_energy", 3.204353e-16 * 1e19 * 1.05132e-4, "J/m^2");
  check("heat_flux", 3.204353e-16 * 1e19 * 1.05132e-4 * 1.78399e11, "W/m^2");
}

TEST_CASE("A quantity may be written in any unit of its dimension") {
  const Scales scales = scales_of({1e19, 2000});
  const auto species = [](const std::string& setting) {
    return in_laboratory({"species.electrons." + setting}).species[0];
  };
  for (const std::string length : {"1 mm", "0.1cm", "1000 um", "1e3 µm", "1e-3 meters", "2*(0.25 + 0.25) mm"}) {
    CHECK(in_laboratory({"space.length=" + length}).space.length * scales.debye_length ==
          Approx(1e-3).epsilon(1e-14));
  }
  for (const std::string temperature : {"8 keV", "8000eV", "8000/8.617333262145e-5 K", "8000*1.602176634e-19 J"}) {
    CHECK(species("temperature=" + temperature).thermal_speed == Approx(2).epsilon(1e-12));
  }
  for (const std::string density :
       {"1e19 m^-3", "1e13 cm^-3", "1e13/cm^3", "1e19 1/m^3", "1e19 m-3", "1e13 cm**-3"}) {
    CHECK(species("density=" + density).density == Approx(1).epsilon(1e-14));
  }
  CHECK(species("mass=1 m_p").mass == Approx(1836.15267343).epsilon(1e-10));
  CHECK(species("mass=4 u").mass == Approx(4 * 1822.888486209).epsilon(1e-10));
  CHECK(species("charge=-2 e").charge == Approx(-2).epsilon(1e-14));
  CHECK(species("drift=0.1 c").drift == Approx(0.1 * scales.light_speed).epsilon(1e-14));
  CHECK(species("perturbation.phase=180 deg").perturbation.phase == Approx(std::acos(-1.0)).epsilon(1e-14));
  CHECK(species("collisions.rate=2 GHz").collisions.value_or(Collisions{}).rate * scales.plasma_frequency ==
        Approx(2e9).epsilon(1e-14));
  CHECK(parse(minimal, {"output.checkpoint_seconds=2 min"}).output.checkpoint_seconds == 120);

  // Constants take their unit's dimension, and may give the reference plasma itself.
  const Problem problem = in_laboratory({"constants.n=4e13 cm^-3", "units.density=n", "constants.k=2 mm^-1",
                                         "constants.a=2", "units.temperature=a keV", "space.length=2*pi/k"});
  CHECK(problem.space.length * scales.debye_length / 2 == Approx(std::acos(-1.0) * 1e-3).epsilon(1e-14));
  CHECK(parse_variation("units.temperature=1 keV:2 keV:3").values == Overrides{"1 keV", "1.5 keV", "2 keV"});
}

TEST_CASE("A misused unit is refused with what to write") {
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{"space.length=2 ps"}, R"(wrong dimension, that of a time; this takes a length, such as "10 um")"},
      {{"time.end=2 Hz"}, "wrong dimension, that of a rate"},
      {{"constants.w=2 ps", "space.length=w"}, "space.length: \"ps\" has the wrong dimension"},
      {{"space.points=32 m"}, "this takes a pure number"},
      {{"species.electrons.temperature=2 kev"}, "unknown unit \"kev\""},
      {{"species.electrons.temperature=20 degC"}, "this takes a temperature"},
      {{"space.length=1 + 2 mm"}, "write \"(1 + 2) mm\""},
      {{"space.length=1 mm + 2 mm"}, "it comes once, at the end"},
      {{"space.length=3 mm - 2"}, "it comes once, at the end"},
      {{"space.length=4 pi"}, "* missing"},
      {{"field.external=0.1 t"}, "* missing"},
      {{"space.length=2*pi/K"}, "unknown name \"k\""},
      {{"constants.a=2 mol"}, "a constant may be"},
      {{"units.density=1e19"}, R"(units.density: needs its unit, as in "1e19 m^-3")"},
      {{"units.temperature=-1 eV"}, "units.temperature: must be from"},
      {{"units.temperature=2 m"}, "this takes a temperature"},
      {{"species.electrons.density=1e19"}, R"(write "1e+19 m^-3")"}};
  for (const auto& [overrides, message] : cases)
    CHECK_THAT(refusal(laboratory, overrides), ContainsSubstring(message));
  CHECK_THAT(refusal(minimal, {"units.density=1e19 m^-3"}), ContainsSubstring("units.temperature: is required"));
  CHECK_THAT(refusal(minimal, {"species.electrons.temperature=2000eV"}),
             ContainsSubstring("needs a reference plasma; add [units] with"));
}

TEST_CASE("Bare numbers that look like SI are refused, or draw a warning") {
  const Overrides si = {"species.electrons.density=1e18", "species.electrons.charge=-1.602e-19",
                        "species.electrons.mass=9.109e-31"};
  const std::string messages[] = {R"(write "1e+18 m^-3" and add [units])", R"(write "-1.602e-19 C")",
                                  R"(write "9.109e-31 kg")"};
  for (int count = 1; count <= 3; ++count) {
    CHECK_THAT(refusal(minimal, {si.begin(), si.begin() + count}), ContainsSubstring(messages[count - 1]));
  }
  const auto warnings = [](const Overrides& overrides) { return all_of(parse(laboratory, overrides).warnings); };
  CHECK_THAT(warnings({"space.length=1e-3"}), ContainsSubstring(R"(write "0.001 m")"));
  CHECK_THAT(warnings({"time.end=1e-9", "time.step=1e-12"}), ContainsSubstring(R"(write "1e-09 s")"));
  CHECK_THAT(warnings({"species.electrons.temperature=2000"}), ContainsSubstring(R"(write "2000 eV")"));
  CHECK_THAT(warnings({"species.electrons.drift=1e6"}), ContainsSubstring(R"(write "1e+06 m/s")"));
  CHECK(warnings({"space.length=1 um", "species.electrons.temperature=1 MeV"}).empty());
}
