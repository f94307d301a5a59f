// The keys of more axes, magnetic fields and Maxwell's equations.
#include "input/support.hpp"
#include "vlaskew/axes.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

std::string key_refused(const Problem& problem) {
  try {
    validate(problem);
  } catch (const InputError& error) {
    return error.key();
  }
  return "(accepted)";
}

}  // namespace

TEST_CASE("Every key of more axes reaches its field and survives being written") {
  const Configuration first = parse(R"toml(constants = { k = 0.5 }
space = { length = ["2*pi/k", 9], points = [16, 11], order = "spectral" }
velocity.dimensions = 3
time = { step = 0.1, end = 30 }
solver = { restart = 4, history = 2 }
output.fields_every = 0.5
[species.a]
mass = 4
modes = [9, 5, 3]
density = "1 + 0.1*cos(k*x)"
drift = [0.5, "y/Ly", -1]
temperature = [16, 4, "36 + y"]
shift = 0.25
scale = 3
perturbation = [{ amplitude = 0.1, mode = [0, -2], phase = 1 }, { amplitude = 0.2, mode = 3 }]
noise = { amplitude = 1e-3, seed = 7, modes = [4, 0] }
[species.b]
modes = 4
distribution = "x + 10*y + 100*v + 1000*vy + 10000*vz"
[field]
model = "maxwell"
light_speed = 10
external = [0, "t", 0]
external_magnetic = [0, "0*1", 2]
external_current = ["x*t", 0, 0]
initial_electric = [0, 0, "y"]
initial_magnetic = [0, "Lx", 0]
)toml");
  CHECK(to_toml(parse(to_toml(first))) == to_toml(first));
  for (const Configuration& configuration : {first, parse(to_toml(first))}) {
    const Problem& problem = configuration.problem;
    const auto value = [](const Function& function) {
      const double one = 1, two = 2, three = 3, four = 4, five = 5;
      double result = 0;
      function.sample({1, {&one, &two}, {&three, &four, &five}, 7}, &result);
      return result;
    };
    const Space& space = problem.space;
    CHECK((space.length == 4 * std::acos(-1.0) && space.points == 16 && space.order == spectral_order));
    CHECK((space.transverse.at(0).length == 9 && space.transverse.at(0).points == 11));
    CHECK((problem.solver.restart == 4 && problem.solver.history == 2 && configuration.output.fields_every == 0.5));
    const Species& a = problem.species.at(0);
    const std::vector<VelocityAxis> axes = axes_of(a);
    CHECK((axes.at(0).modes == 9 && axes.at(1).modes == 5 && axes.at(2).modes == 3));
    CHECK(value(a.profiles.density) == 1 + 0.1 * std::cos(0.5));
    CHECK((axes[0].drift == 0.5 && value(a.profiles.drift[1]) == 2.0 / 9 && axes[2].drift == -1));
    CHECK((axes[0].thermal_speed == 2 && axes[1].thermal_speed == 1));
    CHECK(value(a.profiles.thermal_speed[2]) == std::sqrt(38.0 / 4));
    CHECK((axes[0].shift == 0.25 && !axes[1].shift && axes[0].scale == 3.0 && axes[2].scale == 3.0));
    CHECK((a.perturbation.mode == 0 && a.perturbation.transverse[0] == -2 && a.perturbation.phase == 1));
    CHECK((a.more_perturbations.at(0).mode == 3 && a.more_perturbations.at(0).transverse[0] == 0));
    CHECK((a.noise->amplitude == 1e-3 && a.noise->seed == 7 && a.noise->modes[0] == 4 && a.noise->modes[1] == 0));
    CHECK((mode_count(problem.species.at(1)) == 64 && value(problem.species[1].distribution) == 54321));
    const Field& field = problem.field;
    CHECK((field.model == FieldModel::maxwell && field.light_speed == 10));
    CHECK((!problem.external_field && value(field.external_transverse[0]) == 7 && !field.external_transverse[1]));
    CHECK((!field.external_magnetic[1] && value(field.external_magnetic[2]) == 2));
    CHECK((field.external_magnetic[2].steady && !field.external_transverse[0].steady));
    CHECK((value(field.external_current[0]) == 7 && value(field.initial_electric[2]) == 2));
    CHECK(value(field.initial_magnetic[1]) == space.length);
  }
}

TEST_CASE("A 1D1V problem is written as the first release wrote it") {
  CHECK(to_toml(parse(minimal + "scale = 0.5\n[field]\nexternal = 0")) == R"(formulation = "sw"

[space]
length = 6.283185307179586
points = 32
order = 2

[time]
step = 0.01
end = 1
integrator = "midpoint"

[solver]
tolerance = 1e-13
preconditioner = "auto"

[species.electrons]
charge = -1
mass = 1
density = 1
drift = 0
thermal_speed = 1
perturbation = { amplitude = 0, mode = 1 }
modes = 101
scale = 0.5

[field]
external = "0"

[conservation]
exact = false

[output]
every = 0.01
snapshot_every = 0.05
checkpoint_seconds = 300
)");
}

TEST_CASE("There are about 100 maps, each on a row") {
  CHECK(parse(planar, {"time.end=300"}).output.fields_every == 3);
  CHECK(parse(planar).output.fields_every == 0.1);
  CHECK(parse(minimal).output.fields_every == 0);
}

TEST_CASE("Overrides reach lists and their entries") {
  const std::string text = planar + "temperature = 4\nperturbation = { amplitude = 0.1 }\n";
  const std::vector<std::pair<Overrides, std::pair<std::string, std::string>>> cases = {
      {{"space.points=[8,12]"}, {"[8, 6]", "[8, 12]"}},
      {{"space.points[1]=12"}, {"[8, 6]", "[8, 12]"}},
      {{"space.points.1=12"}, {"[8, 6]", "[8, 12]"}},
      {{"space.points.Y=12"}, {"[8, 6]", "[8, 12]"}},
      {{"space.points=12", "space.points.x=8"}, {"[8, 6]", "[8, 12]"}},
      {{"space.length=[2*pi, max(1,7)]"}, {"\"4*pi\"", "7"}},
      {{"species.electrons.temperature.y=9"}, {"temperature = 4", "temperature = [4, 9]"}},
      {{"species.electrons.drift[1]=2"}, {"charge = -1", "drift = [0, 2]"}},
      {{"species.electrons.perturbation[0].mode=[1,-1]"}, {"0.1 }", "0.1, mode = [1, -1] }"}},
      {{"species.electrons.perturbation.mode.y=2"}, {"0.1 }", "0.1, mode = [1, 2] }"}},
      {{"species.electrons.perturbation=[{phase=1}]", "species.electrons.perturbation.amplitude=0.1"},
       {"0.1 }", "0.1, phase = 1 }"}},
      {{"species.electrons.perturbation[1]={amplitude=0.2}"},
       {"{ amplitude = 0.1 }", "[{ amplitude = 0.1 }, { amplitude = 0.2 }]"}},
      {{"field.external_magnetic.z=2"}, {"[space]", "field.external_magnetic = [0, 0, 2]\n[space]"}}};
  for (const auto& [overrides, change] : cases) {
    INFO(overrides.back());
    CHECK(to_toml(parse(text, overrides)) == to_toml(parse(replaced(text, change.first, change.second))));
  }
}

TEST_CASE("Lists and fields that do not fit are refused by key") {
  const std::string maxwell = "field={model=maxwell, light_speed=10}";
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{"space.points=[8,8,8]"}, "space.points: needs 2 entries, one for each space axis"},
      {{"space.points=[8]"}, "this list has 1"},
      {{"space.points=8,8"}, "A list goes in square brackets"},
      {{"space.points='[8, 8]'"}, "outside any quotes"},
      {{"space.points[3]=8"}, "there is no such entry"},
      {{"space.length=[1,2,3,4]"}, "space.length: needs 1 to 3 entries"},
      {{"space.length=[1,5, 2,5]"}, "write a decimal point"},
      {{"space.length[1]=-1"}, "space.length: must be positive"},
      {{"space.points.y=8.5"}, "space.points[1]: must be a whole number"},
      {{"space.points=4097"}, "at most 4096 points on an axis"},
      {{"space.length=[1,1,1]", "space.points=4096", "species.electrons.modes=3"}, "limit is 2147483648"},
      {{"species.electrons.modes=16384"}, "limit is 16777216"},
      {{"velocity.dimensions=1"}, "velocity.dimensions: must be from 2 to 3, not 1"},
      {{"velocity.dimensions=3"}, "species.electrons.modes: needs 3 entries"},
      {{"species.ions={charge=1, mass=9}"}, "species.ions.modes: is required with more than one velocity axis"},
      {{"species.electrons.charge.x=1"}, "is a single value"},
      {{"species.electrons.drift.z=1"}, "there is no such entry"},
      {{"species.electrons.drift=z"}, "unknown name \"z\""},
      {{"species.electrons.density=t"}, "unknown name \"t\""},
      {{"species.electrons.distribution=vz"}, "unknown name \"vz\""},
      {{"species.electrons={distribution=vy, density=x}"}, "density: has no effect beside a distribution"},
      {{"species.electrons.perturbation.mode=[0,0]"}, "must not be 0 along every axis"},
      {{"species.electrons.perturbation=[{}, {amplitude=2}]"}, "perturbation[1].amplitude: must be from -1 to 1"},
      {{"species.electrons.perturbation=[{}, {}]", "species.electrons.perturbation.phase=1"}, "say which"},
      {{"species.electrons.perturbation=[{fase=1}]"}, "unknown key"},
      {{"species.electrons.noise.modes=4000"}, "the limit is 1048576"},
      {{"species.electrons={modes=7, adapt=true}"}, "at least 8 modes on one axis"},
      {{"species.electrons.modes=[9,4]", "time.integrator=split4"}, "odd number of modes on every axis"},
      {{"space.order=fourier"}, "space.order: \"fourier\" is for 1D1V"},
      {{"field.external=[0,0,1]"}, "field.external: E_z cannot act"},
      {{"field.external=[0,1]"}, "needs 3 entries"},
      {{"field.external_magnetic=[1,0,0]"}, "field.external_magnetic: B_x cannot act"},
      {{"field.external_magnetic=1"}, "needs a list of 3 entries"},
      {{"field.external_magnetic=[0,0,1]", "time.integrator=split2"}, "a magnetic field; use rk4, or midpoint"},
      {{maxwell, "time.integrator=split4"}, "Maxwell's equations; use rk4, or midpoint"},
      {{maxwell, "field.initial_magnetic=[0,0,t]"}, "unknown name \"t\""},
      {{maxwell, "field.external_current=[0,0,1]"}, "J_z cannot act"},
      {{"field.model=maxwell"}, "field.light_speed: is required"},
      {{"field.light_speed=3"}, "field.light_speed: has no effect with Poisson's"},
      {{"field.initial_electric=[0,x,0]"}, "field.initial_electric: has no effect with Poisson's"},
      {{"solver.restart=13"}, "solver.restart: must be from 2 to 12"},
      {{"solver.history=2", "time.integrator=rk4"}, "solver.history: has no effect"}};
  for (const auto& [overrides, message] : cases) CHECK_THAT(refusal(planar, overrides), ContainsSubstring(message));
  CHECK_THAT(refusal(minimal, {"output.fields_every=1"}), ContainsSubstring("has no effect with one space axis"));
  CHECK_THAT(refusal(minimal, {"field.external_magnetic=[0,0,1]"}), ContainsSubstring("velocity.dimensions = 2"));
  CHECK(refusal(planar, {"species.electrons={modes=[3,9], adapt=true, collisions=true}"}) == "(accepted)");
}

TEST_CASE("A problem built in code is held to the same rules") {
  const auto key_after = [](void (*change)(Problem&)) {
    Problem problem = parse(planar).problem;
    change(problem);
    return key_refused(problem);
  };
  CHECK(key_after([](Problem&) {}) == "(accepted)");
  CHECK(key_after([](Problem& p) { p.species[0].transverse.clear(); }) == "velocity.dimensions");
  CHECK(key_after([](Problem& p) { p.space.transverse.resize(3, {1, 8}); }) == "space.length");
  CHECK(key_after([](Problem& p) { p.species.emplace_back().name = "b"; }) == "species.b.modes");
  CHECK(key_after([](Problem& p) { p.species[0].perturbation.transverse[1] = 1; }) ==
        "species.electrons.perturbation.mode");
  CHECK(key_after([](Problem& p) { p.species[0].profiles.drift[2] = parse_function("x", "t"); }) ==
        "species.electrons.drift");
  CHECK(key_after([](Problem& p) { p.field.model = FieldModel::maxwell; }) == "field.light_speed");
  const auto start = [](const Overrides& overrides) {
    return initial_state(parse(planar, overrides).problem).snapshot;
  };
  const auto key_from = [](const Snapshot& state) {
    Problem problem = parse(planar).problem;
    problem.initial = state;
    return key_refused(problem);
  };
  CHECK(key_from(start({})) == "(accepted)");
  CHECK(key_from(start({"space.points=[6,8]"})) == "space.points");
  CHECK(key_from(start({"species.electrons.modes=[5,9]"})) == "species.electrons.modes");
  CHECK(key_from(start({"velocity.dimensions=3", "species.electrons.modes=3"})) == "velocity.dimensions");
  CHECK(key_from(start({"field={model=maxwell, light_speed=10}"})) == "field.model");
}
