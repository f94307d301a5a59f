#include "vlaskew/run.hpp"

#include <fmt/core.h>

#include "app/accuracy/searched_run.hpp"
#include "app/recording/pacer.hpp"
#include "app/recording/setup_watch.hpp"

namespace vlaskew {
namespace {

void pass_on_notices(RecordedRun& run, const Callbacks& callbacks) {
  for (const std::string& notice : run.take_notices()) {
    if (callbacks.notice) callbacks.notice(notice);
  }
}

Progress progress_of(RecordedRun& run, std::int64_t first_step, double seconds) {
  const auto step = static_cast<double>(run.simulation().steps_taken());
  const auto total = static_cast<double>(run.total_steps());
  const double taken = step - static_cast<double>(first_step);
  return {step / total, seconds * (total - step) / taken, fmt::format("t = {:.5g}", run.simulation().time())};
}

void step_to_end(RecordedRun& run, const Callbacks& callbacks) {
  const std::int64_t first_step = run.simulation().steps_taken();
  const Stopwatch elapsed;
  double next_callback = 0;
  Pacer pacer;
  fail_together(run.ranks(), [&] { pass_on_notices(run, callbacks); });
  while (run.status() == Status::running) {
    // A batch comes first, so that every attempt gains ground, however soon it is stopped.
    pacer.advance({&run});
    bool stops = false;
    fail_together(run.ranks(), [&] {
      pass_on_notices(run, callbacks);
      if (run.status() != Status::running || elapsed.seconds() < next_callback) return;
      next_callback = elapsed.seconds() + callback_seconds;
      if (callbacks.progress) callbacks.progress(progress_of(run, first_step, elapsed.seconds()));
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

/// One rank cannot leave a set-up that the others go on with, so they stop after their first step.
SetupProgress watch_setup_of(const RunOptions& options) {
  Callbacks callbacks = options.callbacks;
  if (if_several(options.execution.ranks) != nullptr) callbacks.should_stop = {};
  return watch_setup(callbacks);
}

RunSummary see_through(RecordedRun& run, const std::string& path, const Callbacks& callbacks, bool is_new) {
  try {
    fail_together(run.ranks(), [&] {
      if (is_new && callbacks.projected) callbacks.projected(run.simulation().projection_errors());
    });
    step_to_end(run, callbacks);
  } catch (...) {
    // A callback threw, and the simulation is sound.
    if (run.status() == Status::running) run.interrupt();
    throw;
  }
  if (run.status() == Status::failed) {
    Notice failure{Notice::Kind::other, {}, run.failure() + run.aftermath()};
    failure.path = run.resumable_path();
    failure.resumable = !failure.path.empty();
    throw RunError(failure);
  }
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
  const auto run = RecordedRun::start(std::move(configuration), path, options, watch_setup_of(options));
  return see_through(*run, path, options.callbacks, true);
} catch (const SetupStopped&) {
  return stopped_in_setup({});
}

RunSummary resume(const std::string& path, const std::vector<std::string>& overrides,
                  const RunOptions& options) try {
  const RunSummary before = summary_for_all(path, options.execution.ranks);
  if (before.searching) return accuracy::resume_search(path, overrides, options);
  const auto run = RecordedRun::resume(path, overrides, options.execution, watch_setup_of(options));
  if (run && before.estimate && options.callbacks.notice) {
    options.callbacks.notice(fmt::format(
        "the settings were chosen for the run up to t = {:g}, and its estimated error does not cover more; to have "
        "that checked, run the first configuration with the new time.end.",
        before.time));
  }
  return run ? see_through(*run, path, options.callbacks, false) : summary_for_all(path, options.execution.ranks);
} catch (const SetupStopped&) {
  return stopped_in_setup(read_summary(path));
}

}  // namespace vlaskew
