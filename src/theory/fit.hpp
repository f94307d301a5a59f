// The linear phase of a wave's history, and the frequency and rate that are fitted to it.
#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "vlaskew/theory.hpp"

namespace vlaskew {

/// The complex amplitude of a Fourier mode at evenly spaced times, in either direction of time.
struct WaveHistory {
  std::vector<double> time;
  std::vector<std::complex<double>> amplitude;

  void drop_first(std::size_t count);
};

struct LinearPhase {
  Fit fit;
  double begin = 0, end = 0;  ///< the times between which it was fitted
  double uncertainty = 0;     ///< by how much neighbouring windows differ in the frequency and the rate
};

/// `recurrence` is the period with which gyration brings the wave back, or 0. Within one such period the wave only
/// seems to be damped, as it would be without the field.
std::optional<LinearPhase> find_linear_phase(WaveHistory history, double recurrence = 0);

/// Of the exponentials that make up the whole history, the nearest to `guess` or to its mirror image.
std::optional<Fit> fit_near(WaveHistory history, const Fit& guess);

}  // namespace vlaskew
