#include "app/recording/recorded_run.hpp"

#include <fmt/core.h>

namespace vlaskew {
namespace {

// The schedule still needs the time of the initial state.
Problem take_problem(Problem& problem) {
  std::optional<Snapshot> initial = std::exchange(problem.initial, std::nullopt);
  Problem taken = problem;
  if (initial) problem.initial.emplace().time = initial->time;
  taken.initial = std::move(initial);
  return taken;
}

bool is_deliberate(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const Error&) {
    return true;
  } catch (...) {
    return false;
  }
}

template <class Action>
bool attempt(std::string& aftermath, const Action& action) {
  try {
    action();
    return true;
  } catch (const std::exception& second) {
    aftermath += fmt::format("\nAlso, {}", second.what());
    return false;
  }
}

}  // namespace

RecordedRun::RecordedRun(std::unique_ptr<output::Destination> destination, Configuration& configuration,
                         const Execution& execution, const SetupProgress& progress)
    : ranks_(if_several(execution.ranks)),
      destination_(std::move(destination)),
      simulation_(take_problem(configuration.problem), execution, progress),
      schedule_(configuration),
      checkpoint_seconds_(configuration.output.checkpoint_seconds),
      warnings_(configuration.warnings) {
  simulation_.forget_initial_state();
}

Due RecordedRun::due() const {
  const std::int64_t step = simulation_.steps_taken();
  return step != counters_.steps && step <= schedule_.timeline.whole_steps ? schedule_.at(step) : Due();
}

std::vector<std::string> RecordedRun::take_notices() {
  std::vector<std::string> notices = std::exchange(warnings_, {});
  for (std::string& notice : simulation_.take_notices()) notices.push_back(std::move(notice));
  return notices;
}

// Each of these is freed before the next is made, since a snapshot and a checkpoint are as large as the state.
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
  writer_->flush();
  const bool wrote_alone = writer_->writes_alone();
  writer_->add_checkpoint(counters_, simulation_.checkpoint());
  if (writer_->writes_alone() && !wrote_alone) {
    warnings_.push_back(
        fmt::format("MPI-IO cannot open {}, so the first rank writes each checkpoint alone, which is slower; "
                    "check that this MPI has an I/O component, and that the path has no colon",
                    destination_->path()));
  }
}

void RecordedRun::publish(Status status, const std::string& failure) {
  writer_->publish({status, failure, simulation_.steps_taken(), simulation_.time(), step_seconds_});
  status_ = status;
  step_seconds_when_published_ = step_seconds_;
  since_published_.restart();
}

// Ahead of time too, every few seconds, while that costs under 2% of the stepping.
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
      // This lies past the checkpoint, so an extension drops it.
      add_output(schedule_.at_end());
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
    // For whoever starts a new run from here. It too lies past the checkpoint.
    add_output({false, false, !schedule_.at(counters_.steps).snapshot});
    publish(Status::interrupted);
  } catch (...) {
    fail(std::current_exception());
  }
}

void RecordedRun::fail(const std::exception_ptr& error) {
  status_ = Status::failed;
  failure_ = message_of(error);
  if (ranks_ != nullptr) ranks_->meet_after_failure(failure_);
  // Any other error may have struck the ranks at different places, so that they hold different rows.
  const bool is_in_step = ranks_ == nullptr || !any_of_ranks(ranks_, !is_deliberate(error));
  const bool can_save = any_of_ranks(ranks_, leads(ranks_) && writer_->has_published() && !writer_->broken());
  const bool is_saved = is_in_step && can_save && attempt(aftermath_, [&] { publish(Status::failed, failure_); });
  if (leads(ranks_)) describe_what_is_left(is_saved);
  aftermath_ = first_text(ranks_, aftermath_);
  resumable_path_ = first_text(ranks_, resumable_path_);
}

void RecordedRun::describe_what_is_left(bool is_saved) {
  std::string path = destination_->path();
  attempt(aftermath_, [&] {
    if (const std::optional<std::string> aside = destination_->restore_existing()) {
      aftermath_ += fmt::format("\n{} is as it was before this run.", path);
      path = *aside;
    }
  });
  if (!writer_->has_published() || path.empty()) return;
  aftermath_ += is_saved ? fmt::format("\nThe output so far is in {}.", path)
                         : "\nThis run's file is whole up to its last checkpoint";
  if (!is_saved) resumable_path_ = path;
}

}  // namespace vlaskew
