// Turns the difference between two trial runs into an estimate of the error of one of them, the base run. The
// quantity that is compared, the signal, is the field energy; or the densities' variance, if there is no field.
#pragma once

#include <algorithm>
#include <vector>

#include "app/accuracy/trial_history.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew::accuracy {

/// Each term of an error estimate rests on an assumed order of convergence, so their sum is raised by this factor.
inline constexpr double safety_factor = 1.25;

/// The `ErrorEstimate::limit` of a run without a signal.
inline constexpr const char* no_signal =
    "neither the field nor any density varies, so comparing runs shows nothing about the settings";

/// The part of the base run's error that is due to one refinement parameter.
struct PartialError {
  /// For each time of the base run, the largest error of the signal so far, over the signal's peak.
  std::vector<double> history;
  /// The relative error of a damped wave's rate; 0 if there is no such wave.
  double of_rate = 0;

  [[nodiscard]] double of_signal() const { return history.empty() ? 0 : history.back(); }
  [[nodiscard]] double worst() const { return std::max(of_signal(), of_rate); }
};

class Comparison {
 public:
  /// The base must outlive this. Given the base run's model, the comparison estimates `PartialError::of_rate` too.
  explicit Comparison(const TrialHistory& base, const Model* model = nullptr);

  /// The difference from another run at the times that they share, times `factor`. The error is 1 from where the
  /// other run has failed.
  [[nodiscard]] PartialError error_against(const TrialHistory& other, double factor) const;

 private:
  void find_rate_sensitivity(const Model& model);

  const TrialHistory& base_;
  std::vector<double> TrialHistory::*signal_;
  double peak_;
  /// For each time, the change in the signal that an error of 100% in the damping rate would make. It is empty
  /// without a damped wave.
  std::vector<double> rate_sensitivity_;
};

/// The error estimate of a run with these times: the sum of the parts, and the time until which that stays within
/// `accuracy`.
ErrorEstimate sum_of_errors(const std::vector<const PartialError*>& parts, const std::vector<double>& time,
                            double accuracy);

}  // namespace vlaskew::accuracy
