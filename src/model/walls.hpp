// The walls of a model, and what follows from their kinds (docs/walls.md).
#pragma once

#include <array>
#include <string>
#include <vector>

#include "model/model.hpp"

namespace vlaskew {

/// In the order of `Space::walls`.
inline constexpr std::array<const char*, 6> wall_names = {"x_low", "x_high", "y_low", "y_high", "z_low", "z_high"};

struct PlacedWall {
  int place;  ///< in `Space::walls`
  const Wall& wall;

  [[nodiscard]] int axis() const { return place / 2; }
  /// 0 at the low end, and 1 at the high one.
  [[nodiscard]] int side() const { return place % 2; }
  /// Its table in a configuration, such as "boundary.x_low".
  [[nodiscard]] std::string key() const { return std::string("boundary.") + wall_names.at(place); }
  [[nodiscard]] std::string key_of(const Emitter& emitter) const { return key() + ".emit." + emitter.species; }
  /// Null if it does not emit this species.
  [[nodiscard]] const Emitter* emitter_of(const Model::Species& species) const;
};

/// Those that there are, in their order. They refer to the space.
std::vector<PlacedWall> walls_of(const Model::Space& space);

/// The grid of a wall: that of the box, with the one point of the wall in place of the axis across it.
std::vector<Axis> face_of(std::vector<Axis> axes, int place);

/// What holds the potential of a wall. Under Maxwell's equations, this is for the field that Gauss's law needs.
WallPotential electrode_of(const Model& model, const Wall& wall);

/// Whether the wall's charge is an unknown of its own.
inline bool collects_charge(WallPotential electrode) {
  return electrode == WallPotential::isolated || electrode == WallPotential::floating;
}

/// Whether any wall does.
bool has_charged_walls(const Model& model);

/// The size of `Snapshot::wall_charges`, where there are any: the points of all walls.
std::size_t wall_point_count(const std::vector<Axis>& axes);

/// Whether a wall has a given potential, and so can hold the field of a net charge.
bool holds_net_charge(const Model& model);

/// Whether a wall across this axis reflects. The basis must then have no shift along it.
bool is_reflected(const Model::Space& space, std::size_t axis);

bool has_open_end(const Model::Space& space);

/// Whether particles of the species enter through a wall.
bool has_inflow(const Model& model, const Model::Species& species);

/// Whether they enter through a wall, or from a source.
inline bool is_fed(const Model& model, const Model::Species& species) {
  return species.source || has_inflow(model, species);
}

}  // namespace vlaskew
