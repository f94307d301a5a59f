// The mean magnetic field at the start, about which the species gyrate.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "model/model.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::input {

class GuideField {
 public:
  /// It is zero where the field varies so much that its mean says little about the motion.
  explicit GuideField(const Model& model);

  /// The unit vector along it.
  [[nodiscard]] const Vector3& direction() const { return direction_; }
  /// The species' cyclotron frequency, with the sign of its charge; 0 if it does not gyrate.
  [[nodiscard]] double gyrofrequency(const Model::Species& species) const {
    return species.magnetised ? species.charge / species.mass * strength_ : 0;
  }
  /// The two velocity axes that the gyration of the species turns into each other, if the field lies along the
  /// third.
  [[nodiscard]] std::optional<std::array<std::size_t, 2>> axes_across(const Model::Species& species) const;

 private:
  Vector3 direction_ = {};
  double strength_ = 0;
};

}  // namespace vlaskew::input
