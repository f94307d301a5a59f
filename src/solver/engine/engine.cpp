#include "solver/engine/engine.hpp"

#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

double unknowns_of(const Problem& problem) {
  double modes = 0;
  for (const Species& species : problem.species) modes += static_cast<double>(mode_count(species));
  return modes * static_cast<double>(point_count(axes_of(problem.space)));
}

}  // namespace

Execution resolve(const Execution& wanted, const Problem& problem) {
  // The length of a typical kernel, in unknowns swept. A dense product does more for each.
  const bool splits = traits_of(problem.time.integrator).family == Family::splitting;
  double work = 0;
  for (const Species& species : problem.species) {
    const double size =
        static_cast<double>(mode_count(species)) * static_cast<double>(point_count(axes_of(problem.space)));
    work = splits ? larger(work, size * larger(1, species.modes / 32)) : work + size;
  }
  Execution execution = wanted;
  execution.ranks = if_several(wanted.ranks);
  if (execution.ranks != nullptr) work /= execution.ranks->size();
  constexpr double work_worth_a_thread = 20000;

  if (execution.shape == Shape::automatic) execution.shape = VLASKEW_GPU ? Shape::team : Shape::vector;
  if (VLASKEW_GPU && execution.shape == Shape::vector) throw InputError("a GPU build has no vector shape");
  // Beside a GPU, the threads evaluate the external fields.
  const int most_threads = VLASKEW_GPU          ? threads_for_host_work(wanted)
                           : wanted.threads > 0 ? std::min(wanted.threads, host_threads())
                                                : host_threads();
  execution.threads = VLASKEW_GPU
                          ? most_threads
                          : static_cast<int>(std::clamp<double>(work / work_worth_a_thread, 1, most_threads));
  if (execution.team_size <= 0) execution.team_size = VLASKEW_GPU ? largest_team : host_threads();
  return execution;
}

Engine::Engine(const Problem& problem, const Execution& wanted, double stiffness, const SetupProgress& progress,
               bool dry)
    : device(resolve(wanted, problem), dry, unknowns_of(problem)),
      system(device, problem),
      budgets(system),
      integrator(make_integrator(system, budgets, stiffness, progress)),
      operators(make_operators({system, budgets, *integrator})),
      diagnostics(system, budgets, integrator->scratch()),
      norms(device, system.part_sizes(), 1) {
  if (device.ranks() != nullptr) system.domain.exchange().allocate();
}

Outcome Engine::begin(double time, double step) {
  const auto region = device.region("vlaskew::step");
  diagnostics.outdate();
  system.sample_externals(time, step);
  if (step != step_) each_component([&](Component& own) { own.prepare(step); });
  step_ = step;
  [[maybe_unused]] const FlushSubnormals flush;
  for (auto own = operators.rbegin(); own != operators.rend(); ++own) (*own)->lead(step);
  return follow(integrator->begin(step));
}

Outcome Engine::proceed() {
  const auto region = device.region("vlaskew::step");
  [[maybe_unused]] const FlushSubnormals flush;
  return follow(integrator->proceed());
}

Outcome Engine::follow(Outcome outcome) {
  if (outcome != Outcome::done) return outcome;
  for (const auto& own : operators) own->apply(step_);
  return outcome;
}

Outcome Engine::take_step(double time, double step) {
  Outcome outcome = begin(time, step);
  while (outcome == Outcome::waiting) {
    device.wait();
    outcome = proceed();
  }
  device.submit();
  return outcome;
}

void Engine::set_bases(const std::vector<std::vector<Basis>>& bases) {
  std::vector<SpeciesData> all;
  for (int s = 0; s < system.species_count; ++s) {
    SpeciesData& data =
        all.emplace_back(SpeciesData{system.problem.species[s].charge, system.problem.species[s].mass, 1, {}});
    for (int a = 0; a < 3; ++a) {
      const Basis basis = a < system.dimensions ? bases[s][a] : Basis{};
      data.set_frame(a, basis.shift, basis.scale);
    }
  }
  device.upload(system.species, all.data());
  step_ = 0;
  diagnostics.outdate();
}

std::vector<std::vector<Basis>> Engine::bases() {
  std::vector<std::vector<Basis>> all;
  for (const SpeciesData& data : device.download(system.species)) {
    const Modes& modes = system.modes[all.size()];
    std::vector<Basis>& own = all.emplace_back();
    for (int a = 0; a < system.dimensions; ++a)
      own.push_back({modes.count[a], data.along[a].shift, data.along[a].scale});
  }
  return all;
}

void Engine::upload(const Snapshot& state) {
  std::vector<std::vector<Basis>> all;
  for (int s = 0; s < system.species_count; ++s) {
    all.push_back(axes_of(state.species[s]));
    system.domain.upload(system.state.parts[s], state.species[s].coefficients.data(), Domain::Points::users);
  }
  set_bases(all);
  if (!system.maxwell) return;
  const Rows& fields = system.state.parts.back();
  std::vector<double> values = state.fields;
  for (std::size_t i = values.size() / 2; i < values.size(); ++i) values[i] *= system.problem.field.light_speed;
  system.domain.upload(fields, values.data(), Domain::Points::users);
  system.find_gauss_defect();
  system.poisson.correct(fields, 0);
  system.poisson.find_defect(fields, 3, false);
  system.poisson.correct(fields, 3);
}

void Engine::download(Snapshot& state) {
  const auto values_of = [&](const Rows& part) {
    std::vector<double> values(part.extent(1) * system.domain.user_points());
    system.domain.download(values.data(), part, Domain::Points::users);
    return values;
  };
  state.part = system.domain.partition().part();
  for (const std::vector<Basis>& axes : bases()) {
    const std::size_t s = state.species.size();
    state.species.push_back({system.problem.species[s].name, 0, 0, 1, values_of(system.state.parts[s])});
    set_axes(state.species.back(), axes);
  }
  if (!system.maxwell) return;
  state.fields = values_of(system.state.parts.back());
  for (std::size_t i = state.fields.size() / 2; i < state.fields.size(); ++i)
    state.fields[i] /= system.problem.field.light_speed;
}

}  // namespace vlaskew
