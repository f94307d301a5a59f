// The names by which a wave's variable is given, such as "magnetic_field.z" or "density.ions".
#pragma once

#include <optional>
#include <string>

#include "model/model.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {

/// The entry of `accuracy_of` that stands for the fitted frequency and rate.
inline constexpr const char* wave_quantity = "wave";
bool asks_for_wave(const Model& model);

struct WaveVariable {
  std::string map;           ///< as `PerturbedWave::variable`; empty if none is named
  std::optional<int> index;  ///< of the component or the species
};

/// Reads `Model::wave`. Throws an `InputError` if the model has no such variable.
WaveVariable wave_variable(const Model& model);
void validate_wave(const Model& model);

NamedWave name_of(const PerturbedWave& wave, const Model& model);
/// The model, with the fit and linear theory turned to that wave.
Model with_wave(Model model, NamedWave wave);

}  // namespace vlaskew
