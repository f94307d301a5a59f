#include <cmath>

#include "input/support.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/limits.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("Every key reaches its field and survives being written") {
  const Configuration first = parse(R"toml(formulation = "sqrt"
space = { length = "1/3", points = 33, order = "fourier" }
time = { step = 0.1, end = 3, integrator = "gauss6" }
solver = { tolerance = 1e-11, preconditioner = "streaming" }
field.external = "x*t"
conservation.exact = true
output = { every = 0.3, snapshot_every = 0.6, checkpoint_seconds = 7 }
[species.zeta]
charge = 2
mass = 4
density = 0.5
drift = -3
temperature = 9
modes = 12
perturbation = { amplitude = 0.25, mode = 2 }
shift = 0.5
scale = 1.25
collisions = { rate = 3, power = 4 }
adapt = { tolerance = 0.2 }
[species."alpha.1"]
distribution = "x - v"
)toml");
  for (const Configuration& configuration : {first, parse(to_toml(first))}) {
    const Problem& problem = configuration.problem;
    CHECK(problem.formulation == Formulation::sqrt);
    CHECK((problem.space.length == 1.0 / 3 && problem.space.points == 33 && problem.space.order == fourier_order));
    CHECK((problem.time.step == 0.1 && problem.time.end == 3 && problem.time.integrator == Integrator::gauss6));
    CHECK((problem.solver.tolerance == 1e-11 && problem.solver.preconditioner == Preconditioner::streaming));
    CHECK((problem.external_field.text == "x*t" && problem.exact_conservation));
    const OutputSettings& output = configuration.output;
    CHECK((output.every == 0.3 && output.snapshot_every == 0.6 && output.checkpoint_seconds == 7));
    REQUIRE(problem.species.size() == 2);
    const Species& zeta = problem.species[0];
    CHECK((zeta.name == "zeta" && zeta.charge == 2 && zeta.mass == 4 && zeta.density == 0.5 && zeta.drift == -3));
    CHECK((zeta.thermal_speed == 1.5 && zeta.modes == 12 && zeta.shift == 0.5 && zeta.scale == 1.25));
    CHECK((zeta.perturbation.amplitude == 0.25 && zeta.perturbation.mode == 2));
    CHECK((zeta.collisions->rate == 3 && zeta.collisions->power == 4 && zeta.adapt->tolerance == 0.2));
    CHECK((problem.species[1].name == "alpha.1" && problem.species[1].distribution.text == "x - v"));
  }
}

TEST_CASE("Output intervals are whole numbers of steps") {
  const OutputSettings defaults = parse(minimal, {"time.end=30"}).output;
  CHECK(defaults.every == 0.03);
  CHECK(defaults.snapshot_every == 1.5);
  const Configuration rounded = parse(minimal, {"output.every=0.024"});
  CHECK(rounded.output.every == 0.02);
  CHECK_THAT(all_of(rounded.warnings), ContainsSubstring("0.02 is used instead"));
}

TEST_CASE("Overrides reach into tables and take bare words") {
  const std::string text =
      minimal + "thermal_speed = 2\nperturbation = { amplitude = 0.1, mode = 2 }\nadapt = true\n";
  const Problem problem =
      parse(text, {"formulation=sqrt", "space.length = 4*pi", "species.Electrons.perturbation.amplitude=.5",
                   "species.electrons.temperature=36", "species.electrons.mass=4", "field.external=min(x, t)",
                   "species.electrons.collisions={rate=2}", "species.electrons.adapt=false", "time.end=5",
                   "time.end=2", "species.ions.charge=1", "species.ions.mass=1836"})
          .problem;
  const Species& electrons = problem.species.at(0);
  CHECK(problem.formulation == Formulation::sqrt);
  CHECK(problem.space.length == 4 * std::acos(-1.0));
  CHECK(problem.time.end == 2);
  CHECK(problem.external_field.text == "min(x, t)");
  CHECK((electrons.perturbation.amplitude == 0.5 && electrons.perturbation.mode == 2));
  CHECK(electrons.thermal_speed == 3);
  CHECK((electrons.collisions->rate == 2 && electrons.collisions->power == 6 && !electrons.adapt));
  CHECK(problem.species.at(1).mass == 1836);
}

TEST_CASE("Doubtful input is accepted with a warning") {
  const auto warnings = [](const Overrides& overrides) { return all_of(parse(minimal, overrides).warnings); };
  CHECK(warnings({}).empty());
  CHECK(warnings({"species.ions={charge=2, density=0.5}"}).empty());
  CHECK_THAT(warnings({"species.ions={charge=1, density=0.9}"}), ContainsSubstring("net charge density of -0.1"));
  CHECK_THAT(warnings({"time.end=1.005"}), ContainsSubstring("shortened to 0.005"));
  CHECK_THAT(warnings({"species.electrons.perturbation={amplitude=0.1, mode=30}"}),
             ContainsSubstring("aliased to mode 2"));
  CHECK_THAT(warnings({"species.electrons.perturbation={amplitude=0.1, mode=8}"}),
             ContainsSubstring("36% too small"));
  CHECK_THAT(warnings({"conservation.exact=true"}), ContainsSubstring("without collisions"));
}

TEST_CASE("A stored configuration is read without its initial file") {
  ReadOptions options;
  options.start_time = 3;
  const Configuration stored =
      parse_configuration(minimal, "run", {"initial.file=/gone.h5", "time.end=4"}, options);
  CHECK(stored.problem.initial->time == 3);
  CHECK(timeline(stored.problem).steps() == 100);
  CHECK_FALSE(parse_configuration(minimal, "run", {}, options).problem.initial);
  CHECK_THAT(refusal(minimal, {"initial.file=/gone.h5"}), ContainsSubstring("initial.file: "));
}

TEST_CASE("A stored configuration can be read whatever its size, and whatever its path's encoding") {
  std::string text = minimal + "distribution = '1'\n";
  for (int i = 0; text.size() + 60 < limits::file_bytes; ++i) {
    const std::size_t length = std::min<std::size_t>(8000, limits::file_bytes - text.size() - 40);
    text += "[species.s" + std::to_string(i) + "]\ndistribution = '1" + std::string(length, ' ') + "+1'\n";
  }
  const std::string stored = to_toml(parse(text));
  REQUIRE(stored.size() > limits::file_bytes);
  CHECK(to_toml(parse_configuration(stored, "run", {}, {{}, 0.0})) == stored);

  Configuration configuration = parse(minimal);
  configuration.initial_file = "/donn\xe9s/\\udce9\t/first.h5";
  CHECK(parse_configuration(to_toml(configuration), "run", {}, {{}, 0.0}).initial_file ==
        configuration.initial_file);
}

TEST_CASE("A distribution given as code is never mistaken for a Maxwellian") {
  ReadOptions options;
  options.distributions["electrons"].evaluate = [](const double*, const double*, double*, std::size_t) {};
  const std::string text = to_toml(parse_configuration(minimal, "dict", {}, options));
  CHECK_THAT(refusal(text), ContainsSubstring("given as code"));
  CHECK(parse_configuration(text, "run", {}, options).problem.species[0].distribution);
  CHECK(parse_configuration(text, "run", {}, {{}, 0.0}).problem.initial);
}

TEST_CASE("Every example reads cleanly, round-trips, and takes the common overrides") {
  REQUIRE(examples().size() >= 6);
  for (const Example& shipped : examples()) {
    INFO(shipped.name);
    CHECK_FALSE(shipped.description().empty());
    const Configuration configuration = parse(std::string(shipped.text));
    CHECK(all_of(configuration.warnings).empty());
    const std::string resolved = to_toml(configuration);
    CHECK(to_toml(parse(resolved)) == resolved);
    const Field& field = configuration.problem.field;
    const bool can_split = field.model == FieldModel::poisson && !is_set(field.external_magnetic) &&
                           !configuration.problem.space.walls[0];
    for (const std::string change :
         {"formulation=sqrt", "time.integrator=split4", "time.integrator=rk3", "time.step=0.07"}) {
      if (change == "time.integrator=split4" && !can_split) continue;
      const bool tunes_solver = configuration.problem.solver.preconditioner == Preconditioner::plasma;
      if (change.rfind("time.integrator", 0) == 0 && tunes_solver) continue;
      const Species& first = configuration.problem.species[0];
      if (change == "formulation=sqrt" && (first.dougherty || first.truncation == Truncation::total)) continue;
      CHECK(refusal(std::string(shipped.text), {change}) == "(accepted)");
      CHECK(refusal(resolved, {change}) == "(accepted)");
    }
  }
  CHECK_THAT(refusal_of([] { example("twostream"); }), ContainsSubstring("did you mean \"two_stream\""));
}
