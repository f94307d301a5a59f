#include "input/support.hpp"
#include "vlaskew/limits.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("An error names file, line, key and cause") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"thermal_sped = 1", "thermal_sped: unknown key; did you mean \"thermal_speed\"?"},
      {"perturbation = { amplitde = 1 }", "perturbation.amplitde: unknown key; did you mean \"amplitude\"?"},
      {"dt = 1", "dt: unknown key here; did you mean time.step?"},
      {"formulation = 'sw'", "formulation: unknown key here; \"formulation\" belongs at the top"},
      {"mass = -1", "mass: must be positive, not -1"},
      {"mass = true", "mass: must be a number, not true"},
      {"mass = [1, 2]", "mass: must be a number, not a list"},
      {"mass = 2024-01-02", "mass: must be a number, not a date"},
      {"mass = nan", "mass: must be a number: cannot read \"nan\": it is not finite"},
      {"modes = 10.5", "modes: must be a whole number, not 10.5"},
      {"modes = 16385", "modes: must be from 3 to 16384"},
      {"modes = 1e30", "modes: 1e+30 is far beyond the limit"},
      {"perturbation = 0.1", "perturbation: must be a table"},
      {"perturbation.amplitude = 1.5", "perturbation.amplitude: must be from -1 to 1"},
      {"temperature = 1\nthermal_speed = 1", "temperature: give temperature or thermal_speed, not both"},
      {"drift = 2\ndistribution = 'v'", "drift: has no effect beside a distribution"},
      {"distribution = 'exp(-t)'", "distribution: cannot read \"exp(-t)\": unknown name \"t\""},
      {"Charge = 1", "charge: is given twice"}};
  for (const auto& [line, message] : cases) {
    CHECK_THAT(refusal(minimal + line), ContainsSubstring("case.toml:9: species.electrons." + message));
  }
  CHECK_THAT(refusal(minimal + "mass: 1"), ContainsSubstring("case.toml:9: cannot read `mass: 1`"));
  CHECK(refusal(replaced(minimal, "points = 32", "")) ==
        "case.toml:1: space.points: is required but missing; give it, or set accuracy = 1e-2 at the top to have it "
        "chosen");
  CHECK_THAT(refusal("# nothing"), ContainsSubstring("is empty"));
  CHECK_THAT(refusal("\x89HDF\r\n"), ContainsSubstring("is an HDF5 file"));
  CHECK_THAT(refusal_of([] { read_configuration(VLASKEW_SOURCE_DIR); }), ContainsSubstring("directory"));
}

TEST_CASE("Impossible combinations are refused by key") {
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{"time.integrator=split4", "species.electrons.modes=100"},
       "species.electrons.modes: split2 and split4 need"},
      {{"time.integrator=split2", "space.order=fourier", "space.points=33"}, "time.integrator: split2 and split4"},
      {{"space.order=fourier"}, "case.toml:3: space.points: order = \"fourier\" needs an odd number"},
      {{"space.order=fourier", "space.points=2051"}, "at most 2049 points"},
      {{"space.order=0"}, "space.order: must be 2, 4, 6, 8 or"},
      {{"space.order=3"}, "space.order: must be 2, 4, 6, 8 or"},
      {{"space.points=2"}, "space.points: must be from 3"},
      {{"time.step=0"}, "time.step: must not be zero"},
      {{"time.step=1e-20"}, "time.step: reaching time.end would take"},
      {{"time.step=-0.1"}, "time.end: 1 lies after the start"},
      {{"time.step=-1", "time.end=-1", "species.electrons.collisions=true"}, "species.electrons.collisions: "},
      {{"conservation.exact=true", "species.electrons.modes=7"}, "need at least 8 modes"},
      {{"time.integrator=rk3", "solver.tolerance=1e-9"}, "solver.tolerance: has no effect"},
      {{"species.electrons.charge=0", "field.external=1"}, "field.external: has no effect"},
      {{"time.integrator=gaus4"}, "did you mean \"gauss4\""},
      {{"species.electron.modes=9"}, "no such species; did you mean \"electrons\""},
      {{"species.modes=9"}, "needs its species' name"},
      {{"output.every=0"}, "output.every: must be positive"},
      {{"time.end"}, "expected KEY=VALUE"}};
  for (const auto& [overrides, message] : cases)
    CHECK_THAT(refusal(minimal, overrides), ContainsSubstring(message));
}

TEST_CASE("A setting without effect may equal its default") {
  CHECK(refusal(minimal, {"time.integrator=rk3", "solver={tolerance=1e-13, preconditioner=auto}"}) == "(accepted)");
  CHECK(refusal(minimal + "distribution = 'v'\ndensity = 1\nperturbation.amplitude = 0") == "(accepted)");
}

TEST_CASE("Each limit is stated when it is passed") {
  const auto more_species = [](int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += "[species.s" + std::to_string(i) + "]\n";
    return text;
  };
  CHECK_THAT(refusal(minimal + std::string(limits::file_bytes, '#')), ContainsSubstring("limit of 262144 bytes"));
  CHECK_THAT(refusal(minimal + "mass = " + std::string(9000, '1')), ContainsSubstring("limit of 8192 characters"));
  CHECK_THAT(refusal(minimal + "mass = " + std::string(65, '(')), ContainsSubstring("limit of 64"));
  CHECK_THAT(refusal(minimal + "mass = " + std::string(9000, '[')), ContainsSubstring("limit of 64"));
  CHECK_THAT(refusal(minimal + replaced(std::string(100, '.'), ".", "a.") + "b = 1"),
             ContainsSubstring("limit of 64"));
  CHECK_THAT(refusal(minimal + more_species(64)), ContainsSubstring("the limit is 64"));
  CHECK(parse(minimal + more_species(63)).problem.species.size() == 64);
  CHECK_THAT(refusal(minimal + "[species.\"\\u001b[31m\"]"), ContainsSubstring("\\u001b[31m: a name must be"));
}

TEST_CASE("An initial state must fit the problem") {
  Problem problem = parse(minimal + "modes = 4").problem;
  const Snapshot fitting{
      0.5, Formulation::sw, problem.space.length, 32, {{"electrons", 4, 0, 1, std::vector<double>(128)}}};
  const auto key_after = [&](void (*change)(Snapshot&)) -> std::string {
    change(problem.initial.emplace(fitting));
    try {
      validate(problem);
    } catch (const InputError& error) {
      return error.key();
    }
    return "(accepted)";
  };
  CHECK(key_after([](Snapshot&) {}) == "(accepted)");
  CHECK(key_after([](Snapshot& s) { s.formulation = Formulation::sqrt; }) == "formulation");
  CHECK(key_after([](Snapshot& s) { s.length = 6; }) == "space.length");
  CHECK(key_after([](Snapshot& s) { s.points = 16; }) == "space.points");
  CHECK(key_after([](Snapshot& s) { s.species[0].name = "ions"; }) == "species");
  CHECK(key_after([](Snapshot& s) { s.species[0].modes = 5; }) == "species.electrons.modes");
  CHECK(key_after([](Snapshot& s) { s.species[0].coefficients.clear(); }) == "initial.file");
  CHECK(key_after([](Snapshot& s) { s.time = 2; }) == "time.end");
}

TEST_CASE("Only a word that is much alike is offered") {
  for (const char* change : {"banana=1", "time.integrator=leapfrog", "species.ions.modes=9", "time.end=fred(1)"}) {
    CHECK_THAT(refusal(minimal, {change}), !ContainsSubstring("did you mean") && !ContainsSubstring("accepted"));
  }
  CHECK_THAT(refusal(minimal, {"constant.k=1"}), ContainsSubstring("did you mean \"constants\""));
  CHECK_THAT(refusal(minimal, {"solver.tol=1"}), ContainsSubstring("did you mean \"tolerance\""));
}
