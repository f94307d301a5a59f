// Samples a run every few steps, whatever its output, and warns when its settings are too coarse
// (docs/resolution.md). The samples stay on the device until the host has to wait anyway.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "solver/diagnostics/diagnostics.hpp"
#include "solver/diagnostics/resolution_history.hpp"
#include "solver/equations/saved_arrays.hpp"

namespace vlaskew {

class ResolutionMonitor {
 public:
  /// Does nothing unless the model is `watched`. Both must outlive it.
  ResolutionMonitor(const System& system, DiagnosticsCollector& diagnostics);

  /// Takes the present state for the start. It waits for the device.
  void start(std::int64_t steps, double time);
  void add_residual(double residual) { residuals_ += residual; }
  /// Comes after each step, and queues a sample if one is due.
  void follow(std::int64_t steps, double time, bool is_last);
  /// Asks for the samples that have been queued, and says whether there are any. `judge` takes them in after a
  /// wait.
  bool fetch();
  void judge(Notices& warnings);

  /// Throws a `RunError` if a sample has shown that the run has blown up.
  void require_bounded() const;
  /// The text of the gravest warning so far, if there is any.
  [[nodiscard]] const std::string& likely_cause() const { return cause_; }

  /// Its history may be missing from a checkpoint. `resume` follows the restoring, and then starts anew.
  void declare(SavedArrays& arrays);
  void resume(std::int64_t steps, double time);

 private:
  struct Sample {
    std::int64_t steps;
    double time;
    double residuals;      ///< of the solves since the sample before
    bool has_past_fields;  ///< those of the two steps before were kept
    bool is_extra;         ///< at the end of the run. A longer run has no such sample, so it leaves no history.
    const Totals* totals;  ///< `SumSpecies` for each species, and then `SumFieldIndicators`
  };
  struct SpeciesSample;

  void judge_one(const Sample& sample, Notices& warnings);
  void add_to_history(const Sample& sample);
  // Each tests for one cause of error (resolution_warnings.cpp).
  [[nodiscard]] std::optional<Notice> check_reach(const Sample& sample, const SpeciesSample& now) const;
  [[nodiscard]] std::optional<Notice> check_modes(const Sample& sample, const SpeciesSample& now) const;
  [[nodiscard]] std::optional<Notice> check_points(const Sample& sample) const;
  [[nodiscard]] std::optional<Notice> check_step(const Sample& sample) const;
  [[nodiscard]] std::optional<Notice> check_long_step(const Sample& sample, double bend) const;
  [[nodiscard]] std::optional<Notice> check_tolerance(const Sample& sample) const;
  [[nodiscard]] std::optional<Notice> check_energy(const Sample& sample) const;

  [[nodiscard]] SpeciesSample sample_of(const Sample& sample, int species) const;
  [[nodiscard]] const Totals& fields_of(const Sample& sample) const { return sample.totals[count_]; }
  [[nodiscard]] double field_energy(const Sample& sample) const;
  /// What external forces and operators such as Krook's have given.
  [[nodiscard]] double given_energy(const Sample& sample) const;
  /// The total energy without that, which should be constant.
  [[nodiscard]] double own_energy(const Sample& sample) const;
  [[nodiscard]] bool has_true_energy() const;
  /// Under gravity, this is the Jeans frequency.
  [[nodiscard]] double plasma_frequency(const Sample& sample) const;

  const System& system_;
  const Plasma& plasma_ = system_.plasma;
  const Model& model_ = system_.model;
  DiagnosticsCollector& diagnostics_;
  const int count_, dimensions_;
  const double points_;
  ResolutionHistory history_, before_extra_;
  ResolutionWarnings warned_;
  std::array<Sample, DiagnosticsCollector::most_samples> samples_ = {};
  int queued_ = 0, fetched_ = 0;
  int fields_kept_ = 0;  ///< in consecutive steps
  double residuals_ = 0;
  bool was_restored_ = false;
  bool has_just_arisen_ = false;  ///< the field, since the sample before the last
  std::string cause_;
  double runaway_energy_ = 0;  ///< 0 until the run has blown up
};

/// One species in one sample. Its sizes are means over the points.
struct ResolutionMonitor::SpeciesSample {
  int species;
  const SpeciesData& data;
  const double* indicators;  ///< sums of `Indicators`
  double points;
  double density;
  double bunching;  ///< the density's variance, over its mean squared

  [[nodiscard]] double norm() const { return indicators[Indicators::norm] / points; }
  [[nodiscard]] double ripple() const { return indicators[Indicators::ripple] / points; }
  [[nodiscard]] double of(int axis, int which) const { return indicators[Indicators::along(axis, which)] / points; }
  [[nodiscard]] double share(int axis, int which) const { return norm() > 0 ? of(axis, which) / norm() : 0; }
};

}  // namespace vlaskew
