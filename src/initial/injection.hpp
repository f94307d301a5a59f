// The particles that enter through walls and from sources, as series in a species' bases.
#pragma once

#include <string>
#include <vector>

#include "initial/initial_species.hpp"
#include "model/walls.hpp"

namespace vlaskew::input {

/// One way in which a species is fed a Maxwellian.
struct Feed {
  std::string key;
  Model::Species maxwellian;  ///< the species with that Maxwellian, of unit density, in place of its own start
  std::vector<Axis> grid;     ///< on which it enters
};

/// Its emitters, and then its source.
std::vector<Feed> feeds_of(const Model& model, const Model::Species& species);

/// The species as its default bases follow from it. One that starts empty has the Maxwellian of its first feed, and
/// there is no shift across a wall that reflects.
Model::Species with_default_frames(const Model& model, Model::Species species);

/// An emitter's Maxwellian of unit density, at all points of its wall.
ProjectedSpecies emitted_series(const Model& model, const Model::Species& species, const PlacedWall& wall,
                                const Emitter& emitter, const std::vector<Basis>& bases);

/// A source's Maxwellian at this rank's points, with a density of exactly 1.
ProjectedSpecies source_series(const Model& model, const Model::Species& species, const std::vector<Basis>& bases,
                               const Partition& partition);

/// The coefficients of the species' initial distribution at all points of a wall.
std::vector<double> open_inflow(const Model& model, const Model::Species& species, const PlacedWall& wall,
                                const std::vector<Basis>& bases);

/// Whether the initial distribution has a function that no file can hold.
bool is_given_as_code(const Model::Species& species);

bool are_same(const std::vector<Basis>& one, const std::vector<Basis>& other);

/// Throws an `InputError` for a drive that cannot be used at the start, and warns of a feed that its species' bases
/// do not hold.
void inspect_feeds(const Model& model, const Snapshot& start, const Partition& partition, Notices& warnings);

}  // namespace vlaskew::input
