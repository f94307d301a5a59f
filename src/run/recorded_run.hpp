// A simulation, and the file that records it.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "output/writer.hpp"
#include "run/stopwatch.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

/// A `Pacer` takes the steps. Rows and snapshots fall on step numbers, and a checkpoint holds only what every
/// longer run would hold too; so neither stopping nor extending leaves a trace in the values.
class RecordedRun {
 public:
  /// An existing file is replaced only once the first checkpoint is whole, so bad input leaves it alone.
  static std::unique_ptr<RecordedRun> start(const Configuration& configuration, const std::string& path,
                                            bool overwrite, const Execution& execution);
  /// Gives null if the run is complete, and the overrides change nothing.
  static std::unique_ptr<RecordedRun> resume(const std::string& path, const std::vector<std::string>& overrides,
                                             const Execution& execution);

  RecordedRun(std::unique_ptr<output::Destination> destination, const Configuration& configuration,
              const Execution& execution);

  [[nodiscard]] Simulation& simulation() { return simulation_; }
  [[nodiscard]] Status status() const { return status_; }
  /// The cause, if the status is `failed`.
  [[nodiscard]] const std::string& failure() const { return failure_; }
  /// Lines to follow the cause, on what was saved.
  [[nodiscard]] const std::string& aftermath() const { return aftermath_; }
  [[nodiscard]] std::int64_t total_steps() const { return timeline_.steps(); }
  /// How many steps may be taken before `record` must be called.
  [[nodiscard]] std::int64_t free_steps() const;
  std::vector<std::string> take_notices();

  // These three throw nothing: what goes wrong shows in `status` and `error`.

  /// Writes whatever is due after steps that took `step_seconds`, and completes the run at its end.
  void record(double step_seconds);
  void interrupt();
  /// Saves the rows so far, with the last good checkpoint.
  void fail(const std::exception_ptr& error);

 private:
  void add_row();
  void add_snapshot();
  void add_scheduled_output();
  void add_checkpoint();
  void complete();
  void publish(Status status, const std::string& failure = {});
  [[nodiscard]] bool checkpoint_is_due() const;

  std::unique_ptr<output::Destination> destination_;
  Simulation simulation_;
  std::optional<output::Writer> writer_;
  Timeline timeline_;
  std::int64_t row_steps_;
  std::int64_t snapshot_steps_;
  double checkpoint_seconds_;

  output::Counters counters_;
  Status status_ = Status::running;
  std::string failure_;
  std::string aftermath_;
  std::vector<std::string> warnings_;
  double step_seconds_ = 0;
  double step_seconds_when_published_ = 0;
  double publishing_seconds_ = 0;  ///< what the last checkpoint cost
  Stopwatch since_published_;
};

/// The text of any exception.
std::string message_of(const std::exception_ptr& error);

}  // namespace vlaskew
