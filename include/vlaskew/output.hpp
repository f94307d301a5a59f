// Reading output files (docs/output.md). A missing, damaged, foreign or newer file gives an `InputError`.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "vlaskew/snapshot.hpp"

namespace vlaskew {

/// The newest layout that this release writes. It reads this one and all earlier ones.
/// A 1D1V Poisson run still has version 1; see `format_version_of`.
inline constexpr int format_version = 2;

enum class Status { running, complete, interrupted, failed };

/// The word that stands for it in files.
std::string to_string(Status status);

/// What comparing a run with others has shown.
struct ErrorEstimate {
  /// The largest in the history of what was compared, over its peak. It is NaN if there was nothing to compare.
  double error = 0;
  double accuracy = 0;     ///< that was asked for
  double holds_until = 0;  ///< the time up to which the error stays within that
  std::string limit = {};  ///< a sentence on what stood in the way; empty if the request was met
  /// What was compared: the names of `Problem::accuracy_of`, or what took their place, with commas between them.
  std::string compared = {};
  /// The same error for each total of the output, in the species or component where it is largest.
  std::map<std::string, double> of_totals = {};
};

/// What `conservation.exact` has added in all, at its largest. The units are those of the drifts.
struct Corrections {
  double particles = 0, momentum = 0, energy = 0;
};

/// What a file says about its run.
struct RunSummary {
  Status status = Status::running;
  std::string failure;        ///< the cause, if the run failed
  std::string configuration;  ///< resolved TOML
  std::string version;        ///< of the program that wrote it
  std::string backend;
  double time = 0;  ///< that the run has reached
  std::int64_t steps = 0;
  std::int64_t rows = 0;
  std::int64_t snapshots = 0;
  double step_seconds = 0;
  bool resumable = false;  ///< whether it holds a checkpoint
  // The largest departures from the first row, less what an external field gave.
  double particles_drift = 0;  ///< relative, in the worst species
  double momentum_drift = 0;   ///< absolute, since momentum often starts at zero
  double energy_drift = 0;     ///< relative

  std::int64_t maps = 0;  ///< as many as rows, with one space axis
  /// The largest, and only under Maxwell. There the fields carry momentum too, so `momentum_drift` is no error.
  std::optional<double> gauss_error = {};
  /// From `run` and `resume`: they were stopped before the first step, and have written nothing.
  bool stopped_in_setup = false;

  std::optional<Corrections> corrections = {};  ///< if it has made any
  std::optional<ErrorEstimate> estimate = {};   ///< after a search
  /// With an estimate: the time from which the field energy stays below its error, if it does.
  std::optional<double> below_error_from = {};
  bool searching = false;  ///< it holds the best run so far of a search, which `resume` continues
  bool has_walls = false;  ///< they take momentum, so `momentum_drift` is no error
};

RunSummary read_summary(const std::string& path);

/// Reads the whole file to test every checksum. The other functions test only what they read.
void check_integrity(const std::string& path);

/// The values of a numeric variable or axis, with the last axis running fastest.
std::vector<double> read_variable(const std::string& path, const std::string& name);

Snapshot read_snapshot(const std::string& path, std::int64_t index);
Snapshot read_last_snapshot(const std::string& path);

struct ConvertOptions {
  std::optional<int> modes;  ///< as for `convert_to_sw`
  std::optional<double> scale;
  bool overwrite = false;
};

/// Writes a copy of a square-root run whose snapshots are SW coefficients. The copy cannot be resumed.
/// Returns the largest share of any f, in the L2 norm, that a basis from the options loses; it is good to 1e-7.
double convert_file_to_sw(const std::string& input, const std::string& output, const ConvertOptions& options = {});

}  // namespace vlaskew
