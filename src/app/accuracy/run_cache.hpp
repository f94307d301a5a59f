// Makes trial runs, and remembers their histories by their settings. A search depends on nothing but these. So a
// search that is given a saved cache repeats its earlier rounds at no cost, and goes on from where it stopped. For
// the same reason, idle cores can make runs before they are asked for.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "app/accuracy/feasibility.hpp"
#include "app/accuracy/trial_run.hpp"

namespace vlaskew::accuracy {

/// Thrown once `Callbacks::should_stop` has asked for it.
struct Stopped {};

/// On several ranks, all make each call.
class RunCache {
 public:
  explicit RunCache(const RunOptions& options);

  /// Runs the model, unless that has been done. The result is valid for as long as the cache lives. A numerical
  /// failure is not thrown, but kept in it. `label` names the run in reports of progress.
  const TrialHistory& history_of(const Model& model, const std::string& label,
                                 const TracerOptions* tracer_options = nullptr);

  /// Whether there are cores for runs that have not been asked for yet.
  [[nodiscard]] bool can_run_ahead() const { return lanes_ > 1; }
  /// Names the runs without tracers that are likely to be asked for next, in their order.
  void expect(std::vector<Model> models);
  /// Puts these before those that are expected already.
  void expect_first(std::vector<Model> models);

  [[nodiscard]] Ranks* ranks() const { return if_several(options_.execution.ranks); }
  /// Passes a line to `Callbacks::round`, or to `Callbacks::forecast`.
  void report(const std::string& line) const;
  void report_forecast(const std::string& line) const;
  /// Whether every history so far came from a saved cache.
  [[nodiscard]] bool is_replaying() const { return !has_run_; }

  /// The finished histories as named arrays, which are the same on all ranks.
  [[nodiscard]] Checkpoint finished() const;
  /// This rank's part of the run that was stopped partway, if any.
  [[nodiscard]] const Checkpoint& unfinished() const { return unfinished_; }
  /// Each argument may hold the arrays of the other too.
  void restore(const Checkpoint& finished, const Checkpoint& unfinished);

  /// If it is set, each run with tracers is offered to it, since such a run may turn out to be the search's result.
  /// It gives a run that writes an output file, or null.
  std::function<std::unique_ptr<RecordedRun>(const Model&, const Execution&, const SetupProgress&)>
      start_recorded_run;
  /// Called after each run that was asked for and really made.
  std::function<void(const Model&)> after_run;
  /// Called once, when a run has gone far enough to tell the seconds that all its steps will take.
  std::function<void(const Model&, double)> on_first_timing;

 private:
  using Runs = std::map<std::string, std::unique_ptr<TrialRun>>;

  [[nodiscard]] bool gains_by_running_ahead(const Model& model) const;
  /// Gives null, and notes the history, if the model cannot even start.
  std::unique_ptr<TrialRun> start(const Model& model, const std::string& key, const TracerOptions* tracer_options,
                                  bool shares_cores);
  void start_runs_ahead(const std::string& current_key);
  void advance_side_by_side(TrialRun& run);
  /// Passes on the run's progress, and returns whether any rank is asked to stop.
  bool report_progress(const TrialRun& run, const std::string& label);
  void follow(TrialRun& run, const std::string& key, const std::string& label);

  RunOptions options_;
  Feasibility feasibility_;
  std::size_t lanes_;  ///< the runs that can go side by side
  std::map<std::string, TrialHistory> histories_;
  std::vector<std::pair<std::string, Model>> expected_;  ///< with their keys
  Runs ahead_;
  /// Runs that threw when they were made ahead. They throw again if they are ever asked for.
  std::set<std::string> failed_ahead_;
  Checkpoint unfinished_;
  Stopwatch since_callback_;
  bool has_run_ = false;
};

}  // namespace vlaskew::accuracy
