#include <fmt/format.h>

#include <cmath>

#include "basis/resample.hpp"
#include "basis/total_degree.hpp"
#include "initial/collision_setup.hpp"
#include "initial/start.hpp"
#include "model/validate.hpp"
#include "model/walls.hpp"
#include "settings/setting_warnings.hpp"
#include "settings/stability.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "solver/engine/simulation_state.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

template <class Axes, class Count>
std::string counts_of(const Axes& axes, Count count) {
  std::string text;
  for (const auto& axis : axes) text += fmt::format("{}{}", text.empty() ? "" : " x ", axis.*count);
  return text;
}

bool all_finite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

void require_fitting(const Model& model, const Snapshot& state) {
  const std::string points = counts_of(model.space.axes, &Axis::points);
  if (state.formulation != model.formulation || counts_of(axes_of(state), &Axis::points) != points ||
      state.species.size() != model.species.size()) {
    throw InputError("the state's formulation, points or number of species differ from the problem's");
  }
  const std::size_t count = points_held(state);
  for (std::size_t s = 0; s < state.species.size(); ++s) {
    const Expansion& series = state.species[s];
    const std::vector<Basis> axes = axes_of(series);
    const std::string key = model.species[s].key();
    const std::string modes = counts_of(model.species[s].axes, &VelocityAxis::modes);
    if (counts_of(axes, &Basis::modes) != modes || series.coefficients.size() != mode_count(series) * count) {
      throw InputError(key, fmt::format("the state must have {} x {} coefficients", modes, points));
    }
    const auto sound = [](const Basis& basis) { return basis.scale > 0 && all_finite({basis.shift, basis.scale}); };
    if (!std::all_of(axes.begin(), axes.end(), sound) || !all_finite(series.coefficients)) {
      throw InputError(key, "the state's coefficients and shift must be finite, and its scale positive");
    }
    for (std::size_t a = 0; a < axes.size(); ++a) {
      if (is_reflected(model.space, a) && axes[a].shift != 0)
        throw InputError(key,
                         fmt::format("the state must have a shift of 0 along {}, where a wall reflects", "xyz"[a]));
    }
    const auto differs = [&](const Basis& basis) { return basis.scale != axes[0].scale; };
    if (model.species[s].by_degree() && std::any_of(axes.begin(), axes.end(), differs))
      throw InputError(key, R"(the state must have one scale for all axes with truncation = "total")");
  }
  if (!state.wall_charges.empty() &&
      (state.wall_charges.size() != wall_point_count(model.space.axes) || !all_finite(state.wall_charges)))
    throw InputError("boundary", "the state must have a finite charge at each point of each wall, or none at all");
  const std::size_t components = model.field_traits().state_components;
  if (state.fields.size() != components * count || !all_finite(state.fields)) {
    throw InputError("field.model", components > 0
                                        ? "the state must have six finite components of E and B at each point"
                                        : "the state has fields of its own, which need \"maxwell\"");
  }
}

}  // namespace

Simulation::Implementation::Implementation(Problem&& wanted, const Execution& execution, const InitialState& start,
                                           const SetupProgress& progress)
    : problem(std::move(wanted)),
      model(model_of(problem)),
      timeline(vlaskew::timeline(model)),
      engine(model, execution, std::abs(model.time.step) * streaming_frequency(model, start.snapshot), progress),
      warnings(start.notices),
      projection_errors(start.projection_error) {
  engine.system.field->clock = [this] { return time_at(steps) + part_taken; };
  engine.upload(start.snapshot);
  anchor();
}

Simulation::Simulation(Problem problem, const Execution& execution)
    : Simulation(std::move(problem), execution, {}) {}

Simulation::Simulation(Problem problem, const Execution& execution, const SetupProgress& progress) {
  if (problem.request) {
    throw InputError("accuracy", "a Simulation needs every setting; choose_settings finds those that are open");
  }
  Ranks* const ranks = if_several(execution.ranks);
  Model model = model_of(problem);
  fail_together(ranks, [&] { validate(model); });
  require_memory_on(ranks, model);
  if (problem.initial && model.must_resample()) {
    *problem.initial = resampled(*problem.initial, model);
    model.resamples_initial = problem.resamples_initial = false;
  }
  const Partition partition(model.space.axes, ranks);
  if (ranks != nullptr) ranks->arrange(partition.counts());
  if (problem.initial) fail_together(ranks, [&] { partition.keep_own(*problem.initial); });
  InitialState start = initial_state(model, progress, partition, threads_for_host_work(execution));
  fail_together(ranks, [&] { require_fitting(model, start.snapshot); });
  require_stable_step(model, start.snapshot, partition);
  input::require_held_maxwellians(model, start.snapshot, partition);
  for (Notice& warning : input::setting_warnings(model, start.snapshot, partition))
    start.notices.push_back(std::move(warning));
  // One copy of a given state is enough while the engine takes its memory.
  if (problem.initial) problem.initial->species.clear();
  implementation_ = std::make_unique<Implementation>(std::move(problem), execution, start, progress);
  if (auto& given = implementation_->problem.initial) given->species = std::move(start.snapshot.species);
}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

void Simulation::advance(std::int64_t steps) {
  if (steps < 0) throw InputError("the number of steps cannot be negative; a negative time.step runs backward");
  Implementation& self = *implementation_;
  for (std::int64_t i = 0; i < steps; ++i) {
    self.open_step();
    if (!self.close_step(self.take_step(self.time_at(self.steps), self.next_step()))) continue;
    self.engine.device.wait();
    self.check_health();
  }
}

void Simulation::on_slow_step(std::function<void()> heed) { implementation_->heed = std::move(heed); }

const Problem& Simulation::problem() const { return implementation_->problem; }
void Simulation::forget_initial_state() {
  if (auto& given = implementation_->problem.initial) given->species.clear();
}
std::int64_t Simulation::steps_taken() const { return implementation_->steps; }
double Simulation::time() const {
  return implementation_->time_at(implementation_->steps) + implementation_->part_taken;
}
bool Simulation::finished() const { return implementation_->steps >= implementation_->timeline.steps(); }
void Simulation::wait() const { implementation_->engine.device.wait(); }

Diagnostics Simulation::diagnostics() { return implementation_->measure(true); }
Diagnostics Simulation::totals() { return implementation_->measure(false); }
const std::vector<double>& Simulation::projection_errors() const { return implementation_->projection_errors; }

Snapshot Simulation::snapshot() const {
  Snapshot state{time(), problem().formulation, 0, 0, {}};
  set_axes(state, implementation_->model.space.axes);
  Engine& engine = implementation_->engine;
  engine.settled([&] { engine.download(state); });
  return state;
}

void Simulation::set_state(const Snapshot& state) {
  const Partition& partition = implementation_->engine.system.domain.partition();
  std::optional<Snapshot> own;
  fail_together(partition.ranks(), [&] {
    require_fitting(implementation_->model, state);
    if (partition.ranks() != nullptr || !state.part.empty()) partition.keep_own(own.emplace(state));
    for (std::size_t s = 0; s < state.species.size(); ++s) {
      if (implementation_->model.species[s].by_degree())
        cut_to_degree((own ? *own : own.emplace(state)).species[s]);
    }
  });
  implementation_->forget_state();
  implementation_->engine.upload(own ? *own : state);
  implementation_->anchor();
}

Notices Simulation::take_warnings() { return std::exchange(implementation_->warnings, {}); }
std::vector<std::string> Simulation::take_notices() { return texts_of(take_warnings()); }

}  // namespace vlaskew
