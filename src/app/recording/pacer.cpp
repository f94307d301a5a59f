#include "app/recording/pacer.hpp"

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

void Pacer::advance(const std::vector<RecordedRun*>& runs) {
  std::int64_t steps = batch_;
  std::vector<Simulation*> simulations;
  for (RecordedRun* run : runs) {
    steps = std::min(steps, run->free_steps());
    simulations.push_back(&run->simulation());
  }

  const Stopwatch stopwatch;
  const std::vector<std::exception_ptr> errors = take_steps(simulations, steps, is_scan_);
  // A run on several ranks comes alone, and they must all take the same batches.
  const double seconds =
      largest_over(runs.size() == 1 && !errors[0] ? runs[0]->ranks() : nullptr, stopwatch.seconds());
  // At most doubling, because the first steps of a run can be far cheaper than later ones.
  const double fitting = static_cast<double>(steps) * batch_seconds / std::max(seconds, 1e-9);
  batch_ = static_cast<std::int64_t>(std::clamp(fitting, 1.0, 2 * static_cast<double>(batch_)));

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
