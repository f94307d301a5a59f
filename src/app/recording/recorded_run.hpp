// A simulation, and the file that records it.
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

/// A `Pacer` takes the steps. Rows and snapshots fall on step numbers, and a checkpoint holds only what every
/// longer run would hold too; so neither stopping nor extending leaves a trace in the values.
/// On several ranks all make each call, and whatever depends on a clock is settled between them.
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
  [[nodiscard]] const std::string& failure() const { return failure_; }
  /// Lines to follow the cause, on what was saved.
  [[nodiscard]] const std::string& aftermath() const { return aftermath_; }
  /// For `Notice::path` and `Notice::resumable`: the file that a failed run can be resumed from, if any.
  [[nodiscard]] const std::string& resumable_path() const { return resumable_path_; }
  [[nodiscard]] std::int64_t total_steps() const { return schedule_.timeline.steps(); }
  /// How many steps may be taken before `record` must be called.
  [[nodiscard]] std::int64_t free_steps() const { return schedule_.free_steps(counters_.steps); }
  /// What `record` is about to write, for the steps just taken.
  [[nodiscard]] Due due() const;
  std::vector<std::string> take_notices();

  // These three throw nothing: what goes wrong shows in `status` and `error`.

  /// Writes whatever is due after steps that took `step_seconds`, and completes the run at its end.
  void record(double step_seconds);
  void interrupt();
  /// Saves the rows so far, with the last good checkpoint.
  void fail(const std::exception_ptr& error);

 private:
  void add_output(const Due& due);
  void add_checkpoint();
  void publish(Status status, const std::string& failure = {});
  void describe_what_is_left(bool is_saved);
  [[nodiscard]] bool checkpoint_is_due() const;

  Ranks* ranks_;
  std::unique_ptr<output::Destination> destination_;
  Simulation simulation_;
  std::optional<output::Writer> writer_;
  Schedule schedule_;
  double checkpoint_seconds_;

  output::Counters counters_;
  Status status_ = Status::running;
  std::string failure_;
  std::string aftermath_;
  std::string resumable_path_;
  std::vector<std::string> warnings_;
  double step_seconds_ = 0;
  double step_seconds_when_published_ = 0;
  double publishing_seconds_ = 0;  ///< what the last checkpoint cost
  Stopwatch since_published_;
};

}  // namespace vlaskew
