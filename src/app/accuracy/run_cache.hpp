// Makes trial runs, and remembers their histories by their settings. A search depends on nothing but these. So a
// search that is given a saved cache repeats its earlier rounds at no cost, and goes on from where it stopped.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "app/accuracy/tracers.hpp"
#include "app/accuracy/trial_history.hpp"
#include "app/recording/recorded_run.hpp"

namespace vlaskew::accuracy {

/// Thrown once `Callbacks::should_stop` has asked for it.
struct Stopped {};

/// Asks for a run with tracer particles.
struct TracerOptions {
  const InitialRanges& initial_ranges;
  /// Given `Tracers::ranges` so far, whether the rest of the run would be of no use.
  std::function<bool(const std::vector<double>&)> ends_run;
};

class RunCache {
 public:
  /// Throws an `InputError` on several ranks.
  explicit RunCache(const RunOptions& options);

  /// Runs the model, unless that has been done. The result is valid for as long as the cache lives. A numerical
  /// failure is not thrown, but kept in it. `label` names the run in reports of progress.
  const TrialHistory& history_of(const Model& model, const std::string& label,
                                 const TracerOptions* tracer_options = nullptr);

  /// Passes a line to `Callbacks::round`.
  void report(const std::string& line) const;
  /// Whether every history so far came from a saved cache.
  [[nodiscard]] bool is_replaying() const { return !has_run_; }

  /// The whole cache as named arrays, with the state of a run that was stopped partway.
  [[nodiscard]] Checkpoint saved() const;
  void restore(const Checkpoint& arrays);

  /// If it is set, each run with tracers is offered to it, since such a run may turn out to be the search's result.
  /// It gives a run that writes an output file, or null.
  std::function<std::unique_ptr<RecordedRun>(const Model&, const SetupProgress&)> start_recorded_run;
  /// Called after each run that was really made.
  std::function<void()> after_run;

 private:
  void run(const Model& model, const std::string& key, const std::string& label,
           const TracerOptions* tracer_options, TrialHistory& history);

  RunOptions options_;
  std::map<std::string, TrialHistory> histories_;
  /// Of the run that was stopped: its history so far, its tracers and its checkpoint.
  Checkpoint unfinished_;
  Stopwatch since_callback_;
  bool has_run_ = false;
};

}  // namespace vlaskew::accuracy
