// A user's program for the release 9dc1053. It uses what that release added: more axes, Maxwell's equations,
// collisions, units and the search for settings. release_86207da.cpp uses the rest.
#include <algorithm>
#include <cstring>
#include <vlaskew/accuracy.hpp>
#include <vlaskew/axes.hpp>
#include <vlaskew/errors.hpp>
#include <vlaskew/limits.hpp>
#include <vlaskew/messages.hpp>
#include <vlaskew/ranks.hpp>
#include <vlaskew/run.hpp>
#include <vlaskew/scan.hpp>
#include <vlaskew/simulation.hpp>
#include <vlaskew/source.hpp>
#include <vlaskew/theory.hpp>
#include <vlaskew/units.hpp>
#include <vlaskew/variables.hpp>

#include "expect.hpp"

namespace {

using namespace vlaskew;
using namespace released;
using Texts = std::vector<std::string>;

// The Langmuir wave at k = 0.5.
constexpr double frequency = 1.4156618886, growth_rate = -0.1533594669;

const char* const physics_alone = R"(
constants.k = 0.5
space.length = "2*pi/k"
time.end = 16
species.electrons.perturbation.amplitude = 1e-3
)";

Function uniform(double value) {
  return {
      "", {}, [value](const Places& places, double* values) { std::fill_n(values, places.count, value); }, true};
}

/// A wave along k = (0.3, 0.4), with every member given by position.
Problem oblique() {
  const Species electrons{"electrons",
                          -1,
                          1,
                          1,
                          0,
                          1,
                          11,
                          Perturbation{0.01, 1, {1, 0}, 0},
                          Function{},
                          0.0,
                          1.0,
                          std::nullopt,
                          std::nullopt,
                          {VelocityAxis{9, 0, 1, 0.0, 1.0}},
                          std::vector<Perturbation>{},
                          Profiles{Function{}, {}, {}},
                          std::optional<Noise>{},
                          Rate{0, Function{}},
                          Rate{},
                          Rate{}};
  return {Formulation::sw,
          Space{2 * pi / 0.3, 6, spectral_order, {Axis{2 * pi / 0.4, 4}}},
          Time{0.05, 0.5, Integrator::rk4},
          Solver{1e-13, Preconditioner::automatic, 12, 5},
          {electrons},
          Function{},
          false,
          std::nullopt,
          Field{FieldModel::poisson, 0, {}, {}, {}, {}, {}},
          std::optional<Request>{},
          true,
          std::vector<Species>{},
          Units{1e19, 2000}};
}

constexpr double area = 4 * pi * pi / 0.12;

void axes_and_theory(const std::string& /*folder*/) {
  Problem problem = oblique();
  EXPECT(space_dimensions(problem) == 2 && velocity_dimensions(problem) == 2 && !is_classic(problem));
  const std::vector<Axis> box = axes_of(problem.space);
  EXPECT(point_count(box) == 24 && mode_count(problem.species[0]) == 99);
  EXPECT(perturbations_of(problem.species[0]).size() == 1 && !is_set(external_electric(problem)));
  const GridPlaces grid(box);
  EXPECT(grid.at(2).time == 2 && near(grid.at().position[1][6], box[1].length / 4, 1e-14));

  const PerturbedWave wave = perturbed_wave(problem);
  EXPECT(wave.mode == std::array<int, 3>{1, 1, 0} && near(wave.wave_vector[1], 0.4, 1e-14) && !wave.transverse);
  EXPECT(near(wave_near(problem, 1.4).growth_rate, growth_rate, 1e-9));
  EXPECT(near(measured_wave(problem, Fit{-0.15, 1.4}).frequency, frequency, 1e-9));

  Simulation simulation(problem, Execution{Shape::automatic, 1, 0, nullptr}, [](const std::string&, double) {});
  const FieldMaps maps = simulation.fields();
  EXPECT(near(std::abs(fourier_mode(box, wave.mode, maps.density.data())), 0.01, 1e-12));
  EXPECT(near(std::abs(fourier_mode(box, wave.mode, &maps.electric[24])), 0.01 * 0.4 / 0.25, 1e-12));
  const Vector3 energy = simulation.totals().electric_energy;
  EXPECT(near(energy[0] + energy[1], 1e-4 * area, 1e-12) && simulation.projection_errors().at(0) < 1e-10);

  const Snapshot state = simulation.snapshot();
  const std::vector<Basis> bases = axes_of(state.species[0]);
  EXPECT(bases.at(1).modes == 9 && axes_of(state).at(1).points == 4 && state.part.empty());
  EXPECT(near(distribution_on_grid(state, {{0}, {1}}).at(0), 1.01 * std::exp(-0.5) / (2 * pi), 1e-10));

  set_axes(problem.space, {Axis{4 * pi, 8}});
  set_axes(problem.species[0], {VelocityAxis{15}});
  EXPECT(is_classic(problem) && format_version_of(problem) == 1 && problem.species[0].modes == 15);
}

void gyration(const std::string& /*folder*/) {
  Problem problem = oblique();
  Species& electrons = problem.species[0];
  electrons.perturbation.amplitude = 0;
  electrons.modes = electrons.transverse[0].modes = 21;
  electrons.profiles.drift[0] = uniform(0.1);
  problem.field.external_magnetic = {Function{}, Function{}, uniform(2)};
  problem.time.step = 0.025;
  Simulation first(problem), second(problem);
  advance_together({&first, &second}, 20);
  measure_together({&first, &second}, true);
  const Diagnostics row = first.diagnostics();
  EXPECT(near(row.momenta[0] / area, 0.1 * std::cos(1.0), 1e-5));
  EXPECT(near(row.momenta[1] / area, 0.1 * std::sin(1.0), 1e-5));
  EXPECT(row.momentum == row.momenta[0] && second.totals().momenta == row.momenta);
  EXPECT(row.species[0].pressure.size() == 4 * 24 && near(row.species[0].pressure[0], 1, 1e-4));
}

void light(const std::string& folder) {
  Problem problem = oblique();
  problem.species[0].perturbation.amplitude = 0;
  problem.field = {FieldModel::maxwell, 4, {}, {}, {}, {Function{}, parse_function("1e-3*cos(0.3*x)", "t")}, {}};
  problem.species[0].transverse[0].modes = 21;
  problem.time.step = 0.025;
  const Configuration configuration{problem, OutputSettings{0.1, 0.5, 300, 0.25}, "", Texts{}, {{"k", 0.3}}};
  std::vector<double> projection_errors;
  const Callbacks callbacks{{}, {}, {}, [&](const std::vector<double>& errors) { projection_errors = errors; }, {}};
  EXPECT(output_size_estimate(configuration) > 2 * 11 * 21 * 24 * sizeof(double));
  const std::string path = folder + "/light.h5";
  const RunSummary summary =
      run_consuming(Configuration(configuration), path, RunOptions{false, {}, callbacks, true});
  EXPECT(summary.status == Status::complete && summary.maps == 3 && summary.gauss_error.value() < 1e-10);
  EXPECT(!summary.stopped_in_setup && !summary.estimate && !summary.corrections && projection_errors.size() == 1);
  // In a cold plasma, light has the frequency sqrt(1 + c^2 k^2).
  const Snapshot last = read_last_snapshot(path);
  EXPECT(last.fields.size() == 6 * 24 && near(last.fields[24], 1e-3 * std::cos(0.5 * std::sqrt(2.44)), 1e-6));

  const std::vector<Variable> variables = variables_of(problem);
  const auto magnetic = std::find_if(variables.begin(), variables.end(),
                                     [](const Variable& variable) { return variable.name == "magnetic_energy"; });
  EXPECT(magnetic != variables.end() && magnetic->axes == Texts{"component"} && !magnetic->is_map);
  Simulation simulation(problem);
  simulation.advance(20);
  std::vector<double> values;
  magnetic->append(simulation.totals(), values);
  EXPECT(values.at(2) > 0 && near(values[2], read_variable(path, "magnetic_energy").back(), 1e-14));
  const std::vector<Coordinate> coordinates = coordinates_of(problem);
  EXPECT(std::any_of(coordinates.begin(), coordinates.end(), [](const Coordinate& axis) {
    return axis.name == "species" && axis.labels == Texts{"electrons"};
  }));
}

void collisions(const std::string& /*folder*/) {
  Problem problem = oblique();
  Species& electrons = problem.species[0];
  electrons.perturbation.amplitude = 0;
  set_axes(electrons, {VelocityAxis{21, 0, 1.1}, VelocityAxis{21, 0, 0.9}});
  // Unequal temperatures relax at twice Dougherty's frequency, and at once that of BGK.
  electrons.dougherty = {0.5};
  electrons.bgk = {0, uniform(0.2)};
  Simulation simulation(problem);
  simulation.advance(10);
  const std::vector<double> pressure = simulation.diagnostics().species[0].pressure;
  EXPECT(near(pressure.at(0) - pressure.at(3 * 24), 0.4 * std::exp(-0.6), 1e-4));

  problem = oblique();
  problem.species[0].krook = {1};
  problem.species[0].noise = Noise{1e-3, 7, {1, 1, 1}};
  problem.fixed_species = {{"ions", 1}};
  problem.external_field = uniform(0.01);
  Simulation absorbed(problem);
  absorbed.advance(10);
  const Diagnostics row = absorbed.totals();
  EXPECT(near(row.momentum / area, -0.01 * (1 - std::exp(-0.5)), 1e-5));
  EXPECT(near(row.momentum, row.external_impulses[0] + row.krook_momenta[0], 1e-3));
}

/// The members and functions that the other parts do not reach.
void further_members(const std::string& folder) {
  Problem problem = oblique();
  problem.species[0].more_perturbations = {Perturbation{0.02, 0, {1, 0}, pi / 2}};
  problem.field.external_transverse[0] = uniform(0.1);
  problem.species[0].transverse[0].modes = 21;
  problem.exact_conservation = true;
  const VectorFunction external = external_electric(problem);
  double value = 0;
  external[1].sample(Places{1}, &value);
  EXPECT(!external[0] && external[1].steady && value == 0.1 && perturbations_of(problem.species[0]).size() == 2);

  const SetupProgress progress = [](const std::string& /*task*/, double /*fraction*/) {};
  problem.initial = initial_state(problem, progress).snapshot;
  Simulation simulation(problem);
  simulation.forget_initial_state();
  EXPECT(simulation.problem().initial.value().species.empty());
  simulation.advance(10);
  const Diagnostics row = simulation.diagnostics();
  const SpeciesDiagnostics& electrons = row.species[0];
  EXPECT(near(row.external_impulses[1] / area, -0.05, 1e-6) && near(row.external_work / area, 0.00125, 1e-5));
  EXPECT(row.potential.size() == 24 && row.magnetic_field.empty() && electrons.heat_flux.size() == 2 * 24);
  EXPECT(electrons.shifts[1] == 0 && electrons.scales[1] == 1 && electrons.mode_tail_shares[1] < 1e-3);

  Configuration configuration{problem, OutputSettings{0.1, 0.5, 300}, "", Texts{}};
  configuration.output.fields_every = 0.5;
  RunOptions options;
  options.require_room = true;
  const RunSummary summary = run(configuration, folder + "/run.h5", options);
  const Corrections corrections = summary.corrections.value();
  EXPECT(summary.maps == 2 && corrections.particles < 1e-3 && !summary.searching && !summary.below_error_from);

  // A wave that fades as time runs backward.
  std::vector<double> times;
  std::vector<std::complex<double>> field_mode;
  for (int i = 0; i < 200; ++i) {
    times.push_back(-0.1 * i);
    field_mode.emplace_back(std::exp(0.1 * i * growth_rate) * std::cos(0.1 * i * frequency));
  }
  EXPECT(near(fit_run(times, field_mode).value().growth_rate, growth_rate, 1e-3));
}

void search(const std::string& folder) {
  const Configuration wanted = parse_configuration(physics_alone, "physics.toml");
  EXPECT(wanted.problem.request.value().accuracy == 1e-2 && wanted.constants.at(0).first == "k");
  Configuration own = wanted;
  own.problem.request = Request{5e-3, true, true, true, true, {Request::Open{true, true}}};
  Texts rounds;
  RunOptions options{false, Execution{Shape::automatic, 1}, {}};
  options.callbacks.round = [&](const std::string& line) { rounds.push_back(line); };
  const Choice choice = choose_settings(own, options);
  const ErrorEstimate& estimate = choice.estimate;
  EXPECT(!choice.stopped && !choice.configuration.problem.request && !rounds.empty());
  EXPECT(estimate.accuracy == 5e-3 && estimate.error <= 5e-3 && estimate.holds_until == 16 &&
         estimate.limit.empty());
  run(choice.configuration, folder + "/chosen.h5", options);
  EXPECT(near(fit_output(folder + "/chosen.h5").value().growth_rate, growth_rate, 5e-3));

  const Texts coarse = {"space.points=6", "time.step=0.25", "time.integrator=split4", "time.end=4"};
  const Convergence judged = converge(parse_configuration(physics_alone, "physics.toml", coarse), options);
  const Refinement& worst = judged.refinements.at(0);
  const Texts &refine = judged.refine, &overrides = worst.overrides;
  EXPECT(refine.at(0) == "space.points" && worst.key == refine[0] && !overrides.empty() && worst.error > 1e-2);

  const Scan scan{physics_alone, "physics.toml", {"time.end=4"}, {{"constants.k", {"0.5"}}}};
  EXPECT(run_scan(scan, folder + "/scan").at(0).estimated_error.value() <= 1e-2);
}

void units_and_messages(const std::string& /*folder*/) {
  const Units reference{1e19, 2000};
  const Scales scales = scales_of(reference);
  EXPECT(near(scales.plasma_frequency, 1.78399e11, 1e6) && near(scales.light_speed, 15.9844, 1e-4));
  const SiUnit field = si_unit(reference, "T_e/(e lambda_D)");
  EXPECT(field.name == "V/m" && near(field.factor * scales.debye_length, 2000, 1e-9));

  const Source source = read_source("weibel");
  const ReadOptions options{{}, std::nullopt, nullptr};
  EXPECT(parse_configuration(source.text, source.origin, {}, options).problem.field.model == FieldModel::maxwell);
  Texts keys;
  try {
    parse_configuration(source.text, source.origin, {"field.light_speed=-1"});
  } catch (const InputError& error) {
    keys.push_back(error.key());
    EXPECT(message_of(std::current_exception()) == error.what());
  }
  Problem problem = oblique();
  problem.time.integrator = Integrator::midpoint;
  problem.solver.restart = limits::max_restart + 1;
  try {
    validate(problem);
  } catch (const InputError& error) {
    keys.push_back(error.key());
  }
  EXPECT(keys == Texts{"field.light_speed", "solver.restart"});
  EXPECT(likely_meant("wiebel", {"landau", "weibel"}) == "weibel" && format_bytes(12000) == "12 kB");
  EXPECT(shell_word("a b") == "'a b'" && !contains(escaped("a\nb"), "\n"));
}

void resolution_warnings(const std::string& /*folder*/) {
  const Texts few_modes = {"space.points=12", "space.order=8", "time.step=0.1", "time.integrator=split4",
                           "species.electrons.modes=11"};
  Problem problem = parse_configuration(physics_alone, "physics.toml", few_modes).problem;
  for (const bool watched : {true, false}) {
    problem.watched = watched;
    Simulation simulation(problem);
    simulation.advance(100);
    EXPECT(near(simulation.totals().time, 10, 1e-12));
    const std::vector<std::string> notices = simulation.take_notices();
    EXPECT(watched ? notices.size() == 1 && contains(notices[0], "recurrence") : notices.empty());
  }
}

/// The simplest way for processes to reach each other: there is only one.
class Alone : public Ranks {
 public:
  [[nodiscard]] int rank() const override { return 0; }
  [[nodiscard]] int size() const override { return 1; }
  [[nodiscard]] int on_this_machine() const override { return 1; }
  [[nodiscard]] bool reaches_gpu() const override { return false; }
  [[nodiscard]] std::optional<int> communicator() const override { return std::nullopt; }
  void arrange(const std::array<int, 3>& /*counts*/) override {}
  void gather(const void* own, std::size_t bytes, void* all) override { std::memcpy(all, own, bytes); }
  void post(const std::vector<Message>& sent, const std::vector<Message>& received) override {
    for (std::size_t i = 0; i < sent.size(); ++i) std::copy_n(sent[i].values, sent[i].count, received[i].values);
  }
  void wait() override {}
  void meet_after_failure(const std::string& /*message*/) override {}
  [[noreturn]] void abort(const std::string& message) override { throw RunError(message); }
};

void own_ranks(const std::string& /*folder*/) {
  Alone ranks;
  Simulation shared(oblique(), Execution{Shape::automatic, 1, 0, &ranks}), plain(oblique());
  shared.advance(4);
  plain.advance(4);
  EXPECT(near(shared.totals().field_energy, plain.totals().field_energy, 1e-14));
  EXPECT(available_host_memory() > memory_estimate(oblique()));
}

}  // namespace

int main() {
  const Runtime runtime;
  return run_parts({axes_and_theory, gyration, light, collisions, further_members, search, units_and_messages,
                    resolution_warnings, own_ranks});
}
