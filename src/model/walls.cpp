#include "model/walls.hpp"

#include <algorithm>

#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

template <class Test>
bool any_wall(const Model::Space& space, const Test& test) {
  for (int place = 0; place < static_cast<int>(space.walls.size()); ++place) {
    if (const std::optional<Wall>& wall = space.walls[place]; wall && test(PlacedWall{place, *wall})) return true;
  }
  return false;
}

}  // namespace

const Emitter* PlacedWall::emitter_of(const Model::Species& species) const {
  const auto found = std::find_if(wall.emitters.begin(), wall.emitters.end(),
                                  [&](const Emitter& emitter) { return emitter.species == species.name; });
  return found == wall.emitters.end() ? nullptr : &*found;
}

std::vector<PlacedWall> walls_of(const Model::Space& space) {
  std::vector<PlacedWall> all;
  for (int place = 0; place < static_cast<int>(space.walls.size()); ++place) {
    if (const std::optional<Wall>& wall = space.walls[place]) all.push_back({place, *wall});
  }
  return all;
}

std::vector<Axis> face_of(std::vector<Axis> axes, int place) {
  Axis& across = axes.at(place / 2);
  across = {across.length, 1, across.origin + (place % 2) * across.length};
  return axes;
}

WallPotential electrode_of(const Model& model, const Wall& wall) {
  if (model.field_traits().is_electromagnetic())
    return wall.light == WallLight::symmetric ? WallPotential::symmetric : WallPotential::given;
  const bool is_mirror = wall.particles == WallParticles::reflecting && !wall.potential;
  return wall.electrode.value_or(is_mirror ? WallPotential::symmetric : WallPotential::given);
}

bool has_charged_walls(const Model& model) {
  return any_wall(model.space,
                  [&](const PlacedWall& own) { return collects_charge(electrode_of(model, own.wall)); });
}

std::size_t wall_point_count(const std::vector<Axis>& axes) {
  std::size_t count = 0;
  for (const Axis& axis : axes) count += axis.bounded ? 2 * point_count(axes) / axis.points : 0;
  return count;
}

bool holds_net_charge(const Model& model) {
  return any_wall(model.space,
                  [&](const PlacedWall& own) { return electrode_of(model, own.wall) == WallPotential::given; });
}

bool is_reflected(const Model::Space& space, std::size_t axis) {
  return any_wall(space, [&](const PlacedWall& own) {
    return own.axis() == static_cast<int>(axis) && own.wall.particles == WallParticles::reflecting;
  });
}

bool has_open_end(const Model::Space& space) {
  return any_wall(space, [](const PlacedWall& own) { return own.wall.particles == WallParticles::open; });
}

bool has_inflow(const Model& model, const Model::Species& species) {
  return any_wall(model.space, [&](const PlacedWall& own) {
    return (own.wall.particles == WallParticles::open && !species.starts_empty()) ||
           own.emitter_of(species) != nullptr;
  });
}

}  // namespace vlaskew
