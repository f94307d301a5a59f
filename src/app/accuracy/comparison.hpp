// Turns the difference between two trial runs into an estimate of the error of one of them, the base run. What is
// compared at each step, the signal, is the field energy; or the densities' variance, if there is no field. The
// totals and maps of `SampledQuantities` are compared less often.
#pragma once

#include <algorithm>
#include <vector>

#include "app/accuracy/fast_waves.hpp"
#include "app/accuracy/sampled_quantities.hpp"
#include "app/accuracy/trial_history.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew::accuracy {

/// Each term of an error estimate rests on an assumed order of convergence, so their sum is raised by this factor.
inline constexpr double safety_factor = 1.25;

/// The part of the base run's error that is due to one refinement parameter.
struct PartialError {
  /// For each time of the base run, the largest error so far of what must meet the request, over its peak.
  std::vector<double> history;
  /// The relative error of a damped wave's rate; 0 if there is no such wave.
  double of_rate = 0;
  /// The largest error of each of the `SampledQuantities`, over its peak.
  std::vector<double> of_quantities = {};

  [[nodiscard]] double of_signal() const { return history.empty() ? 0 : history.back(); }
  [[nodiscard]] double worst() const { return std::max(of_signal(), of_rate); }
};

class Comparison {
 public:
  /// The base and its model must outlive this. `with_rate` asks for `PartialError::of_rate` too.
  Comparison(const TrialHistory& base, const Model& model, bool with_rate);

  /// The base run's wave, if `accuracy_of` asks for it and it could be fitted.
  [[nodiscard]] const std::optional<LinearPhase>& wave() const { return wave_; }
  /// The part of the estimate that no finer settings remove: by how much the fit of that wave depends on its
  /// window.
  [[nodiscard]] double uncertainty_of_fit() const;

  /// Why comparing runs shows nothing, if none of what must meet the request varies. Otherwise it is empty.
  [[nodiscard]] std::string lack_of_signal() const;
  /// The difference from another run at the times that they share, times `factor`. The error is 1 from where the
  /// other run has failed.
  [[nodiscard]] PartialError error_against(const TrialHistory& other, double factor) const;

  /// The error of a base run that has passed over these.
  [[nodiscard]] PartialError error_without(const FastWaves& waves) const;

  /// The sum of the parts, and the time until which that stays within `accuracy`.
  [[nodiscard]] ErrorEstimate estimate(const std::vector<const PartialError*>& parts, double accuracy) const;
  /// A warning if a component of the field has grown from nothing, and misses the request without being asked for.
  [[nodiscard]] std::optional<Notice> check_grown_components(const std::vector<const PartialError*>& parts,
                                                             double accuracy) const;

 private:
  void find_rate_sensitivity();
  [[nodiscard]] PartialError signal_error(const TrialHistory& other, double factor) const;
  [[nodiscard]] double wave_error(const TrialHistory& other, double factor) const;
  /// At each time of the base run's samples.
  [[nodiscard]] std::vector<double> quantity_errors(std::size_t quantity, const TrialHistory& other,
                                                    double factor) const;
  /// A quantity that stays below this is round-off, and is not asked to be accurate.
  [[nodiscard]] double least_peak(std::size_t quantity) const;

  const TrialHistory& base_;
  const Model& model_;
  SampledQuantities quantities_;
  std::vector<double> TrialHistory::*signal_;
  double peak_;
  std::optional<LinearPhase> wave_;
  /// Whether the signal must meet the request. It stands in for a wave that could not be fitted.
  bool follows_signal_;
  /// For each time, the change in the signal that an error of 100% in the damping rate would make. It is empty
  /// without a damped wave.
  std::vector<double> rate_sensitivity_;
};

}  // namespace vlaskew::accuracy
