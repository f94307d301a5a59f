// Makes trial runs, and remembers them. A search depends on nothing else, so one that is given these notes again
// retraces its path at no cost, and goes on from where it stopped.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "app/accuracy/trace.hpp"
#include "app/accuracy/tracers.hpp"
#include "app/recording/recorded_run.hpp"

namespace vlaskew::accuracy {

/// Thrown once `Callbacks::should_stop` has asked for it.
struct Stopped {};

struct Scouting {
  const Populations& populations;
  /// Given the ranges so far, whether the rest of the run would be of no use.
  std::function<bool(const std::vector<double>&)> has_escaped;
};

class RunCache {
 public:
  /// Throws an `InputError` on several ranks.
  explicit RunCache(const RunOptions& options);

  /// Valid for as long as this lives. A run that fails has the cause in its trace. One with scouts is recorded, if
  /// `record` is set and gives a run.
  const Trace& observe(const Problem& problem, const std::string& label, const Scouting* scouting = nullptr);

  /// Passes a line on to the caller.
  void say(const std::string& line) const;
  /// Whether every run so far came from the notes.
  [[nodiscard]] bool is_retracing() const { return !has_run_; }

  [[nodiscard]] Checkpoint notes() const;
  void take_notes(const Checkpoint& notes);

  std::function<std::unique_ptr<RecordedRun>(const Problem&, const SetupProgress&)> record;
  /// Called after each run that was really made.
  std::function<void()> after_run;

 private:
  void take_steps(const Problem& problem, const std::string& key, const std::string& label,
                  const Scouting* scouting, Trace& trace);

  RunOptions options_;
  std::map<std::string, Trace> traces_;
  /// The run that was stopped: its trace so far, its scouts and its checkpoint.
  Checkpoint unfinished_;
  Stopwatch since_callback_;
  bool has_run_ = false;
};

}  // namespace vlaskew::accuracy
