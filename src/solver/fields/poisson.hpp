// The field of a charge density, on the device, and the projections that Gauss's laws need.
#pragma once

#include <map>

#include "kernels/fields/poisson.hpp"
#include "solver/domain/halo_exchange.hpp"

namespace vlaskew {

class GatheredPoisson;

class Poisson {
 public:
  Poisson(Device& device, const Domain& domain);
  ~Poisson();

  /// Where `solve` takes the charge from, and leaves the potential.
  const Rows charge, potential;
  /// A row for each space axis, for a field that is not kept.
  const Rows gradient;

  enum class Wanted { field, potential };
  /// Sets a row of `field` for each space axis. `before` and `after` run around that, if they have an output.
  void solve(const Rows& field, Wanted wanted = Wanted::field, const SumCharge& before = {},
             const SumFields& after = {}) const;

  /// Leaves in `gradient` what the three rows of `field` from `first` on lack for their divergence to be `charge`,
  /// or zero. `correct` adds it.
  void find_defect(const Rows& field, int first, bool charged) const;
  void correct(const Rows& field, int first) const;
  /// The first step of `find_defect`: out = source - div F, where the source may be left out.
  void subtract_divergence(const Rows& field, int first, const Rows& source, const Rows& out) const;

 private:
  void solve_by_products(const CentreCharge& centre, const Rows& field, Index effort) const;
  /// The products that lead from the charge to the potential: forward along each axis, and then back.
  [[nodiscard]] WideTiles transform(int number) const;

  Device& device_;
  const Domain& domain_;
  LineInverse line_{};
  // For all other grids: each axis' eigenvectors as rows, and as columns.
  Table<const double> vectors_[3][2];
  List<const double> inverses_;  ///< of the eigenvalues of -sum D_a^2, as a row over the grid; zero for none
  Rows spare_;
  // On several ranks.
  std::unique_ptr<GatheredPoisson> gathered_;
  std::map<std::size_t, HaloExchange> halo_exchange_;  ///< by the rows of a field
};

}  // namespace vlaskew
