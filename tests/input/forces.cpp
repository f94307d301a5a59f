// The keys that say which forces act: the field models "none" and "gravity", `acceleration` and `magnetised`.
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

double value_at(const Function& function, double x, double time) {
  Places places;
  places.count = 1;
  places.position[0] = &x;
  places.time = time;
  double value = 0;
  function.sample(places, &value);
  return value;
}

}  // namespace

TEST_CASE("The field models none and gravity are read and written without a speed of light") {
  for (const auto& [name, model] : {std::pair{"none", FieldModel::none}, {"gravity", FieldModel::gravity}}) {
    const std::string choice = std::string("field.model=") + name;
    const Configuration configuration = parse(minimal, {choice});
    CHECK(configuration.problem.field.model == model);
    CHECK_THAT(to_toml(configuration), ContainsSubstring(std::string("[field]\nmodel = \"") + name + "\"\n\n"));
    CHECK_THAT(refusal(minimal, {choice, "field.light_speed=3"}),
               ContainsSubstring("field.light_speed: has no effect"));
  }
  CHECK(parse(minimal, {"field.model=none", "units={density='1e19 m^-3', temperature='1 eV'}"})
            .problem.field.light_speed == 0);
}

TEST_CASE("Charges draw warnings only where they are the field's source") {
  const std::string text =
      minimal + "[species.ions]\ncharge = 2\n[species.dust]\nmass = 5\nthermal_speed = 1\ndensity = 3\n";
  CHECK_THAT(all_of(parse(text).warnings),
             ContainsSubstring("net charge") && ContainsSubstring("electrons' charge"));
  for (const std::string model : {"field.model=none", "field.model=gravity"}) {
    CHECK(all_of(parse(text, {model}).warnings).empty());
    CHECK_THAT(all_of(parse(text, {model, "field.external=1"}).warnings), ContainsSubstring("electrons' charge"));
  }
  // Nor does gravity know electrons, or SI.
  CHECK(parse(minimal + "mass = 1e-27\n[species.stars]\nmass = 9\n", {"field.model=gravity"}).warnings.empty());
}

TEST_CASE("Under gravity a fixed species counts by its mass") {
  const std::string text = minimal + "[species.halo]\nfixed = true\nmass = 5\ndensity = '1 + 0.1*cos(x)'\n";
  const Configuration configuration = parse(text, {"field.model=gravity"});
  CHECK(configuration.problem.fixed_species.at(0).mass == 5);
  CHECK(configuration.warnings.empty());
  const Configuration again = parse(to_toml(configuration));
  CHECK(again.problem.fixed_species.at(0).mass == 5);
  CHECK(again.warnings.empty());
  CHECK_THAT(all_of(parse(text, {"field.model=gravity", "species.halo.charge=1"}).warnings),
             ContainsSubstring("these have no effect: charge."));
  CHECK(parse(text).problem.fixed_species.at(0).mass == 1);
}

TEST_CASE("An acceleration is a vector of expressions, and is written only if it is set") {
  const auto acceleration = [](const std::string& text, const std::string& value) {
    const Configuration configuration = parse(text, {"species.electrons.acceleration=" + value});
    return parse(to_toml(configuration)).problem.species[0].acceleration;
  };
  CHECK(value_at(acceleration(minimal, "x*t")[0], 2, 3) == 6);
  for (const std::string list : {"[0, 'x + t']", "[0, 'x + t', 0]", "{ y = 'x + t' }"}) {
    const VectorFunction read = acceleration(planar, list);
    CHECK((!read[0] && !read[2]));
    CHECK(value_at(read[1], 2, 3) == 5);
  }
  for (const std::string off : {"0", "''", "[0, 0, 0]"})
    CHECK(to_toml(parse(minimal, {"species.electrons.acceleration=" + off})) == to_toml(parse(minimal)));
  CHECK_THAT(refusal(minimal + "acceleration = 'v'"),
             ContainsSubstring("case.toml:9: species.electrons.acceleration"));
  CHECK_THAT(refusal(minimal + "acceleration = [1, 2]"), ContainsSubstring("needs 3 entries"));
  CHECK_THAT(refusal(minimal + "acceleration = '9.8 m/s^2'"), ContainsSubstring("needs a reference plasma"));
  CHECK_THAT(refusal(minimal + "acceleration = '9.8 m/s'\n[units]\ndensity = '1e19 m^-3'\ntemperature = '1 eV'"),
             ContainsSubstring("this takes an acceleration"));
}

TEST_CASE("magnetised is written only if false, and draws a warning where it or the field does nothing") {
  const std::string off = "species.electrons.magnetised=false", field = "field.external_magnetic=[0, 0, 1]";
  CHECK_THAT(to_toml(parse(planar, {field})), !ContainsSubstring("magnetised"));
  CHECK_FALSE(parse(to_toml(parse(planar, {field, off}))).problem.species[0].magnetised);
  CHECK(parse(planar, {off}).notices.at(0).key == "species.electrons.magnetised");
  CHECK(parse(planar, {off, field}).notices.at(0).key == "field.external_magnetic");
  CHECK(parse(planar + "[species.ions]\ncharge = 1\nmodes = 5\n", {off, field}).notices.empty());
  CHECK_THAT(refusal(planar + "magnetised = 2"), ContainsSubstring("must be true or false"));
}

TEST_CASE("A fixed species refuses the keys of forces") {
  const std::string text = minimal + "[species.ions]\nfixed = true\ncharge = 1\n";
  CHECK_THAT(refusal(text + "acceleration = 1"), ContainsSubstring("ions.acceleration: cannot be used with fixed"));
  CHECK_THAT(refusal(text + "magnetised = false"), ContainsSubstring("ions.magnetised: cannot be used with fixed"));
  CHECK(refusal(text + "magnetised = true\nacceleration = 0") == "(accepted)");
}
