// Hypercollisions as a term of the equations. After a long step they would damp only what it had left unresolved,
// and change the slow wave.
#pragma once

#include "kernels/collisions/hypercollisions.hpp"
#include "solver/equations/system.hpp"
#include "solver/plasma/moment_vectors.hpp"

namespace vlaskew {

/// Completes a table whose losses are set, so that it keeps the density, the momentum and the energy.
void restore_moments(std::vector<Damping>& table, const MomentVectors& integrals);

class DampingRates {
 public:
  /// Those along one axis. The system must outlive it.
  DampingRates(System& system, int axis);

  /// Not given for a species that has none.
  [[nodiscard]] const List<Damping>& of(int species) const { return tables_[species]; }
  /// out += gain times the rate of `in`.
  void add(const State& in, double gain, const State& out) const;

 private:
  System& system_;
  int axis_;
  std::vector<List<Damping>> tables_;
};

}  // namespace vlaskew
