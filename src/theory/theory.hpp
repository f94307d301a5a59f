// The functions of vlaskew/theory.hpp that take a problem, for a `Model`.
#pragma once

#include "model/model.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {

PerturbedWave perturbed_wave(const Model& model);
Wave least_damped_wave(const Model& model);
Wave wave_near(const Model& model, double frequency);
Wave measured_wave(const Model& model, const Fit& fit);

/// The size of the complex frequency that a run on long steps must follow: that of `least_damped_wave`, or of a
/// faster wave that grows within the run.
double frequency_to_follow(const Model& model);

}  // namespace vlaskew
