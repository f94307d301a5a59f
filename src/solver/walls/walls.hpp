// What the walls add to the equations, and the tallies of what crosses them (docs/walls.md). Like the boundary
// between two ranks, they correct the rate that the periodic kernels have found.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kernels/walls/light.hpp"
#include "solver/domain/boundaries.hpp"
#include "solver/fields/external.hpp"
#include "solver/fields/field_solver.hpp"
#include "solver/walls/species_at_walls.hpp"

namespace vlaskew {

class Walls {
 public:
  /// All four must outlive it.
  Walls(const Domain& domain, const Plasma& plasma, const FieldSolver& field, const Model& model);

  /// The rows of `WallTally`. Whoever sums them clears them.
  const Rows tallies;

  /// Part of setting up: the shares of a step at which its stages lie.
  void plan(const std::vector<double>& shares);
  /// Comes whenever the species' bases are set.
  void follow(const std::vector<std::vector<Basis>>& bases);
  /// Evaluates the lasers and the emitters' densities for the stages of a step.
  void sample(double time, double step);

  /// Corrects the rate of a stage or, given a `direction`, its derivative along that. The halos of the state that
  /// is differentiated must have arrived.
  void close(const Stage& stage, const State* direction, const Boundaries& boundaries, const Target& target) const;
  /// The same for Maxwell's fields alone, which have this number among the boundaries' arrays.
  void close_light(const Stage& stage, const State* direction, const Boundaries& boundaries, int array,
                   const Update& update) const;

  /// Adds a stage to the tallies. Its potential must be the last that was found. Unless it `is_current`, another
  /// state has been through `close` since.
  void tally(const Stage& stage, double duration, bool is_current) const;

  /// Calls `work(wall, species, its closure)` for each species at each wall.
  template <class Work>
  void each_species(const Work& work) {
    for (Pair& pair : pairs_) {
      for (int side = 0; side < 2; ++side) {
        for (int s = 0; s < plasma_.species_count; ++s) work(2 * pair.faces().axis + side, s, pair.species[s]);
      }
    }
  }

 private:
  /// The two walls of one axis.
  struct Pair {
    ElectrodePair electrodes;
    std::array<const Wall*, 2> walls;
    std::vector<SpeciesAtWalls> species;
    std::array<std::optional<ExternalRows>, 2> drives;
    WallInputs shared;      ///< without the drives
    bool recycles = false;  ///< whether what comes in depends on what arrives

    [[nodiscard]] const Faces& faces() const { return electrodes.faces; }
    [[nodiscard]] bool is_here() const { return faces().at_wall[0] || faces().at_wall[1]; }
    [[nodiscard]] bool collects() const {
      return electrodes.low.charge_row >= 0 || electrodes.high.charge_row >= 0;
    }
    [[nodiscard]] Box box() const { return {2, faces().points, 1}; }
    [[nodiscard]] WallInputs inputs(int stage, bool is_linear) const;
  };

  void add_pair(int axis);
  void close_particles(const Pair& pair, const Stage& stage, const State* direction, const Boundaries& boundaries,
                       const Target& target) const;
  [[nodiscard]] LightAtWalls light(const Pair& pair, const WallInputs& inputs, const Rows& fields) const;

  const Domain& domain_;
  Device& device_ = domain_.device();
  const Plasma& plasma_;
  const FieldSolver& field_;
  const Model& model_;
  std::vector<Pair> pairs_;
};

}  // namespace vlaskew
