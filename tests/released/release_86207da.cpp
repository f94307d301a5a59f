// A user's program for the release 86207da, which solves 1D1V Vlasov-Poisson. It includes every public header.
#include <vlaskew/advice.hpp>
#include <vlaskew/configuration.hpp>
#include <vlaskew/diagnostics.hpp>
#include <vlaskew/errors.hpp>
#include <vlaskew/examples.hpp>
#include <vlaskew/limits.hpp>
#include <vlaskew/output.hpp>
#include <vlaskew/problem.hpp>
#include <vlaskew/run.hpp>
#include <vlaskew/runtime.hpp>
#include <vlaskew/scan.hpp>
#include <vlaskew/simulation.hpp>
#include <vlaskew/snapshot.hpp>
#include <vlaskew/theory.hpp>
#include <vlaskew/verify.hpp>

#include "expect.hpp"

namespace {

using namespace vlaskew;
using namespace released;
using Texts = std::vector<std::string>;

// The Langmuir wave at k = 0.5.
constexpr double frequency = 1.4156618886, growth_rate = -0.1533594669;

const char* const landau_text = R"(
[space]
length = "4*pi"
points = 16
order = 8
[time]
step = 0.1
end = 1
integrator = "split4"
[species.electrons]
modes = 31
perturbation = { amplitude = 0.01 }
[output]
every = 0.2
snapshot_every = 0.5
)";

Problem landau() {
  const Species electrons{"electrons", -1, 1, 1, 0, 1, 101, Perturbation{1e-4, 1}, Function{}, 0.0, 1.0, {}, {}};
  return {Formulation::sw,
          Space{4 * pi, 16, 8},
          Time{0.25, 20, Integrator::split4},
          Solver{1e-13, Preconditioner::automatic},
          {electrons},
          Function{},
          false,
          std::nullopt};
}

void landau_damping(const std::string& /*folder*/) {
  const Problem problem = landau();
  validate(problem);
  require_memory(problem, 2);
  EXPECT(memory_estimate(problem) > 16 * 101 * sizeof(double) && memory_estimate(problem) < available_memory());
  const Timeline steps = timeline(problem);
  EXPECT(steps.start == 0 && steps.whole_steps == 80 && steps.last_step == 0 && steps.steps() == 80);

  const Wave wave = least_damped_wave(problem);
  EXPECT(near(wave.wavenumber, 0.5, 1e-14) && perturbed_mode(problem) == 1);
  EXPECT(near(wave.frequency, frequency, 1e-9) && near(wave.growth_rate, growth_rate, 1e-9));

  Simulation simulation(problem, Execution{Shape::automatic, 1, 0});
  const Diagnostics first = simulation.diagnostics();
  EXPECT(near(first.field_energy, 4e-8 * pi, 1e-12) && near(first.kinetic_energy, 2 * pi, 1e-10));
  EXPECT(near(first.species[0].density[0], 1.0001, 1e-12) && near(first.species[0].temperature[0], 1, 1e-10));
  std::vector<double> times;
  std::vector<std::complex<double>> field_mode;
  for (; !simulation.finished(); simulation.advance()) {
    const Diagnostics row = simulation.diagnostics();
    times.push_back(row.time);
    field_mode.emplace_back();
    for (int j = 0; j < 16; ++j) field_mode.back() += row.electric_field[j] / 8 * std::polar(1.0, -pi * j / 8);
  }
  simulation.wait();
  const Fit fit = fit_linear_phase(times, field_mode).value();
  EXPECT(near(fit.frequency, frequency, 2e-3) && near(fit.growth_rate, growth_rate, 2e-3));
  const Diagnostics last = simulation.diagnostics();
  EXPECT(simulation.steps_taken() == 80 && near(simulation.time(), 20, 1e-12));
  EXPECT(near(last.species[0].particles, 4 * pi, 1e-11) && near(last.total_energy, first.total_energy, 1e-9));
}

void functions_as_code(const std::string& /*folder*/) {
  Problem problem = landau();
  problem.time = {0.05, 0.5, Integrator::midpoint};
  problem.species = {{"beam", -1, 2, 1, 0, 1, 21, {}, {}, {}, {}, Collisions{5, 6}, Adaptation{0.01}}};
  problem.species[0].distribution = {"", [](const double*, const double* v, double* f, std::size_t count) {
                                       for (std::size_t i = 0; i < count; ++i)
                                         f[i] = std::exp(-(v[i] - 1) * (v[i] - 1) / 2) / std::sqrt(2 * pi);
                                     }};
  problem.external_field = parse_function("0.4 * t", "t");
  problem.exact_conservation = true;
  const double x = 0, t = 2;
  double field = 0;
  problem.external_field.evaluate(&x, &t, &field, 1);
  EXPECT(problem.external_field && field == 0.8);

  const InitialState start = initial_state(problem);
  const Texts& warnings = start.warnings;
  EXPECT(warnings.empty() && start.projection_error.at(0) < 1e-6 && near(start.snapshot.species[0].shift, 1, 1e-8));
  require_stable_step(problem, start.snapshot);

  Simulation simulation(problem);
  simulation.advance(10);
  const Diagnostics row = simulation.diagnostics();
  EXPECT(near(row.external_impulse, -0.05 * 4 * pi, 1e-6) && near(row.momentum, 1.95 * 4 * pi, 1e-6));
  EXPECT(row.species[0].shift < 0.995 && near(row.species[0].mean_velocity[3], 0.975, 1e-6));
  EXPECT(row.newton_iterations > 0);
}

void states(const std::string& /*folder*/) {
  // The square root of a Maxwellian is the first function of its basis.
  std::vector<double> coefficients(9 * 5);
  for (int j = 0; j < 5; ++j) coefficients[j] = std::pow(2.0, -0.25);
  const Snapshot state{2, Formulation::sqrt, 10, 5, {Expansion{"electrons", 9, 0, std::sqrt(2.0), coefficients}}};
  const double expected = std::exp(-0.5) / std::sqrt(2 * pi);
  EXPECT(near(distribution(state, {0, 1}).at(1), expected, 1e-14));
  const Snapshot converted = convert_to_sw(state);
  EXPECT(converted.species[0].modes == 17 && near(distribution(converted, {1}).at(4), expected, 1e-13));

  Problem problem = landau();
  problem.formulation = Formulation::sqrt;
  problem.space = {10, 5, fourier_order};
  problem.time = {0.01, 3, Integrator::rk3};
  problem.species[0].modes = 9;
  problem.initial = state;
  Simulation started(problem);
  EXPECT(started.time() == 2 && near(started.diagnostics().species[0].particles, 10, 1e-12));
  Snapshot doubled = started.snapshot();
  for (double& value : doubled.species[0].coefficients) value *= 2;
  started.set_state(doubled);
  EXPECT(near(started.diagnostics().species[0].particles, 40, 1e-12));

  Simulation first(landau()), second(landau());
  first.advance(3);
  const std::map<std::string, std::vector<double>> saved = first.checkpoint();
  second.restore(saved);
  const std::vector<std::exception_ptr> errors = advance_together({&first, &second}, 2);
  EXPECT(!errors.at(0) && !errors.at(1) && second.steps_taken() == 5 && second.problem().space.points == 16);
  EXPECT(first.snapshot().species[0].coefficients == second.snapshot().species[0].coefficients);
}

void errors_and_warnings(const std::string& folder) {
  Texts keys;
  Problem problem = landau();
  problem.species[0].modes = limits::min_modes - 1;
  try {
    validate(problem);
  } catch (const InputError& error) {
    keys.push_back(error.key());
  }
  try {
    parse_configuration(landau_text, "landau.toml", {"species.electrons.mass=-1"});
  } catch (const InputError& error) {
    const std::string& key = error.key();
    keys.push_back(key);
    EXPECT(contains(error.what(), key));
  }
  try {
    read_configuration(folder + "/missing.toml");
  } catch (const Error& error) {
    keys.emplace_back(contains(error.what(), "missing.toml") ? "file" : "");
  }
  EXPECT(keys == Texts{"species.electrons.modes", "species.electrons.mass", "file"});
  const InputError own("mine.toml:3", InputError("time.step", "is too long"));
  EXPECT(own.key() == "time.step" && own.what() == std::string("mine.toml:3: time.step: is too long"));
  const std::runtime_error& failure = RunError("stopped");
  EXPECT(failure.what() == std::string("stopped"));

  Configuration coarse = parse_configuration(landau_text, "landau.toml", {"space.points=4", "space.order=2"});
  std::vector<std::string>& warnings = coarse.warnings;
  EXPECT(!warnings.empty() && warnings.front().find("space.points") != std::string::npos);
  const Advice advice = advise(coarse);
  const Texts &notes = advice.notes, &more_warnings = advice.warnings;
  EXPECT(!notes.empty() && more_warnings.empty());
  const auto [bound_notes, bound_warnings] = advise(coarse);
  auto [snapshot, errors, start_warnings] = initial_state(landau());
  EXPECT(bound_notes == notes && bound_warnings.empty() && errors.size() == snapshot.species.size());
  EXPECT(start_warnings.empty());

  problem = landau();
  problem.species[0].modes = 5;
  problem.species[0].scale = 2;
  Simulation simulation(problem);
  const std::vector<std::string> notices = simulation.take_notices();
  EXPECT(!notices.empty() && contains(notices.front(), "electrons") && simulation.take_notices().empty());
}

void configurations(const std::string& /*folder*/) {
  const Example& shipped = example("linear_landau");
  EXPECT(examples().size() > 5 && shipped.name == "linear_landau" && !shipped.description().empty());
  const Configuration read = parse_configuration(shipped.text, "linear_landau.toml", {"time.end=2"});
  EXPECT(read.problem.space.length == evaluate_number("2*pi") && read.problem.time.end == 2);
  EXPECT(to_toml(parse_configuration(to_toml(read), "again.toml")) == to_toml(read));

  const ReadOptions options{{{"electrons", parse_function("exp(-v^2)", "v")}}, std::nullopt};
  const Configuration given = parse_configuration(
      "space = { length = 5, points = 8 }\ntime = { step = 0.1, end = 1 }\n[species.electrons]", "", {}, options);
  EXPECT(near(Simulation(given.problem).diagnostics().species[0].particles, 5 * std::sqrt(pi), 1e-8));
}

void files(const std::string& folder) {
  const std::string path = folder + "/run.h5";
  const Problem problem = parse_configuration(landau_text, "landau.toml", {"formulation=sqrt"}).problem;
  const Configuration configuration{problem, OutputSettings{0.2, 0.5, 300}, "", Texts{"a warning of my own"}};
  Texts notices;
  double fraction = 0;
  const Callbacks stopping{[&](const Progress& progress) { fraction = progress.fraction; },
                           [&](const std::string& notice) { notices.push_back(notice); },
                           [&] { return fraction > 0; }};
  const RunSummary stopped = run(configuration, path, RunOptions{false, Execution{}, stopping});
  EXPECT(stopped.status == Status::interrupted && stopped.resumable && notices == configuration.warnings);

  EXPECT(to_string(resume(path, {"time.end=2"}).status) == "complete");
  check_integrity(path);
  const RunSummary summary = read_summary(path);
  EXPECT(summary.steps == 20 && summary.rows == 11 && summary.snapshots == 5 && summary.particles_drift < 1e-12);
  const BuildInfo build = build_info();
  EXPECT(summary.version == build.version && summary.backend == build.backend && format_version >= 1);
  EXPECT(near(read_variable(path, "field_energy").at(0), 4e-4 * pi, 1e-8));
  EXPECT(near(read_snapshot(path, 1).time, 0.5, 1e-12));

  EXPECT(convert_file_to_sw(path, folder + "/sw.h5", ConvertOptions{std::nullopt, std::nullopt, false}) < 1e-6);
  EXPECT(near(distribution(read_last_snapshot(folder + "/sw.h5"), {0.5}).at(0),
              distribution(read_last_snapshot(path), {0.5}).at(0), 1e-12));
}

class OwnQueue : public WorkQueue {
 public:
  [[nodiscard]] bool leads() const override { return true; }
  [[nodiscard]] int processes() const override { return 1; }
  std::size_t take() override { return taken++; }
  void serve() override {}
  std::vector<std::string> exchange(const std::string& text) override { return {text}; }

  std::size_t taken = 0;
};

void scans(const std::string& folder) {
  OwnQueue queue;
  const Scan scan{landau_text,
                  "landau.toml",
                  {"time.end=0.4"},
                  {Variation{"space.length", {"4*pi"}}, parse_variation("species.electrons.drift=0,0.2")}};
  const std::vector<MemberSummary> members =
      run_scan(scan, folder + "/scan", ScanOptions{Shape::automatic, 1, &queue, Callbacks{}});
  EXPECT(members.size() == 2 && queue.taken >= 2);
  const MemberSummary& drifting = members.at(1);
  EXPECT(drifting.status == Status::complete && drifting.failure.empty() && drifting.values.at(1) == "0.2");
  EXPECT(near(drifting.theory_growth_rate.value(), growth_rate, 1e-8) && read_summary(drifting.path).steps == 4);
}

// Calling it takes too long here, so only its type and that of its results are held.
static_assert(std::is_same_v<decltype(verify(std::function<void(const Claim&)>())), std::vector<Claim>>);
static_assert(std::is_same_v<decltype(Claim{"claim", "expected", "measured", true}.holds), bool>);

}  // namespace

int main(int argc, char** argv) {
  const Runtime runtime(argc, argv);
  return run_parts({landau_damping, functions_as_code, states, errors_and_warnings, configurations, files, scans});
}
