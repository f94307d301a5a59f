// What a `RecordedRun` writes after its steps, and what it saves when it fails. opening.cpp starts and resumes one.
#include "app/recording/recorded_run.hpp"

#include <fmt/core.h>

#include <utility>

#include "app/recording/fitting.hpp"
#include "support/notices.hpp"

namespace vlaskew {
namespace {

/// Copies the problem, but moves its initial state. The original keeps that state's time, which the schedule needs.
Problem take_problem(Problem& problem) {
  std::optional<Snapshot> initial = std::exchange(problem.initial, std::nullopt);
  Problem taken = problem;
  if (initial) problem.initial.emplace().time = initial->time;
  taken.initial = std::move(initial);
  return taken;
}

struct StepAbandoned {};

template <class Kind>
bool is_a(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const Kind&) {
    return true;
  } catch (...) {
    return false;
  }
}

/// For work after a failure. A second error is added to the report, so that it does not hide the first.
template <class Action>
bool attempt(std::string& report, const Action& action) {
  try {
    action();
    return true;
  } catch (const std::exception& second) {
    report += fmt::format("\nAlso, {}", second.what());
    return false;
  }
}

std::optional<FittedWave> fit_if_possible(const std::string& path) try {
  return fit_maps(path);
} catch (const std::exception&) {
  // The file may not say which wave was excited, as when that was given as code. The run is whole without a fit.
  return std::nullopt;
}

}  // namespace

Notices warnings_of(const Configuration& configuration) {
  Notices all;
  for (const std::string& text : configuration.warnings) {
    const std::size_t index = all.size();
    const bool has_data = index < configuration.notices.size() && configuration.notices[index].text == text;
    all.push_back(has_data ? configuration.notices[index] : Notice{Notice::Kind::other, {}, text});
  }
  return all;
}

RecordedRun::RecordedRun(std::unique_ptr<output::Destination> destination, Configuration& configuration,
                         const Execution& execution, const SetupProgress& progress)
    : ranks_(if_several(execution.ranks)),
      destination_(std::move(destination)),
      simulation_(take_problem(configuration.problem), execution, progress),
      schedule_(configuration),
      checkpoint_seconds_(configuration.output.checkpoint_seconds),
      warnings_(warnings_of(configuration)) {
  simulation_.forget_initial_state();
}

Due RecordedRun::due() const {
  const std::int64_t step = simulation_.steps_taken();
  return step != counters_.steps && step <= schedule_.timeline.whole_steps ? schedule_.at(step) : Due();
}

Notices RecordedRun::take_warnings() {
  Notices all = std::exchange(warnings_, {});
  for (Notice& warning : simulation_.take_warnings()) all.push_back(std::move(warning));
  return all;
}

Notice RecordedRun::failure_report() const {
  Notice report = failure_;
  report.text += what_was_saved_;
  report.path = resumable_path_;
  report.resumable = !resumable_path_.empty();
  return report;
}

void RecordedRun::add_output(const Due& due) {
  if (due.row || due.maps) {
    Diagnostics row = due.maps ? simulation_.diagnostics() : simulation_.totals();
    if (due.row) {
      row.newton_iterations -= std::exchange(counters_.newton_iterations, row.newton_iterations);
      row.krylov_iterations -= std::exchange(counters_.krylov_iterations, row.krylov_iterations);
      writer_->add("time", row);
      ++counters_.rows;
    }
    if (due.maps && schedule_.maps_are_apart) {
      writer_->add("field_time", row);
      ++counters_.maps;
    }
  }
  if (due.snapshot) {
    writer_->add_snapshot(simulation_.snapshot());
    ++counters_.snapshots;
  }
}

void RecordedRun::add_checkpoint() {
  // Throws on a NaN, which must never replace a good checkpoint. On a row, that test has been made.
  if (!schedule_.at(counters_.steps).row) static_cast<void>(simulation_.totals());
  // A waiting snapshot and the checkpoint are each as large as the state, so the first is written and freed first.
  writer_->flush();
  const bool wrote_alone = writer_->writes_alone();
  writer_->add_checkpoint(counters_, simulation_.checkpoint(), simulation_.split_arrays());
  if (writer_->writes_alone() && !wrote_alone) {
    warnings_.push_back(unusable_file(
        fmt::format("MPI-IO cannot open {}, so the first rank writes each checkpoint alone, which is slower; "
                    "check that this MPI has an I/O component, and that the path has no colon",
                    destination_->path())));
  }
}

void RecordedRun::publish(Status status, const std::string& failure) {
  writer_->publish({status, failure, simulation_.steps_taken(), simulation_.time(), step_seconds_});
  status_ = status;
  step_seconds_when_published_ = step_seconds_;
  since_published_.restart();
}

// A checkpoint is due after `output.checkpoint_seconds`; or after two seconds, if it costs under 2% of the
// stepping.
bool RecordedRun::checkpoint_is_due() const {
  const double waited = since_published_.seconds();
  const bool is_cheap = 50 * publishing_seconds_ < step_seconds_ - step_seconds_when_published_;
  return any_of_ranks(ranks_, waited >= checkpoint_seconds_ || (waited >= 2 && is_cheap));
}

void RecordedRun::record(double step_seconds) {
  try {
    step_seconds_ += step_seconds;
    const Timeline& steps = schedule_.timeline;
    add_output(due());
    const bool has_moved = std::exchange(counters_.steps, simulation_.steps_taken()) != simulation_.steps_taken();
    if (counters_.steps == steps.whole_steps) add_checkpoint();
    if (counters_.steps == steps.steps()) {
      // This output comes after the checkpoint, so extending the run drops it.
      add_output(schedule_.at_end());
      writer_->add_wave(fit_if_possible);
      publish(Status::complete);
    } else if (!has_moved || checkpoint_is_due()) {
      const Stopwatch cost;
      if (counters_.steps != steps.whole_steps) add_checkpoint();
      publish(Status::running);
      publishing_seconds_ = cost.seconds();
    }
  } catch (...) {
    fail(std::current_exception());
  }
}

void RecordedRun::interrupt() {
  try {
    add_checkpoint();
    // A new run can start from this snapshot. It comes after the checkpoint, so resuming drops it.
    add_output({false, false, !schedule_.at(counters_.steps).snapshot});
    publish(Status::interrupted);
  } catch (...) {
    fail(std::current_exception());
  }
}

void RecordedRun::stop_slow_steps_if(std::function<bool()> stops) {
  simulation_.on_slow_step([this, stops = std::move(stops)] {
    if (any_of_ranks(ranks_, stops())) throw StepAbandoned();
  });
}

void RecordedRun::fail(const std::exception_ptr& cause) {
  std::exception_ptr error = cause;
  try {
    if (is_a<StepAbandoned>(cause)) return publish(Status::interrupted);
  } catch (...) {
    error = std::current_exception();
  }
  status_ = Status::failed;
  failure_ = notice_of(error);
  if (ranks_ != nullptr) ranks_->meet_after_failure(failure_.text);
  // An error from outside the library may have struck the ranks at different places, so that their rows differ.
  const bool is_in_step = ranks_ == nullptr || !any_of_ranks(ranks_, !is_a<Error>(error));
  const bool can_save = any_of_ranks(ranks_, leads(ranks_) && writer_->has_published() && !writer_->broken());
  const bool is_saved =
      is_in_step && can_save && attempt(what_was_saved_, [&] { publish(Status::failed, failure_.text); });
  if (leads(ranks_)) describe_what_was_saved(is_saved);
  what_was_saved_ = first_text(ranks_, what_was_saved_);
  resumable_path_ = first_text(ranks_, resumable_path_);
}

void RecordedRun::describe_what_was_saved(bool is_saved) {
  std::string path = destination_->path();
  attempt(what_was_saved_, [&] {
    if (const std::optional<std::string> aside = destination_->restore_existing()) {
      what_was_saved_ += fmt::format("\n{} is as it was before this run.", path);
      path = *aside;
    }
  });
  if (!writer_->has_published() || path.empty()) return;
  what_was_saved_ += is_saved ? fmt::format("\nThe output so far is in {}.", path)
                              : "\nThis run's file is whole up to its last checkpoint";
  if (!is_saved) resumable_path_ = path;
}

}  // namespace vlaskew
