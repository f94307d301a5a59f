#include "solver/engine/engine.hpp"

#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

Execution resolve(const Execution& wanted, const Model& model) {
  // The length of a typical kernel, in unknowns swept. A splitting's dense products do more for each.
  double work = 0;
  for (const Model::Species& species : model.species) {
    const double size = static_cast<double>(species.kept_modes()) * static_cast<double>(model.space.point_count());
    work = model.integrator().splits() ? larger(work, size * larger(1, species.axes[0].modes / 32)) : work + size;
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

Engine::Engine(const Model& model, const Execution& wanted, double stiffness, const SetupProgress& progress,
               bool dry)
    : device(resolve(wanted, model), dry, model.unknowns()),
      system(device, model),
      accounts(system),
      budgets(system, accounts.ledger),
      integrator(make_integrator(system, budgets, stiffness, progress)),
      operators(make_operators({system, accounts, *integrator})),
      diagnostics(system, accounts.ledger, integrator->scratch()),
      norms(device, system.layout.part_sizes(), 1) {
  if (system.walls) system.walls->plan(system.forces.shares());
  if (device.ranks() != nullptr) system.domain.exchange().allocate();
}

Outcome Engine::begin(double time, double step) {
  if (!integrator->takes(step)) return Outcome::too_long;
  const auto region = device.region("vlaskew::step");
  diagnostics.outdate();
  system.forces.sample(time, step);
  if (system.walls) system.walls->sample(time, step);
  for (const auto& own : operators) own->sample(time, step);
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
  if (outcome == Outcome::failed) system.field->move_to(0);
  if (outcome != Outcome::done) return outcome;
  system.field->move_to(1);
  for (const auto& own : operators) own->apply(step_);
  return outcome;
}

Outcome Engine::take_step(double time, double step, const std::function<void()>& after_wait) {
  Outcome outcome = begin(time, step);
  while (outcome == Outcome::waiting) {
    device.wait();
    if (after_wait) after_wait();
    outcome = proceed();
  }
  device.submit();
  return outcome;
}

void Engine::forget_state() {
  device.clear_variables();
  each_component([](Component& own) { own.forget_state(); });
}

void Engine::set_bases(const std::vector<std::vector<Basis>>& bases) {
  system.plasma.set_bases(bases, system.forces.responses());
  if (system.walls) system.walls->follow(bases);
  each_component([&](Component& own) { own.follow_bases(bases); });
  step_ = 0;
  diagnostics.outdate();
}

void Engine::upload(const Snapshot& state) {
  std::vector<std::vector<Basis>> bases;
  for (int s = 0; s < system.plasma.species_count; ++s) {
    bases.push_back(axes_of(state.species[s]));
    system.plasma.upload(s, system.state.parts[s], state.species[s]);
  }
  set_bases(bases);
  FieldSolver& field = *system.field;
  if (!std::exchange(has_started_, true)) field.start(state);
  field.sample(field.clock ? field.clock() : state.time, 0);
  field.upload(state, system.state);
}

void Engine::download(Snapshot& state) const {
  state.part = system.domain.partition().part();
  for (const std::vector<Basis>& axes : system.plasma.bases()) {
    const auto s = static_cast<int>(state.species.size());
    state.species.push_back(system.plasma.download(s, system.state.parts[s], axes));
  }
  system.field->download(system.state, state);
}

void Engine::declare(SavedArrays& arrays) {
  arrays
      .add({"coefficients", saved_size(system),
            [this](double* values) { save_state(system, system.state, values); },
            [this](const double* values) { restore_state(system, system.state, values); }})
      .spans_space = true;
  const int dimensions = system.plasma.dimensions;
  declare_bases(arrays, SavedSpecies::name, SavedSpecies::entries, 0, 1);
  if (dimensions > 1) declare_bases(arrays, "transverse_bases", std::size_t{2} * (dimensions - 1), 1, dimensions);
  each_component([&](Component& own) { own.declare(arrays); });
}

/// The array has `each` entries for a species, which begin with the shift and the scale along each of these axes.
void Engine::declare_bases(SavedArrays& arrays, const char* name, std::size_t each, int first_axis, int end_axis) {
  const auto save = [this, each, first_axis, end_axis](double* values) {
    for (const std::vector<Basis>& axes : system.plasma.bases()) {
      double* next = std::exchange(values, values + each);
      for (int a = first_axis; a < end_axis; ++a) *next++ = axes[a].shift, *next++ = axes[a].scale;
    }
  };
  const auto restore = [this, each, first_axis, end_axis](const double* values) {
    std::vector<std::vector<Basis>> bases = system.plasma.bases();
    for (std::vector<Basis>& axes : bases) {
      const double* next = std::exchange(values, values + each);
      for (int a = first_axis; a < end_axis; ++a) axes[a].shift = *next++, axes[a].scale = *next++;
    }
    set_bases(bases);
  };
  arrays.add({name, each * system.plasma.species_count, save, restore});
}

}  // namespace vlaskew
