// What a command that steps shows on the terminal, and what stops it.
#pragma once

#include <chrono>
#include <list>
#include <optional>
#include <string>

#include "cli/commands.hpp"
#include "cli/signals.hpp"

namespace vlaskew::cli {

/// While it lives, the signals that warn of an end ask for a checkpoint and a stop.
class Monitor {
 public:
  explicit Monitor(const Arguments& arguments);
  ~Monitor();
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  Callbacks callbacks();
  void clear_bar();
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  /// " by SIGTERM", " by --max-wall-time"; empty if this process was not asked to stop.
  [[nodiscard]] std::string stop_cause() const;

 private:
  void draw_bar(const Progress& progress);

  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  std::optional<double> max_seconds_;
  bool is_quiet_, keeps_stdout_clear_, shows_bar_;
  bool bar_is_drawn_ = false;
  double next_drawing_ = 0.2;
  std::list<SignalAction> requests_to_stop_;
  /// A reader of stderr that goes away, as `| head` does, must not end the run.
  SignalAction broken_pipe_;
};

}  // namespace vlaskew::cli
