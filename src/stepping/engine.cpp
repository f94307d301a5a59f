#include "stepping/engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "vlaskew/errors.hpp"

namespace vlaskew {

Execution resolve(const Execution& wanted, const Problem& problem) {
  const Layout layout = layout_for(problem);
  // The length of a typical kernel, in unknowns swept. A dense product does more for each.
  const bool splits = family_of(problem.time.integrator) == Family::splitting;
  const Index work = splits ? layout.block() * larger(1, layout.modes / 32) : layout.size();
  constexpr Index work_worth_a_thread = 20000;
  constexpr Index most_work_for_a_team = 32768;

  Execution execution = wanted;
  if (execution.shape == Shape::automatic) {
    execution.shape = !VLASKEW_GPU ? Shape::vector : work <= most_work_for_a_team ? Shape::team : Shape::grid;
  }
  if (VLASKEW_GPU && execution.shape == Shape::vector) throw InputError("a GPU build has no vector shape");
  const int most_threads = wanted.threads > 0 ? std::min(wanted.threads, host_threads()) : host_threads();
  execution.threads = static_cast<int>(std::clamp<Index>(work / work_worth_a_thread, 1, most_threads));
  if (execution.team_size <= 0) execution.team_size = VLASKEW_GPU ? largest_team : host_threads();
  return execution;
}

Engine::Engine(const Problem& problem, const Execution& wanted, double stiffness)
    : execution(resolve(wanted, problem)),
      grid(problem.space),
      memory(execution.shape == Shape::vector ? Memory::Access::direct : Memory::Access::device, execution.threads),
      problem_(problem) {
  plan.plasma = make_plasma(memory, problem, grid);
  const Layout& shape = layout();
  plan.state = memory.allocate("vlaskew::State::coefficients", shape.size());
  plan.field_rows = memory.allocate("vlaskew::State::fields", 7 * shape.pitch);

  const Index slots = execution.shape == Shape::vector ? execution.threads : execution.shape == Shape::team ? 1 : 0;
  plan.family = family_of(problem.time.integrator);
  if (plan.family == Family::implicit) {
    plan.implicit = make_implicit(memory, problem, plan.plasma, stiffness, slots);
    plan.work = plan.implicit.solver.vectors;
  } else {
    plan.work =
        memory.allocate("vlaskew::State::work", (plan.family == Family::runge_kutta ? 4 : 1) * shape.size());
  }
  if (plan.family == Family::splitting)
    plan.splitting = make_splitting(memory, problem.time.integrator, shape, slots);
  plan_species();

  if (problem.exact_conservation) {
    plan.form_weights = make_form_weights(memory, problem, shape);
    plan.forms =
        memory.allocate("vlaskew::Conservation::forms", shape.species * RootForms<double>::count * shape.pitch);
    plan.corrections = memory.allocate<Correction>("vlaskew::Conservation::corrections", shape.species);
  }
  if (problem.external_field) {
    field_times_ = field_times(plan);
    external_.resize(field_times_.size() * shape.pitch);
    plan.external_rows = memory.allocate("vlaskew::State::external_field", external_.size());
    times_.resize(shape.points);
    for (int j = 0; j < shape.points; ++j) positions_.push_back(problem.space.length * j / shape.points);
  }

  const Index most_dots =
      round_up(Arnoldi::most_vectors * larger(plan.implicit.solver.blocks, shape.species), line);
  const Index shares = execution.shape == Shape::vector ? execution.threads : GridExecutor::most_segments;
  partial_sums_ = memory.allocate("vlaskew::Algebra::partial_sums", shares * most_dots);
  if (execution.shape == Shape::team) {
    Plan copy = plan;
    copy.species = memory.copy_of("vlaskew::Step::species_plans", species_);
    device_plan_ = memory.copy_of("vlaskew::Step::plan", std::vector<Plan>{copy});
    device_jobs_ = memory.allocate<Job>("vlaskew::Step::jobs", job_capacity_ = 1);
  }
  reserve_staging();
}

void Engine::reserve_staging() {
  constexpr std::size_t plenty = 16 << 20;
  const std::size_t each_step = sizeof(double) * external_.size() + sizeof(Job) * job_capacity_;
  memory.reserve_staging(std::max(each_step, std::min(plenty, steps_between_looks * each_step)));
}

void Engine::plan_species() {
  const std::vector<SpeciesData> data = species_data();
  Index most_adaptive_modes = 0;
  for (int s = 0; s < layout().species; ++s) {
    const Species& species = problem_.species[s];
    SpeciesPlan& own = species_.emplace_back();
    own.column = {plan.state + s * layout().block(), layout().pitch, species.modes, data[s].ladder};
    damping_.emplace_back();
    if (species.collisions) {
      damping_.back().emplace(*species.collisions, species.modes);
      own.damping = memory.allocate<Damping>("vlaskew::Collisions::damping", species.modes);
    }
    if (species.adapt) {
      own.adaptive = make_adaptive_species(memory, species.modes);
      most_adaptive_modes = larger<Index>(most_adaptive_modes, species.modes);
    }
    if (plan.family == Family::splitting) own.split = make_split_species(memory, plan.splitting, species.modes);
  }
  plan.species = species_.data();
  plan.adapts = most_adaptive_modes > 0;
  if (plan.adapts) {
    plan.remap_matrices =
        memory.allocate("vlaskew::Adaptation::matrices", 2 * most_adaptive_modes * most_adaptive_modes);
  }
}

Job Engine::prepare(double time, double step) {
  if (problem_.external_field) sample_external_field(time, step);
  const bool stale = step != prepared_step_;
  if (stale) {
    with_executor([&](const auto& executor) { run_refresh(executor, plan, step); });
    for (int s = 0; s < layout().species; ++s) {
      if (damping_[s])
        memory.upload(species_[s].damping, damping_[s]->for_step(step).data(), species_[s].column.modes);
    }
    prepared_step_ = step;
  }
  if (step != predictor_step) predictor.stored = 0;
  predictor_step = step;
  return {device_plan_ != nullptr ? device_plan_ : &plan, step, predictor, {true}, stale && plan.adapts};
}

void Engine::sample_external_field(double time, double step) {
  for (std::size_t stage = 0; stage < field_times_.size(); ++stage) {
    double* row = external_.data() + stage * layout().pitch;
    std::fill(times_.begin(), times_.end(), time + field_times_[stage] * step);
    problem_.external_field.sample({positions_.size(), {positions_.data()}, {}, times_[0]}, row);
    for (std::size_t j = 0; j < positions_.size(); ++j) {
      if (std::isfinite(row[j])) continue;
      throw RunError(fmt::format("field.external is {} at x = {:.6g}, t = {:.6g}; it must be finite everywhere",
                                 std::isnan(row[j]) ? "NaN" : "infinite", positions_[j], times_[j]));
    }
  }
  memory.upload(plan.external_rows, external_.data(), external_.size());
}

void Engine::run(Job& job) {
  if (execution.shape == Shape::team) return run_together(&job, 1, plan.family == Family::implicit);
  with_executor([&](const auto& executor) { run_step(executor, job); });
}

void Engine::run_together(Job* jobs, Index count, bool solves) {
  if (count > job_capacity_) {
    device_jobs_ = memory.allocate<Job>("vlaskew::Step::jobs", job_capacity_ = count);
    reserve_staging();
  }
  memory.upload(device_jobs_, jobs, count);
  run_team_steps(memory.space(), device_jobs_, count, execution.team_size);
  if (solves) memory.download(jobs, device_jobs_, count);
}

void Engine::clear_solver() {
  memory.clear(plan.implicit.solver.vectors, Arnoldi::most_vectors * plan.implicit.solver.size());
}

std::vector<SpeciesData> Engine::species_data() const {
  return memory.download(plan.plasma.species, layout().species);
}

void Engine::set_basis(const std::vector<double>& shifts, const std::vector<double>& scales) {
  std::vector<SpeciesData> data = species_data();
  for (std::size_t s = 0; s < data.size(); ++s) {
    data[s].shift = shifts[s];
    data[s].scale = scales[s];
    data[s].push = data[s].charge / (data[s].mass * scales[s]);
  }
  memory.upload(plan.plasma.species, data.data(), data.size());
  prepared_step_ = 0;
}

void Engine::upload(const Snapshot& state) {
  std::vector<double> shifts;
  std::vector<double> scales;
  std::vector<double> block(layout().block());
  for (int s = 0; s < layout().species; ++s) {
    const Expansion& series = state.species[s];
    shifts.push_back(series.shift);
    scales.push_back(series.scale);
    for (Index n = 0; n < series.modes; ++n)
      grid.expand(&series.coefficients[n * state.points], &block[n * layout().pitch]);
    memory.upload(Kokkos::subview(coefficients(), s, Kokkos::ALL, Kokkos::ALL).data(), block.data(),
                  series.modes * layout().pitch);
  }
  set_basis(shifts, scales);
  predictor = {};
}

void Engine::download(Snapshot& state) const {
  const std::vector<SpeciesData> data = species_data();
  std::vector<double> row(state.points);
  for (int s = 0; s < layout().species; ++s) {
    // Rows only get shorter, so they can close up in place.
    std::vector<double> values = memory.download<double>(
        Kokkos::subview(coefficients(), s, Kokkos::ALL, Kokkos::ALL).data(), data[s].modes * layout().pitch);
    for (Index n = 0; n < data[s].modes; ++n) {
      grid.reduce(&values[n * layout().pitch], row.data());
      std::copy(row.begin(), row.end(), &values[n * state.points]);
    }
    values.resize(data[s].modes * row.size());
    state.species.push_back(
        {problem_.species[s].name, data[s].modes, data[s].shift, data[s].scale, std::move(values)});
  }
}

}  // namespace vlaskew
