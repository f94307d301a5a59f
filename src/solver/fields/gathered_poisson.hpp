// Poisson's equation on several ranks: each gathers the whole charge, solves, and keeps its part of the result.
#pragma once

#include "solver/fields/poisson_solver.hpp"

namespace vlaskew {

class GatheredPoisson {
 public:
  GatheredPoisson(const Domain& domain, const Model& model);

  /// The potential may be left out.
  void solve(const Rows& charge, const Rows& field, const Rows& potential) const;

 private:
  /// The ranks along one axis send each other what they have so far.
  struct Messages {
    Exchange::Pieces sent, received;
  };

  /// Within a whole array, and without padding.
  [[nodiscard]] Region own_part(Index rows) const;
  void keep_own(const Rows& own, const Rows& whole) const;

  const Domain& domain_;
  Domain whole_;
  PoissonSolver solver_;
  std::vector<Messages> messages_;
};

}  // namespace vlaskew
