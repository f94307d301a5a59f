// `hypercollisions` and `collisions` are two names of one key.
#include "config/keys.hpp"
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("Both names of hypercollisions mean the same, in a file and in an override") {
  const std::string in_file = GENERATE("hypercollisions", "collisions");
  const std::string key = std::string("species.electrons.") + GENERATE("hypercollisions", "collisions");
  const std::string text = minimal + in_file + " = { rate = 3, power = 4 }\n";
  const auto as_written = [](const std::string& value) {
    return to_toml(parse(minimal + "collisions = " + value));
  };
  CHECK(to_toml(parse(text)) == as_written("{ rate = 3, power = 4 }"));
  CHECK(to_toml(parse(text, {key + ".rate=5"})) == as_written("{ rate = 5, power = 4 }"));
  CHECK(to_toml(parse(text, {key + "=false"})) == to_toml(parse(minimal)));
  CHECK(to_toml(parse(minimal, {"species.electrons." + in_file + ".power=8", key + ".rate=5"})) ==
        as_written("{ rate = 5, power = 8 }"));

  // A resumption accepts an override that restates the stored value, and a scan refuses one that undoes another.
  const std::string stored = to_toml(parse(text));
  CHECK(to_toml(parse(stored, {key + ".rate=3"})) == stored);
  CHECK(config::undoes(key + ".rate=1", "species.electrons." + in_file + "={rate=2}"));
  CHECK_FALSE(config::undoes(key + ".rate=1", "species.electrons." + in_file + ".power=2"));

  // Messages use the name that was given.
  CHECK_THAT(refusal(minimal + in_file + ".rate = -1"),
             ContainsSubstring("case.toml:9: species.electrons." + in_file + ".rate: must be positive"));
  CHECK_THAT(refusal(text, {key + ".power=fast"}), ContainsSubstring(key + ".power: must be a number"));
}

TEST_CASE("Giving both names of hypercollisions is an error") {
  CHECK_THAT(refusal(minimal + "collisions = true\nhypercollisions = true"),
             ContainsSubstring("case.toml:10: species.electrons.hypercollisions: is another name for collisions"));
  CHECK_THAT(refusal(minimal, {"species.electrons={hypercollisions=true, collisions=false}"}),
             ContainsSubstring("is another name for hypercollisions"));
}

TEST_CASE("A request chooses hypercollisions only if neither name is given") {
  const auto is_open = [](const std::string& line) {
    const Configuration configuration = parse("accuracy = 0.1\n" + minimal + line);
    return parse(to_toml(configuration)).problem.request->species.at(0).collisions;
  };
  CHECK(is_open(""));
  CHECK_FALSE(is_open("hypercollisions = false"));
  CHECK_FALSE(is_open("hypercollisions = true"));
}

TEST_CASE("A species or a constant may have the name of a newer key") {
  for (const std::string name : {"hypercollisions", "acceleration", "magnetised"}) {
    const Configuration configuration =
        parse(replaced(minimal, "electrons", name) + "[constants]\n" + name + " = 1");
    CHECK(configuration.problem.species[0].name == name);
    CHECK(configuration.constants.at(0).first == name);
  }
}
