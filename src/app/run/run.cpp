// `run` and `resume`: the loop that takes a recorded run to its end, and keeps the caller informed.
#include "vlaskew/run.hpp"

#include <fmt/core.h>

#include <utility>

#include "app/recording/batch_stepper.hpp"
#include "app/recording/forecast.hpp"
#include "app/recording/setup_progress.hpp"
#include "app/run/searched_run.hpp"
#include "support/callbacks.hpp"

namespace vlaskew {
namespace {

void pass_on_warnings(RecordedRun& run, const Callbacks& callbacks) {
  for (const Notice& warning : run.take_warnings()) warn(callbacks, warning);
}

Progress progress_of(RecordedRun& run, std::int64_t first_step, double seconds) {
  const auto step = static_cast<double>(run.simulation().steps_taken());
  const auto total = static_cast<double>(run.total_steps());
  const double taken = std::max(step - static_cast<double>(first_step), 1.0);
  return {step / total, seconds * (total - step) / taken, fmt::format("t = {:.5g}", run.simulation().time())};
}

void step_to_end(RecordedRun& run, const Callbacks& callbacks, double setup_seconds) {
  const std::int64_t first_step = run.simulation().steps_taken();
  const Stopwatch elapsed;
  double next_callback = 0;
  bool has_forecast = false;
  BatchStepper stepper;
  std::exception_ptr from_callback;
  run.stop_slow_steps_if([&] {
    try {
      if (callbacks.progress) callbacks.progress(progress_of(run, first_step, elapsed.seconds()));
      return callbacks.should_stop && callbacks.should_stop();
    } catch (...) {
      from_callback = std::current_exception();
      return true;
    }
  });
  fail_together(run.ranks(), [&] { pass_on_warnings(run, callbacks); });
  while (run.status() == Status::running) {
    // The steps come before the question whether to stop, so that a run which is always stopped at once still
    // advances.
    stepper.advance({&run});
    bool stops = false;
    fail_together(run.ranks(), [&] {
      if (from_callback) std::rethrow_exception(from_callback);
      pass_on_warnings(run, callbacks);
      if (run.status() != Status::running || elapsed.seconds() < next_callback) return;
      next_callback = elapsed.seconds() + callback_seconds;
      const Progress progress = progress_of(run, first_step, elapsed.seconds());
      if (callbacks.forecast && elapsed.seconds() > seconds_before_forecast && !std::exchange(has_forecast, true)) {
        Model rest = model_of(run.simulation().problem());
        rest.time.end -= static_cast<double>(first_step) * rest.time.step;
        callbacks.forecast(describe_cost(first_step == 0 ? "The run" : "The rest of the run", rest,
                                         setup_seconds + elapsed.seconds() + progress.seconds_left));
      }
      if (callbacks.progress) callbacks.progress(progress);
      stops = callbacks.should_stop && callbacks.should_stop();
    });
    if (any_of_ranks(run.ranks(), stops)) run.interrupt();
  }
}

RunSummary summary_for_all(const std::string& path, Ranks* ranks) {
  RunSummary summary;
  fail_together(if_several(ranks), [&] { summary = read_summary(path); });
  return summary;
}

RunSummary run_to_end(RecordedRun& run, const std::string& path, const Callbacks& callbacks, bool is_new,
                      double setup_seconds) {
  try {
    fail_together(run.ranks(), [&] {
      if (is_new && callbacks.projected) callbacks.projected(run.simulation().projection_errors());
    });
    step_to_end(run, callbacks, setup_seconds);
  } catch (...) {
    // A callback threw, and the simulation is sound.
    if (run.status() == Status::running) run.interrupt();
    throw;
  }
  if (run.status() == Status::failed) throw RunError(run.failure_report());
  return summary_for_all(path, run.ranks());
}

RunSummary stopped_in_setup(RunSummary summary) {
  summary.status = Status::interrupted;
  summary.stopped_in_setup = true;
  return summary;
}

}  // namespace

RunSummary run(const Configuration& configuration, const std::string& path, const RunOptions& options) {
  return run_consuming(Configuration(configuration), path, options);
}

RunSummary run_consuming(Configuration&& configuration, const std::string& path, const RunOptions& options) try {
  if (configuration.problem.request) return accuracy::run_search(configuration, path, options);
  const Stopwatch setting_up;
  const auto run = RecordedRun::start(std::move(configuration), path, options, setup_progress_for(options));
  return run_to_end(*run, path, options.callbacks, true, setting_up.seconds());
} catch (const SetupStopped&) {
  return stopped_in_setup({});
}

RunSummary resume(const std::string& path, const std::vector<std::string>& overrides,
                  const RunOptions& options) try {
  const RunSummary before = summary_for_all(path, options.execution.ranks);
  if (before.searching) return accuracy::resume_search(path, overrides, options);
  const auto run = RecordedRun::resume(path, overrides, options.execution, setup_progress_for(options));
  if (run && before.estimate) {
    warn(options.callbacks, {Notice::Kind::accuracy_missed, "time.end",
                             fmt::format("the settings were chosen for the run up to t = {:g}, and its estimated "
                                         "error does not cover more; to have "
                                         "that checked, run the first configuration with the new time.end.",
                                         before.time)});
  }
  return run ? run_to_end(*run, path, options.callbacks, false, 0) : summary_for_all(path, options.execution.ranks);
} catch (const SetupStopped&) {
  return stopped_in_setup(read_summary(path));
}

}  // namespace vlaskew
