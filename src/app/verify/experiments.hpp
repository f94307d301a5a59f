// Numerical experiments that each give one number. `vlaskew verify` and the tests share them.
#pragma once

#include "app/verify/history.hpp"

namespace vlaskew::verification {

/// The largest error of free_streaming at its end, over the grid and 1000 velocities from -5 to 5.
double free_streaming_error(const Overrides& overrides);

/// The slope of that error from 32 to 64 points, under an integrator whose own error is far smaller.
double spatial_order(const std::string& formulation, int order);

/// The relative L2 distance from the initial state after linear_landau has run forward and back with rk3.
double time_reversal_error(const std::string& formulation);

/// When the field of linear_landau peaks again, after it has been damped away.
double recurrence_time(const std::string& formulation, int modes);

/// The time from the first to the third zero of the last species' density wave; 0 if there are fewer.
double density_period(const History& history);

/// The least f at the end of a run, over the grid and 1000 velocities from -5 to 5.
double minimum_f(const History& history);

/// The strongest frequency of the perturbed wave between two others, for waves that neither grow nor damp.
double spectral_peak(const History& history, double from, double to);

/// The overrides that keep the example weibel in its linear phase.
Overrides linear_weibel();

}  // namespace vlaskew::verification
