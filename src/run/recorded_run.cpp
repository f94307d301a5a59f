#include "run/recorded_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <new>

namespace vlaskew {
namespace {

// Zero, as in a `Configuration` that was filled in by code, stands for `parts` entries over the run.
std::int64_t steps_in(double interval, const Problem& problem, double parts) {
  const double steps = interval > 0 ? interval / std::abs(problem.time.step)
                                    : static_cast<double>(timeline(problem).steps()) / parts;
  return std::llround(std::clamp(steps, 1.0, 1e18));
}

}  // namespace

std::string message_of(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& caught) {
    return caught.what();
  } catch (...) {
    return "an unknown exception";
  }
}

RecordedRun::RecordedRun(std::unique_ptr<output::Destination> destination, const Configuration& configuration,
                         const Execution& execution)
    : destination_(std::move(destination)),
      simulation_(configuration.problem, execution),
      timeline_(timeline(configuration.problem)),
      row_steps_(steps_in(configuration.output.every, configuration.problem, 1000)),
      snapshot_steps_(steps_in(configuration.output.snapshot_every, configuration.problem, 20)),
      checkpoint_seconds_(configuration.output.checkpoint_seconds),
      warnings_(configuration.warnings) {}

std::int64_t RecordedRun::free_steps() const {
  const std::int64_t step = counters_.steps;
  if (step >= timeline_.whole_steps) return 1;
  return std::min(
      {row_steps_ - step % row_steps_, snapshot_steps_ - step % snapshot_steps_, timeline_.whole_steps - step});
}

std::vector<std::string> RecordedRun::take_notices() {
  std::vector<std::string> notices = std::exchange(warnings_, {});
  for (std::string& notice : simulation_.take_notices()) notices.push_back(std::move(notice));
  return notices;
}

void RecordedRun::add_row() {
  Diagnostics row = simulation_.diagnostics();
  row.newton_iterations -= std::exchange(counters_.newton_iterations, row.newton_iterations);
  row.krylov_iterations -= std::exchange(counters_.krylov_iterations, row.krylov_iterations);
  writer_->add_row(row);
  ++counters_.rows;
}

void RecordedRun::add_snapshot() {
  writer_->add_snapshot(simulation_.snapshot());
  ++counters_.snapshots;
}

void RecordedRun::add_scheduled_output() {
  if (counters_.steps % row_steps_ == 0) add_row();
  if (counters_.steps % snapshot_steps_ == 0) add_snapshot();
}

void RecordedRun::add_checkpoint() {
  // Throws on a NaN, which must never replace a good checkpoint. On a row, that test has been made.
  if (counters_.steps % row_steps_ != 0) static_cast<void>(simulation_.diagnostics());
  writer_->flush();
  writer_->add_checkpoint(counters_, simulation_.checkpoint());
}

// What is added here lies past the checkpoint, so an extension drops it.
void RecordedRun::complete() {
  const bool shortened = timeline_.last_step != 0;
  if (shortened || counters_.steps % row_steps_ != 0) add_row();
  if (shortened || counters_.steps % snapshot_steps_ != 0) add_snapshot();
  publish(Status::complete);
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
  return waited >= checkpoint_seconds_ || (waited >= 2 && is_cheap);
}

void RecordedRun::record(double step_seconds) {
  try {
    step_seconds_ += step_seconds;
    const bool has_moved = std::exchange(counters_.steps, simulation_.steps_taken()) != simulation_.steps_taken();
    if (has_moved && counters_.steps <= timeline_.whole_steps) add_scheduled_output();
    if (counters_.steps == timeline_.whole_steps) add_checkpoint();
    if (counters_.steps == timeline_.steps()) {
      complete();
    } else if (!has_moved || checkpoint_is_due()) {
      const Stopwatch cost;
      if (counters_.steps != timeline_.whole_steps) add_checkpoint();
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
    if (counters_.steps % snapshot_steps_ != 0) add_snapshot();
    publish(Status::interrupted);
  } catch (...) {
    fail(std::current_exception());
  }
}

void RecordedRun::fail(const std::exception_ptr& error) {
  const std::string& path = destination_->path();
  status_ = Status::failed;
  failure_ = message_of(error);
  if (!writer_->has_published()) return;
  try {
    if (!writer_->broken()) {
      publish(Status::failed, failure_);
      aftermath_ = fmt::format("\nThe output so far is in {}.", path);
      return;
    }
  } catch (const std::exception& second) {
    aftermath_ = fmt::format("\nAlso, {}", second.what());
  }
  aftermath_ +=
      fmt::format("\nThe file is whole up to its last checkpoint; `vlaskew resume {}` continues it.", path);
}

}  // namespace vlaskew
