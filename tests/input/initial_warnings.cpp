// Input that the grid, the step or the basis would get wrong without anyone's noticing.
#include <fmt/core.h>

#include "input/support.hpp"
#include "inspection/measures.hpp"
#include "vlaskew/examples.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

const Overrides box = {"space={length=4*pi, points=16, order=8}", "time={step=0.1, end=30}"};

Configuration in_box(Overrides overrides) {
  overrides.insert(overrides.begin(), box.begin(), box.end());
  return parse(minimal, overrides);
}

std::string initial_warnings_of(const Overrides& overrides) {
  const Configuration configuration = in_box(overrides);
  return all_of(configuration.warnings) + all_of(initial_state(configuration.problem).warnings);
}

std::string given(const std::string& f) { return "species.electrons.distribution=" + f; }

/// The integral of xi^power f, averaged over the box.
double mean_moment(const InitialState& state, int power) {
  return input::mean_of(input::local_moment(state.snapshot.species[0], state.snapshot.formulation, 0, power));
}

}  // namespace

TEST_CASE("A ripple that the grid distorts or aliases draws a warning, wherever it is written") {
  const std::string coarse = "space={length=20*pi, points=32, order=2}";
  const std::string landau = given("(1 + 1e-4*cos(0.5*x)) * exp(-v^2/2)");
  CHECK_THAT(initial_warnings_of({coarse, landau}),
             ContainsSubstring("distribution is poorly resolved along x") &&
                 ContainsSubstring("15% too small. Raise space.points or space.order"));
  CHECK(initial_warnings_of({coarse, landau, "space.order=8"}).empty());
  // On the grid, each of these is a constant.
  for (const char* order : {"space.order=4", "space.order=spectral"}) {
    for (const std::string& setting :
         {given("exp(-(v - 0.01*sin(8*x))^2)"), std::string("species.electrons.density=1 + 1e-6*cos(16*x)"),
          std::string("field.external=sin(8*x)*t")}) {
      CHECK_THAT(initial_warnings_of({order, setting}), ContainsSubstring("aliases"));
    }
  }
  CHECK_THAT(all_of(initial_state(parse(planar + "drift = '0.1*sin(3*y)'").problem).warnings),
             ContainsSubstring("drift is poorly resolved along y"));
  CHECK_THAT(initial_warnings_of({"species.electrons.noise=true"}),
             ContainsSubstring("noise.modes = 8 is not resolved"));
}

TEST_CASE("Code is asked only for the grid's points, and judged by those") {
  Problem problem = in_box({"space.order=2"}).problem;
  int off_grid = 0;
  const auto warnings = [&](int mode) {
    problem.species[0].distribution.evaluate = [&](const double* x, const double* v, double* f, std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) {
        const double j = x[i] / problem.space.length * problem.space.points;
        off_grid += std::abs(j - std::round(j)) > 1e-12 || j > problem.space.points - 0.5;
        f[i] = (1 + 0.01 * std::cos(mode * x[i] / 2)) * std::exp(-v[i] * v[i]);
      }
    };
    return all_of(initial_state(problem).warnings);
  };
  CHECK_THAT(warnings(2), ContainsSubstring("10% too small"));
  problem.space.points = 65;
  CHECK(warnings(2).empty());
  CHECK(off_grid == 0);
}

TEST_CASE("A drive or profile that does not fit the box draws a warning") {
  CHECK_THAT(
      initial_warnings_of({"field.external=1e-4*sin(0.3*x - 1.16*t)"}),
      ContainsSubstring("field.external does not fit the periodic box") && ContainsSubstring("space.length"));
  CHECK_THAT(initial_warnings_of({"field.external=sin(0.3*x)*exp(-(t-20)^2/0.1)"}),
             ContainsSubstring("does not fit"));
  CHECK_THAT(initial_warnings_of({"species.electrons.density=1 + x/100"}),
             ContainsSubstring("density does not fit"));
  CHECK(initial_warnings_of({"field.external=1e-4*sin(0.3*x - 1.16*t)", "space.length=20.944"}).empty());
  CHECK(initial_warnings_of({"field.external=exp(-(x - Lx/2)^2/4)*sin(t)"}).empty());
}

TEST_CASE("A pulse shorter than the step draws a warning, with a step that cures it") {
  for (const std::string pulse : {"exp(-((t-1)/0.01)^2)", "exp(-((t-17.33)/1e-6)^2)", "(2.01 < t < 2.03)",
                                  "exp(-t/0.001)", "(abs(t - 9.02) < 0.001)", "sin(60*t)"}) {
    INFO(pulse);
    const std::string drive = "field.external=cos(x/2)*" + pulse, advice = "Lower time.step to ";
    const std::string warning = initial_warnings_of({drive});
    REQUIRE_THAT(warning,
                 ContainsSubstring("field.external changes faster than the step") && ContainsSubstring(advice));
    const double step = std::stod(warning.substr(warning.find(advice) + advice.size()));
    CHECK_THAT(initial_warnings_of({drive, fmt::format("time.step={}", step)}), !ContainsSubstring("faster than"));
  }
  for (const std::string sound :
       {"exp(-((t-3)/0.3)^2)", "(t < 5.03)", "(1.02 < t < 4)", "sin(3*t)", "tanh((t - 9)/2)"}) {
    CHECK(initial_warnings_of({"field.external=cos(x/2)*" + sound}).empty());
  }
}

TEST_CASE("A heavy species left at the electrons' defaults draws a warning") {
  CHECK_THAT(initial_warnings_of({"species.ions={charge=1, mass=1836}"}),
             ContainsSubstring("1836 times their temperature; set species.ions.temperature"));
  CHECK_THAT(all_of(parse(minimal + "[species.ions]\nmass = 1836\ntemperature = 1").warnings),
             ContainsSubstring("set species.ions.charge"));
  CHECK(initial_warnings_of({"species.ions={charge=1, mass=1836, thermal_speed=1}"}).empty());
  CHECK(initial_warnings_of({"species.positrons={charge=1, mass=1}"}).empty());
}

TEST_CASE("A narrow beam keeps its particles and momentum, and draws a warning") {
  const auto [width, as_code] = GENERATE(std::pair(0.002, false), std::pair(1e-7, false), std::pair(0.002, true));
  Problem problem =
      in_box({given(fmt::format("(0.99*exp(-v^2/2) + 0.01/{0}*exp(-(v-5)^2/(2*{0}^2))) / sqrt(2*pi)", width))})
          .problem;
  const Function f = problem.species[0].distribution;
  if (as_code)
    problem.species[0].distribution = {"", {}, [&](const Places& at, double* out) { f.sample(at, out); }};
  const InitialState state = initial_state(problem);
  CHECK(mean_moment(state, 0) == Approx(1).epsilon(1e-9));
  CHECK(state.snapshot.species[0].shift == Approx(0.05).epsilon(1e-7));
  CHECK(std::abs(mean_moment(state, 1)) < 1e-9);
  CHECK_THAT(all_of(state.warnings),
             ContainsSubstring("beam near v = 5 ") && ContainsSubstring("species of its own"));
}

TEST_CASE("A distribution may be as cold as motionless ions") {
  const InitialState state = initial_state(in_box({given("exp(-(v/1e-15)^2/2)/sqrt(2*pi)/1e-15")}).problem);
  CHECK(state.snapshot.species[0].scale / 1e-15 == Approx(1).epsilon(1e-12));
  CHECK((mean_moment(state, 0) == Approx(1).epsilon(1e-12) && state.warnings.empty()));
}

TEST_CASE("Heavy tails and sharp edges get their density and their true error") {
  const std::string formulation = GENERATE("sw", "sqrt");
  const auto [f, cause] =
      GENERATE(std::pair("1/(pi*(1 + v^2))", "heavy tails"), std::pair("(abs(v) < 1)/2", "jumps at v = "),
               std::pair("(1 + v^2/3)^-3*8/(3*pi*sqrt(3))", "heavy tails"));
  const Problem problem = in_box({given(f), "space.points=3", "formulation=" + formulation}).problem;
  const InitialState state = initial_state(problem);
  CHECK(mean_moment(state, 0) == Approx(1).epsilon(1e-8));
  CHECK(state.snapshot.species[0].shift == 0);
  CHECK_THAT(all_of(state.warnings), ContainsSubstring(cause) && ContainsSubstring("species.electrons.modes"));
  if (formulation == "sqrt") return;
  std::vector<double> v, exact(100000);
  for (int i = -50000; i < 50000; ++i) v.push_back((i + 0.5) * 1e-3 * (cause[0] == 'j' ? 1 : 4));
  problem.species[0].distribution.evaluate(v.data(), v.data(), exact.data(), v.size());
  const std::vector<double> series = distribution(state.snapshot, v);
  double norm = 0, error = 0;
  for (std::size_t i = 0; i < v.size(); ++i) {
    norm += exact[i] * exact[i];
    error += (series[i] - exact[i]) * (series[i] - exact[i]);
  }
  CHECK(state.projection_error[0] == Approx(std::sqrt(error / norm)).epsilon(1e-3));
}

TEST_CASE("A Lorentzian's basis fits its core, and a waterbag keeps its temperature") {
  CHECK(initial_state(in_box({given("1/(1 + ((v - 2)/3)^2)")}).problem).snapshot.species[0].scale == Approx(3));
  const InitialState bag = initial_state(in_box({given("(-1 < v < 1)/2")}).problem);
  CHECK(mean_moment(bag, 2) * std::pow(bag.snapshot.species[0].scale, 2) == Approx(1.0 / 3).epsilon(1e-12));
}

TEST_CASE("A waterbag oscillates at its exact frequency, undamped") {
  const Problem problem =
      in_box({given("(1 + 1e-4*cos(x/2))*(abs(v) < 1)/2"), "time={step=0.1, end=50, integrator=split4}"}).problem;
  Simulation simulation(problem);
  const double start = simulation.diagnostics().field_energy;
  // Of the pole at omega^2 = 1 + k^2. The rest of the ripple mixes away as 1 / t^2.
  const double frequency = std::sqrt(1.25), residue = std::atanh(0.5 / frequency) / (0.5 * frequency);
  double error = 0;
  while (!simulation.finished()) {
    simulation.advance(5);
    if (simulation.time() < 20) continue;
    const double exact = std::pow(residue * std::cos(frequency * simulation.time()), 2);
    error = std::max(error, std::abs(simulation.diagnostics().field_energy / start - exact));
  }
  CHECK(error < 0.03);
}

TEST_CASE("A steep but smooth distribution is told the scale that suits it") {
  const std::string f = given("tanh((v + 1)/0.15) - tanh((v - 1)/0.15)"), advice = "species.electrons.scale to ";
  const InitialState poor = initial_state(in_box({"species.electrons.scale=1", f}).problem);
  const std::string warning = all_of(poor.warnings);
  REQUIRE_THAT(warning, ContainsSubstring(advice));
  const double scale = std::stod(warning.substr(warning.find(advice) + advice.size()));
  const InitialState better = initial_state(in_box({fmt::format("species.electrons.scale={}", scale), f}).problem);
  CHECK(better.projection_error[0] < poor.projection_error[0] / 10);
}

TEST_CASE("No example's initial state draws a warning") {
  for (const Example& shipped : examples()) {
    INFO(shipped.name);
    // Reconnection's sheets vary along x only by their seed, and its whole state takes a minute to project.
    const Overrides fewer = shipped.name == "reconnection" ? Overrides{"space.points=[6, 128]"} : Overrides{};
    CHECK_THAT(all_of(initial_state(parse(std::string(shipped.text), fewer).problem).warnings),
               !ContainsSubstring("\n"));
  }
}
