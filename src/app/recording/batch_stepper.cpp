#include "app/recording/batch_stepper.hpp"

#include <algorithm>

namespace vlaskew {
namespace {

constexpr double batch_seconds = 0.02;

std::vector<std::exception_ptr> take_steps(const std::vector<Simulation*>& simulations, std::int64_t steps,
                                           bool is_scan) {
  std::vector<std::exception_ptr> errors(simulations.size());
  try {
    if (!is_scan && simulations.size() == 1) {
      simulations[0]->advance(steps);
    } else {
      errors = advance_together(simulations, steps);
    }
    for (const Simulation* simulation : simulations) simulation->wait();
  } catch (...) {
    std::fill(errors.begin(), errors.end(), std::current_exception());
  }
  return errors;
}

/// Lets the runs share the launches that measure the output which is due.
void measure_due(const std::vector<RecordedRun*>& runs, const std::vector<std::exception_ptr>& errors) {
  for (const bool maps : {false, true}) {
    std::vector<Simulation*> members;
    for (std::size_t index = 0; index < runs.size(); ++index) {
      const Due due = errors[index] ? Due() : runs[index]->due();
      if (maps ? due.maps : due.row && !due.maps) members.push_back(&runs[index]->simulation());
    }
    try {
      measure_together(members, maps);
    } catch (const std::exception&) {
      // Each then measures alone, and only the one at fault fails.
      continue;
    }
  }
}

}  // namespace

void BatchStepper::advance(const std::vector<RecordedRun*>& runs) {
  std::int64_t steps = batch_steps_;
  std::vector<Simulation*> simulations;
  for (RecordedRun* run : runs) {
    steps = std::min(steps, run->free_steps());
    simulations.push_back(&run->simulation());
  }

  const Stopwatch stopwatch;
  const std::vector<std::exception_ptr> errors = take_steps(simulations, steps, is_scan_);
  // All ranks must take the same batches, so they use the slowest one's time. A run on ranks is never in a scan.
  const double seconds =
      largest_over(runs.size() == 1 && !errors[0] ? runs[0]->ranks() : nullptr, stopwatch.seconds());
  // The batch at most doubles, because the first steps of a run can be far cheaper than later ones.
  const double fitting = static_cast<double>(steps) * batch_seconds / std::max(seconds, 1e-9);
  batch_steps_ = static_cast<std::int64_t>(std::clamp(fitting, 1.0, 2 * static_cast<double>(batch_steps_)));

  if (is_scan_) measure_due(runs, errors);
  for (std::size_t index = 0; index < runs.size(); ++index) {
    if (errors[index]) {
      runs[index]->fail(errors[index]);
    } else {
      runs[index]->record(seconds / static_cast<double>(runs.size()));
    }
  }
}

}  // namespace vlaskew
