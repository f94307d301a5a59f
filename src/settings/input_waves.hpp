// The plane waves that the inputs excite most.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::input {

struct InputWave {
  Vector3 wave_vector;
  double share;  ///< its field energy over that of the strongest, roughly

  /// The parts of the wave vector along a unit vector, and across it.
  [[nodiscard]] double along(const Vector3& direction) const;
  [[nodiscard]] double across(const Vector3& direction) const;
  /// Whether it has both.
  [[nodiscard]] bool is_oblique_to(const Vector3& direction) const;
};

/// Each `perturbation` is one. Of the other inputs only the strongest mode number along each axis is known, so they
/// count as every wave that can be made of those.
std::vector<InputWave> input_waves(const Model& model);
/// Whether any of them is oblique to the mean magnetic field.
bool has_oblique_wave(const Model& model);

}  // namespace vlaskew::input
