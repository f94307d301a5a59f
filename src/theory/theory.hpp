// The functions of vlaskew/theory.hpp that take a problem, for a `Model`.
#pragma once

#include "model/model.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {

PerturbedWave perturbed_wave(const Model& model);
Wave least_damped_wave(const Model& model);
Wave wave_near(const Model& model, double frequency);
Wave measured_wave(const Model& model, const Fit& fit);

}  // namespace vlaskew
