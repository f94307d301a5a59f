// A simulation, and the output file that records it.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "app/recording/schedule.hpp"
#include "io/writer.hpp"
#include "support/stopwatch.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/run.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

/// The configuration's warnings as data. One that code added to `warnings` alone gets the kind `other`.
Notices warnings_of(const Configuration& configuration);

/// The caller advances `simulation()`, usually through a `BatchStepper`, and then calls `record`. Output falls on
/// fixed step numbers, and a checkpoint holds only what every longer run would hold too. So a run that is stopped
/// and resumed, or extended, writes the same values as one that is not.
/// On several ranks, all make each call, and they agree on any decision that depends on a clock.
class RecordedRun {
 public:
  /// An existing file is replaced only once the first checkpoint is whole, and comes back if the run fails.
  /// These two use no callback of the options; `progress` follows the set-up.
  static std::unique_ptr<RecordedRun> start(Configuration configuration, const std::string& path,
                                            const RunOptions& options, const SetupProgress& progress);
  /// Gives null if the run is complete, and the overrides change nothing.
  static std::unique_ptr<RecordedRun> resume(const std::string& path, const std::vector<std::string>& overrides,
                                             const Execution& execution, const SetupProgress& progress);

  /// Takes the coefficients of `problem.initial` out of the configuration.
  RecordedRun(std::unique_ptr<output::Destination> destination, Configuration& configuration,
              const Execution& execution, const SetupProgress& progress);

  [[nodiscard]] Simulation& simulation() { return simulation_; }
  /// Null for one process.
  [[nodiscard]] Ranks* ranks() const { return ranks_; }
  [[nodiscard]] Status status() const { return status_; }
  /// The cause, if the status is `failed`.
  [[nodiscard]] const Notice& failure() const { return failure_; }
  /// The same, with lines on what was saved, and with the file to resume from if there is one.
  [[nodiscard]] Notice failure_report() const;
  [[nodiscard]] std::int64_t total_steps() const { return schedule_.timeline.steps(); }
  /// How many steps may be taken before `record` must be called.
  [[nodiscard]] std::int64_t free_steps() const { return schedule_.free_steps(counters_.steps); }
  /// What `record` is about to write, for the steps just taken.
  [[nodiscard]] Due due() const;
  /// Those of the configuration, the file and the simulation since the last call.
  Notices take_warnings();

  // These three throw nothing: what goes wrong shows in `status` and `failure`.

  /// Writes whatever is due after steps that took `step_seconds`, and completes the run at its end.
  void record(double step_seconds);
  /// Writes a checkpoint, and marks the file as interrupted.
  void interrupt();
  /// `stops` is then asked during a step that takes long, on all ranks together. If it says so on any, the step is
  /// abandoned, and `fail` closes the run as interrupted, to be resumed from its last checkpoint.
  void stop_slow_steps_if(std::function<bool()> stops);
  /// Saves the rows so far, with the last good checkpoint.
  void fail(const std::exception_ptr& cause);

 private:
  void add_output(const Due& due);
  void add_checkpoint();
  void publish(Status status, const std::string& failure = {});
  void describe_what_was_saved(bool is_saved);
  [[nodiscard]] bool checkpoint_is_due() const;

  Ranks* ranks_;
  std::unique_ptr<output::Destination> destination_;
  Simulation simulation_;
  std::optional<output::Writer> writer_;
  Schedule schedule_;
  double checkpoint_seconds_;

  output::Counters counters_;
  Status status_ = Status::running;
  Notice failure_;
  std::string what_was_saved_;  ///< lines to follow the failure's text
  std::string resumable_path_;
  Notices warnings_;
  double step_seconds_ = 0;
  double step_seconds_when_published_ = 0;
  double publishing_seconds_ = 0;  ///< what the last checkpoint cost
  Stopwatch since_published_;
};

}  // namespace vlaskew
