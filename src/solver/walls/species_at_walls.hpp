// One species at the two walls of one axis: its tables, what comes in, and its closure (kernels/walls/penalty.hpp).
#pragma once

#include <array>
#include <vector>

#include "kernels/walls/fluxes.hpp"
#include "solver/plasma/plasma.hpp"
#include "solver/walls/normal_velocity.hpp"

namespace vlaskew {

class SpeciesAtWalls {
 public:
  /// The first of a wall's drives that is an emitter's.
  static constexpr int first_emitter = 3;

  /// All that it is given must outlive it.
  SpeciesAtWalls(const Domain& domain, const Plasma& plasma, const Model& model, int axis, int species,
                 const Rows& carried);

  /// By side.
  std::array<Inflow, 2> inflows = {};

  /// Makes the tables, if the bases are new.
  void follow(const std::vector<Basis>& bases);

  /// What comes in through an open end, as [mode][point of the wall]. A distribution that was given as code cannot
  /// be evaluated again from a file, so a checkpoint keeps this. It is empty where that is not needed.
  [[nodiscard]] const std::vector<double>& kept_inflow(int side) const { return kept_inflows_[side]; }
  void restore_inflow(int side, const double* coefficients);

  // The steps of an evaluation. The square root's Jacobian needs the first two for its `base` state too.
  void find_penalty(const Rows& state, const Rows& halo, bool of_base = false) const;
  void apply_penalty(const WallInputs& inputs, const Update& update, bool of_base = false) const;
  /// `streaming` is the state, if its flux near the walls is wanted.
  void measure_fluxes(const WallInputs& inputs, bool in_full, const Rows& streaming = {}) const;

 private:
  [[nodiscard]] WallSpecies with_scratch(bool of_base) const;
  [[nodiscard]] Box box() const { return {own_.columns.count, own_.faces.points, own_.columns.modes}; }
  /// Uploads V+ g, and the two fluxes that it carries into the rows from `first_row` on.
  void set_inflow(const NormalVelocity& velocity, int side, const std::vector<double>& coefficients,
                  const Table<double>& to, int first_row) const;

  const Domain& domain_;
  Device& device_ = domain_.device();
  const Plasma& plasma_;
  const Model& model_;
  int species_;
  WallSpecies own_;
  Rows base_scratch_;
  Table<double> tables_, matrix_;
  std::array<Table<double>, 2> steady_, unit_;  ///< those of `ApplyPenalty`
  Rows carried_;
  Rows weights_;
  std::vector<Basis> bases_;
  std::array<std::vector<double>, 2> kept_inflows_;
};

}  // namespace vlaskew
