#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("Constants serve every expression, and overrides reach them") {
  const std::string text = replaced(minimal, "2*pi", "2*pi/K") +
                           "modes = 'n + 1'\ndensity = '1 + a*cos(k*x)'\ndrift = 'a^2'\n"
                           "[constants]\nk = 0.5\ngamma = -0.25\na = 'gamma * gamma(2)'\nn = 'Lx / pi'\nidle = 3\n";
  const Configuration configuration = parse(text, {"constants.k=1/4"});
  const Species& species = configuration.problem.species[0];
  CHECK(configuration.problem.space.length == 8 * std::acos(-1.0));
  CHECK((species.modes == 9 && species.drift == 0.0625));
  CHECK(species.profiles.density.text == "1 + (-0.25)*cos(0.25*x)");
  const std::string written = to_toml(configuration);
  CHECK(to_toml(parse(written)) == written);
  CHECK_THAT(written, ContainsSubstring("\nk = 0.25\n"));
  // Its numbers no longer follow the constant.
  CHECK_THAT(refusal(written, {"constants.k=1"}), ContainsSubstring("constants.k: has no effect"));
  CHECK_THAT(refusal(text, {"constants.kk=1"}), ContainsSubstring("no expression uses it; those in use are k,"));
}

TEST_CASE("A constant may be named after a length only if it is that length") {
  const std::string text = "constants.Lx = 5\n" + minimal;
  CHECK(parse(text, {"space.length=Lx"}).problem.space.length == 5);
  CHECK_THAT(refusal(text), ContainsSubstring("constants.lx, the name of this length, is 5"));
}

TEST_CASE("A chain may hold every constant") {
  std::string text = minimal + "drift = 'c0'\n[constants]\nc999 = 0\n";
  for (int i = 0; i < 999; ++i) text += "c" + std::to_string(i) + " = '1 + c" + std::to_string(i + 1) + "'\n";
  CHECK(parse(text).problem.species[0].drift == 999);
}

TEST_CASE("Bad constants are refused where they stand") {
  std::string many;
  for (int i = 0; i < 1000; ++i) many += "c" + std::to_string(i) + " = 'c" + std::to_string((i + 1) % 1000) + "'\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"a = 'b'\nb = '2*a'", "case.toml:10: constants.a: depends on itself, in a cycle: a needs b needs a"},
      {many, "constants.c0: depends on itself"},
      {many + "more = 1", "the limit is 1000"},
      {"T = 2", "constants.t: \"t\" already has a meaning"},
      {"\"2k\" = 2", "starts with no digit"},
      {"a = 'x'", "constants.a: must be a number"},
      {"a = [1, 2]", "must be a number, not a list"},
      {"a = 2\nb = '3a'", "* missing"},
      {"a = 2\nb = 'a(3)'", "* missing"}};
  const std::string head = minimal + "[constants]\n";
  for (const auto& [lines, message] : cases) {
    CHECK_THAT(refusal(head + lines), ContainsSubstring(message));
  }
  CHECK_THAT(refusal(minimal, {"constants.k=2*pi/Lx", "space.length=2*pi/k"}), ContainsSubstring("in a cycle"));
}
