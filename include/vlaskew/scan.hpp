// One run for each combination of some settings (docs/scans.md). Needs a `Runtime`.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "vlaskew/run.hpp"

namespace vlaskew {

struct Variation {
  std::string key;
  std::vector<std::string> values;  ///< each as it would follow the "=" of an override
};

/// Reads "KEY=A,B,C" or "KEY=FROM:TO:COUNT".
Variation parse_variation(const std::string& text);

struct Scan {
  std::string text;                    ///< the configuration, as for `parse_configuration`
  std::string origin;                  ///< its file's name
  std::vector<std::string> overrides;  ///< for all members
  std::vector<Variation> variations;   ///< the last one changes fastest
};

/// Shares a scan between processes that see the same folder. Called on the caller's own thread only.
class WorkQueue {
 public:
  virtual ~WorkQueue() = default;
  /// Whether this is the one process that prepares the folder and writes the summary.
  [[nodiscard]] virtual bool leads() const = 0;
  [[nodiscard]] virtual int processes() const = 0;
  /// 0, 1, 2, ...: each number goes to one process only.
  virtual std::size_t take() = 0;
  /// Called often while members run, for a queue that must answer other processes.
  virtual void serve() {}
  /// Waits for all processes, and gives each the texts of all.
  virtual std::vector<std::string> exchange(const std::string& text) = 0;
};

struct ScanOptions {
  /// `automatic` is one member per thread on a CPU; on a GPU, `team` for small members and `grid` for the others,
  /// one at a time. With `team`, members advance together.
  Shape shape = Shape::automatic;
  /// Members in progress at once in this process; 0 picks a number for the hardware and the memory.
  int jobs = 0;
  WorkQueue* queue = nullptr;  ///< null for a scan in one process
  Callbacks callbacks;
};

/// A row of summary.csv.
struct MemberSummary {
  std::string path;
  std::vector<std::string> values;  ///< one per variation
  std::optional<Status> status;     ///< empty if it has not started
  std::string failure;
  std::optional<double> growth_rate, frequency, theory_growth_rate, theory_frequency;
  std::optional<double> particles_drift, momentum_drift, energy_drift;  ///< as in `RunSummary`
  std::optional<double> gauss_error = {};  ///< under Maxwell, in place of `momentum_drift`
  std::optional<double> estimated_error = {};
  std::optional<double> particles_correction = {}, momentum_correction = {}, energy_correction = {};
  /// The `failure` as data. Its kind is `other` if the member failed in an earlier call, since files keep only
  /// text.
  Notice error = {};
};

/// Runs the members that `folder` does not yet hold complete, and writes its summary.csv. A member that fails is
/// marked, and the others go on. Throws an `InputError` if no member is valid, or `folder` holds another scan.
std::vector<MemberSummary> run_scan(const Scan& scan, const std::string& folder, const ScanOptions& options = {});

}  // namespace vlaskew
