// What the host needs to know of each field model. Their equations are in src/solver/fields/.
#pragma once

#include <array>
#include <cstddef>

#include "vlaskew/problem.hpp"

namespace vlaskew {

/// The property of a particle that is the source of the self-consistent field, and through which it feels it.
enum class Coupling { none, charge, mass };

struct FieldTraits {
  FieldModel model;
  const char* name;
  const char* description;  ///< for messages, after "with"
  Coupling coupling;
  /// 1 where like particles repel each other, and -1 where they attract. The field's energy has this sign.
  int sign;
  /// The components that a snapshot holds beside the particles: E and then B. Without any, the field follows from
  /// the density.
  int state_components;

  /// Whether B evolves by an equation of its own.
  [[nodiscard]] constexpr bool is_electromagnetic() const { return state_components > 0; }
  [[nodiscard]] constexpr double coupling_of(double charge, double mass) const {
    return coupling == Coupling::charge ? charge : coupling == Coupling::mass ? mass : 0;
  }
};

inline constexpr std::array<FieldTraits, 5> field_model_table = {{
    {FieldModel::poisson, "poisson", "Poisson's equation", Coupling::charge, 1, 0},
    {FieldModel::maxwell, "maxwell", "Maxwell's equations", Coupling::charge, 1, 6},
    {FieldModel::none, "none", "no self-consistent field", Coupling::none, 1, 0},
    {FieldModel::gravity, "gravity", "gravity", Coupling::mass, -1, 0},
    {FieldModel::hybrid, "hybrid", "the hybrid model", Coupling::charge, 1, 6},
}};

/// Throws if the table has no row for it.
constexpr const FieldTraits& traits_of(FieldModel model) {
  return field_model_table.at(static_cast<std::size_t>(model));
}

}  // namespace vlaskew
