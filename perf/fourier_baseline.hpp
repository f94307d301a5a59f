// The method to beat: a Fourier grid in x and v on FFTW, with high-order splitting, on one core.
#pragma once

#include <memory>
#include <vector>

#include "vlaskew/problem.hpp"

namespace vlaskew::perf {

/// Once a step, the velocity wavenumber eta is damped by exp(-step rate (eta / eta_max)^power).
struct Filter {
  double rate = 0;
  double power = 1;
};

struct BaselineSettings {
  int points;      ///< even
  int velocities;  ///< even
  double reach;    ///< the grid spans this many thermal speeds beyond each drift
  double step;
  /// The sixth-order splitting of Casas, Crouseilles, Faou and Mehrenberger (2017), or else that of `split4`.
  bool sixth_order;
  Filter filter = {};
};

/// Maxwellian species of the same charge and mass share one grid.
class FourierBaseline {
 public:
  FourierBaseline(const Problem& problem, const BaselineSettings& settings);
  ~FourierBaseline();
  FourierBaseline(const FourierBaseline&) = delete;
  FourierBaseline& operator=(const FourierBaseline&) = delete;

  void advance();
  [[nodiscard]] double field_energy() const;

 private:
  struct Population;
  void solve_field();

  BaselineSettings settings_;
  double length_;
  std::vector<double> force_shares_, streaming_shares_;
  double pending_share_;
  std::vector<std::unique_ptr<Population>> populations_;
  std::vector<double> green_, field_;
  std::vector<double> kept_;  ///< by the filter, of each velocity wavenumber
};

}  // namespace vlaskew::perf
