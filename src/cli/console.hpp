// The progress bar and the warnings of a command that takes time steps, and the signals and time limit that stop
// it.
#pragma once

#include <chrono>
#include <list>
#include <optional>
#include <string>

#include "cli/commands.hpp"
#include "cli/signals.hpp"

namespace vlaskew::cli {

/// While it lives, signals such as SIGINT and SIGTERM ask for a checkpoint and a stop.
class Console {
 public:
  explicit Console(const Arguments& arguments);
  ~Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  Callbacks callbacks();
  void clear_bar();
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  /// " by SIGTERM", " by --max-wall-time"; empty if this process was not asked to stop.
  [[nodiscard]] std::string stop_cause() const;

 private:
  void draw_bar(const Progress& progress);
  /// A file or a pipe gets a line now and then, in place of the bar.
  void log(const Progress& progress);
  static constexpr double seconds_between_lines = 20;

  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  std::optional<double> max_seconds_;
  bool is_quiet_, keeps_stdout_clear_, reports_progress_, shows_bar_;
  bool bar_is_drawn_ = false;
  double next_drawing_ = 0.2, next_line_ = seconds_between_lines;
  std::list<SignalAction> requests_to_stop_;
  /// A reader of stderr that goes away, as `| head` does, must not end the run.
  SignalAction broken_pipe_;
};

}  // namespace vlaskew::cli
