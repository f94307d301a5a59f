#include "app/accuracy/trial_run.hpp"

#include <fmt/core.h>

#include <cmath>

#include "model/named_wave.hpp"
#include "theory/theory.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

/// Throws a `RunError` if the last entry is not finite, and zeroes it so that the history can still be compared.
void require_finite_entry(TrialHistory& history) {
  const bool field_is_finite = std::isfinite(history.field_energy.back());
  if (field_is_finite && std::isfinite(history.density_variance.back())) return;
  history.field_energy.back() = history.density_variance.back() = 0;
  throw RunError(Notice{Notice::Kind::not_finite,
                        {},
                        fmt::format("the {} is NaN or infinite at t = {:.6g}",
                                    field_is_finite ? "density" : "field", history.time.back())});
}

}  // namespace

TrialRun::TrialRun(Model model, const TracerOptions* tracer_options, std::unique_ptr<RecordedRun> recording,
                   const Execution& execution, const SetupProgress& progress, const Checkpoint& saved)
    : model_(std::move(model)),
      tracer_options_(tracer_options),
      partition_(model_.space.axes, if_several(execution.ranks)),
      recording_(std::move(recording)),
      unrecorded_(recording_ ? nullptr : std::make_unique<Simulation>(problem_of(model_), execution, progress)),
      quantities_(model_) {
  simulation().forget_initial_state();
  // The search has named the wave, if there is one.
  if (model_.wave.mode) wave_ = perturbed_wave(model_);
  if (tracer_options != nullptr) tracers_.emplace(model_, tracer_options->initial_ranges);
  if (tracer_options != nullptr && asks_for_wave(model_) && model_.field_traits().coupling != Coupling::none)
    survey_.emplace(model_);
  // The warnings about the initial state are found again for the settings that a search ends with.
  static_cast<void>(recording_ ? recording_->take_warnings() : simulation().take_warnings());
  if (saved.empty()) {
    sample();
    return;
  }
  simulation().restore(arrays_under(saved, "state "));
  history = history_from(saved);
  if (tracers_) tracers_->state = saved.at("tracers");
}

bool TrialRun::has_ended() const {
  return history.failure || simulation().finished() ||
         (tracers_ && tracer_options_->ends_run(history.tracer_ranges));
}

void TrialRun::sample() {
  FieldMaps maps = simulation().fields();
  for (std::vector<double>* own : {&maps.electric, &maps.magnetic, &maps.density}) {
    if (!own->empty()) *own = partition_.whole_values(std::move(*own));
  }
  const double time = simulation().time();
  const std::int64_t steps = simulation().steps_taken();
  history.add(model_, wave_, maps, time);
  require_finite_entry(history);
  if (survey_ && theory::WaveSurvey::samples(steps, timeline(model_).steps() + 1))
    survey_->add(maps, history.spectra);
  if (tracers_) {
    tracers_->push(std::move(maps), time);
    history.tracer_ranges = tracers_->ranges();
  }
  // Measuring the totals throws if an explicit integrator has gone unstable, so every run ends with that.
  if (!quantities_.are_due(steps) && !has_ended()) return;
  Diagnostics row = quantities_.has_maps() ? simulation().diagnostics() : simulation().totals();
  if (tracers_ && static_cast<double>(row.krylov_iterations) > tracer_options_->most_iterations)
    throw RunError(Notice{Notice::Kind::no_convergence, "time.step", "long steps take too many iterations"});
  quantities_.append(std::move(row), partition_, history.samples);
  history.sample_time.push_back(time);
  for (Notice& warning : simulation().take_warnings()) history.warnings.push_back(std::move(warning));
}

void TrialRun::step() {
  const Stopwatch stepping;
  try {
    simulation().advance();
    sample();
    if (recording_) recording_->record(stepping.seconds());
    // A numerical failure of the recording shows again in the totals.
    if (recording_ && recording_->status() == Status::failed) static_cast<void>(simulation().totals());
  } catch (const RunError& error) {
    history.failure = error.notice();
    return;
  }
  // Any other comes from the disk, and ends the search.
  if (recording_ && recording_->status() == Status::failed) throw RunError(recording_->failure());
}

void TrialRun::advance(const std::function<bool()>& pauses) {
  const Stopwatch elapsed;
  while (!has_ended()) {
    step();
    ++steps_;
    if (any_of_ranks(partition_.ranks(), pauses())) break;
  }
  seconds_ += elapsed.seconds();
}

Checkpoint TrialRun::interrupt() {
  Checkpoint saved;
  store_history(history, "", saved);
  if (tracers_) saved["tracers"] = tracers_->state;
  for (auto& [name, values] : simulation().checkpoint()) saved["state " + name] = std::move(values);
  if (recording_) recording_->interrupt();
  return saved;
}

Progress TrialRun::progress(const std::string& label) const {
  const auto total = static_cast<double>(timeline(model_).steps());
  const auto taken = static_cast<double>(simulation().steps_taken());
  return {taken / total, seconds_per_step() * (total - taken), label};
}

}  // namespace vlaskew::accuracy
