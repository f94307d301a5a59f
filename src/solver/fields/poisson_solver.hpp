// Solves -Laplacian(phi) = charge on the device, and makes the projections that Gauss's laws need.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "kernels/fields/bounded_poisson.hpp"
#include "solver/domain/boundaries.hpp"
#include "solver/fields/whole_grid.hpp"

namespace vlaskew {

class PoissonSolver {
 public:
  /// With rows of its own, or with the given ones. Each of the model's walls has a potential or a field of zero
  /// here.
  PoissonSolver(const Domain& domain, const Model& model);
  PoissonSolver(const Domain& domain, const Model& model, const Rows& own_charge, const Rows& own_potential,
                const Rows& own_gradient);
  ~PoissonSolver();

  /// Where `solve` takes the charge from, and leaves the potential.
  const Rows charge, potential;
  /// A row for each space axis, for a field that is not kept.
  const Rows gradient;

  enum class Wanted { field, potential };
  /// Sets a row of `field` for each space axis. `before` and `after` run around that, if they have an output.
  void solve(const Rows& field, Wanted wanted = Wanted::field, const SumSource& before = {},
             const SumFields& after = {}) const;

  /// Leaves in `gradient` what the three rows of `field` from `first` on lack for their divergence to be `charge`,
  /// or to be zero. It overwrites `charge`.
  void find_correction(const Rows& field, int first, bool charged) const;
  void add_correction(const Rows& field, int first) const;
  /// out = source - div F, for those rows F. The source may be left out. It is zero next to walls other than
  /// mirrors.
  void subtract_divergence(const Rows& field, int first, const Rows& source, const Rows& out) const;
  /// out = div F - source, without the modes that no divergence on this grid can have.
  void measure_gauss_defect(const SumSource& source, const Rows& field, const Rows& out) const;

 private:
  void set_up_line(const Model& model);
  void set_up_products(const Model& model);
  void solve_bounded_line(const Rows& field) const;
  void solve_by_products(const CentreCharge& centre, const Rows& field, Index effort) const;
  /// The products that lead from the charge to the potential: forward along each axis, and then back.
  [[nodiscard]] WideTiles transform(int number) const;

  Device& device_;
  const Domain& domain_;
  LineInverse line_{};
  std::optional<SolveBoundedLine> bounded_line_;
  std::optional<SolveMirroredLine> mirrored_line_;
  // For all other grids: each axis' eigenvectors as rows, and as columns.
  std::array<Table<const double>, 2> vectors_[3];
  List<const double>
      inverses_;  ///< of the eigenvalues of minus the Laplacian, as a row over the grid; zero for none
  Rows spare_;
  std::vector<ReflectGradient> reflections_;  ///< for each axis that has walls
  bool has_conductor_ = false;
  int mirrors_[3] = {};  ///< by axis, a bit for each side that is a plane of symmetry of the particles too
  // On several ranks, each gathers the whole charge, solves, and keeps its part of the result.
  std::optional<WholeGrid> gathered_;
  std::unique_ptr<PoissonSolver> whole_;
  std::map<std::size_t, Boundaries> boundaries_;  ///< by the rows of a field
};

}  // namespace vlaskew
