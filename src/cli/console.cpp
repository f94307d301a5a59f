#include "cli/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <iostream>
#include <map>

#include "cli/durations.hpp"
#include "cli/wording.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::cli {
namespace {

const std::map<int, const char*> stopping_signals = {
    {SIGINT, "SIGINT"},   {SIGTERM, "SIGTERM"}, {SIGHUP, "SIGHUP"},  {SIGUSR1, "SIGUSR1"},
    {SIGUSR2, "SIGUSR2"}, {SIGXCPU, "SIGXCPU"}, {SIGALRM, "SIGALRM"}};

bool is_ignored(int signal) {
  struct sigaction action = {};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

std::atomic<int> received_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free);

void note_signal(int signal) { received_signal = signal; }

bool stderr_is_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string(kind) != "dumb");
}

std::size_t terminal_width() {
  winsize size = {};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string describe(const Progress& progress) {
  const std::string left =
      progress.seconds_left > 0 ? fmt::format(", {} left", format_duration(progress.seconds_left)) : "";
  return fmt::format("{:3}%  {}{}", static_cast<int>(100 * progress.fraction), progress.label, left);
}

}  // namespace

Console::Console(const Arguments& arguments)
    : is_quiet_(arguments.quiet),
      keeps_stdout_clear_(arguments.json),
      reports_progress_(!arguments.quiet && (!arguments.ranks || arguments.ranks->leads())),
      shows_bar_(reports_progress_ && stderr_is_terminal()),
      broken_pipe_(SIGPIPE, SIG_IGN) {
  for (const auto& [signal, name] : stopping_signals) {
    // Under nohup, the run is meant to go on.
    if (signal != SIGHUP || !is_ignored(signal)) requests_to_stop_.emplace_back(signal, note_signal);
  }
  if (arguments.max_wall_time) max_seconds_ = parse_wall_time(*arguments.max_wall_time);
}

Console::~Console() {
  clear_bar();
  received_signal = 0;
}

Callbacks Console::callbacks() {
  Callbacks result;
  if (reports_progress_) {
    result.progress = [this](const Progress& progress) { shows_bar_ ? draw_bar(progress) : log(progress); };
  }
  result.warning = [this](const Notice& warning) {
    clear_bar();
    std::cerr << "warning: " + worded(warning) + '\n';
  };
  if (!is_quiet_) {
    result.round = [this](const std::string& line) {
      clear_bar();
      (keeps_stdout_clear_ ? std::cerr : std::cout) << line << std::endl;
    };
    result.forecast = result.round;
  }
  result.should_stop = [this] { return !stop_cause().empty(); };
  return result;
}

std::string Console::stop_cause() const {
  if (const int signal = received_signal) return std::string(" by ") + stopping_signals.at(signal);
  return max_seconds_ && seconds() >= *max_seconds_ ? " by --max-wall-time" : "";
}

void Console::draw_bar(const Progress& progress) {
  if (seconds() < next_drawing_) return;
  next_drawing_ = seconds() + 0.1;
  constexpr int cells = 30;
  const auto filled = static_cast<std::size_t>(std::clamp(progress.fraction, 0.0, 1.0) * cells);
  const std::string line = fmt::format("[{:.<{}}] {}", std::string(filled, '#'), cells, describe(progress));
  // A line that wraps cannot be drawn over.
  std::cerr << '\r' + line.substr(0, terminal_width() - 1) + "\033[K";
  bar_is_drawn_ = true;
}

void Console::log(const Progress& progress) {
  if (seconds() < next_line_) return;
  next_line_ = seconds() + seconds_between_lines;
  std::cerr << describe(progress) + '\n';
}

void Console::clear_bar() {
  if (bar_is_drawn_) std::cerr << "\r\033[K";
  bar_is_drawn_ = false;
}

}  // namespace vlaskew::cli
