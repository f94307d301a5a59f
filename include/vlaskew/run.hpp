// Running a configuration into a file, and continuing it (docs/running.md). Needs a `Runtime`.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "vlaskew/configuration.hpp"
#include "vlaskew/notice.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/runtime.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {

struct Progress {
  double fraction = 0;  ///< of the steps of a run, or of the members of a scan
  double seconds_left = 0;
  std::string label;  ///< "t = 12.5", "7 of 64 members"
};

/// How a caller follows a run or scan. Each may be empty. All are called on the caller's own thread only,
/// `progress` and `should_stop` some tens of times a second.
struct Callbacks {
  std::function<void(const Progress&)> progress;
  /// Warnings about the configuration, and the simulation's notices.
  std::function<void(const std::string&)> notice;
  /// Once it returns true, the run finishes its step, checkpoints and ends as `Status::interrupted`.
  /// A set-up that takes over a second calls it too, and `progress`; see `RunSummary::stopped_in_setup`.
  std::function<bool()> should_stop;
  /// Called by `run` once, after the set-up, with `Simulation::projection_errors`.
  std::function<void(const std::vector<double>&)> projected = {};
  /// A line for each round of a search for settings, and for each run of `converge`.
  std::function<void(const std::string&)> round = {};
  /// The same warnings as `notice` gets, with their kinds, keys and suggested values.
  std::function<void(const Notice&)> warning = {};
  /// Sentences on the steps and the seconds to expect: soon after the start, unless the run is over by then, and
  /// before each long round of a search.
  std::function<void(const std::string&)> forecast = {};
};

struct RunOptions {
  bool overwrite = false;  ///< lets `run` replace a file, unless another run is writing it
  Execution execution;
  Callbacks callbacks;
  /// Makes it an `InputError` for `run`, rather than a notice, if the finished file cannot fit its disk.
  bool require_room = false;
};

/// Searches for the settings first, if the problem has a `request`.
/// Ends as `complete` or `interrupted`. Throws an `InputError` before touching `path`, or a `RunError` after
/// leaving there what could be saved; but a file that the failed run replaced is put back, and the error says where
/// its own went.
RunSummary run(const Configuration& configuration, const std::string& path, const RunOptions& options = {});

/// The same without a copy of `problem.initial`, which is as large as the state.
RunSummary run_consuming(Configuration&& configuration, const std::string& path, const RunOptions& options = {});

/// About the bytes of the finished file. During the run its draft takes as many again.
double output_size_estimate(const Configuration& configuration);

/// The wave of the run in `path`, if it has a linear phase. It is the one that `Problem::wave` names; or else the
/// fastest growing; or else the one that the run excited most.
std::optional<FittedWave> fitted_wave(const std::string& path);
/// Its frequency and rate alone.
std::optional<Fit> fit_output(const std::string& path);

/// Continues or extends the run in `path`. Overrides are "KEY=VALUE", for `time.end` and `output.*` only.
RunSummary resume(const std::string& path, const std::vector<std::string>& overrides = {},
                  const RunOptions& options = {});

}  // namespace vlaskew
