// Newton's method with restarted, matrix-free, flexible GMRES. Its vectors and small solves stay on the device.
//
// A restart is a Newton iteration: the true residual that it needs costs the same as a linear one.
#pragma once

#include <cmath>
#include <limits>

#include "kernels/algebra/arnoldi.hpp"
#include "solver/integrators/integrator.hpp"

namespace vlaskew {

/// All that the solver knows of F(x) = 0. The numbers are those of its vectors.
class Equations {
 public:
  virtual ~Equations() = default;
  /// Vector 0 = -F(x). Also fixes the point at which the Jacobian J is taken.
  virtual void residual() = 0;
  /// out = J z - v, where z is v itself if there is no preconditioner.
  virtual void product(int v, int z, int out) = 0;
  /// z = approximately inverse(J) v.
  virtual void precondition(int v, int z) = 0;
};

/// When the solver stops.
struct StoppingRule {
  double tolerance;
  bool insists = false;  ///< on one iteration at least
  int most_iterations = std::numeric_limits<int>::max();
  /// A residual that starts near the tolerance must still fall a thousandfold, or to this.
  double tolerance_for_small_waves = HUGE_VAL;
};

class NewtonGmres {
 public:
  /// `unknowns` is some copies of parts of these sizes. With a preconditioner, half of the vectors hold its
  /// results.
  NewtonGmres(Device& device, Equations& equations, const Vector& unknowns, const std::vector<Index>& sizes,
              int copies, int restart, bool preconditioned, const StoppingRule& rule);

  /// The first holds the final residual.
  const Table<double> vectors;
  InnerProducts products;
  /// Where the device does not read its gates, a cycle launches this many iterations blind; those past convergence
  /// do nothing. It follows what the cycles turn out to need.
  int planned_iterations = 4;
  SolveReport report;

  /// Improves the unknowns until the weighted residual is at most the tolerance.
  Outcome begin();
  Outcome proceed();

 private:
  void find_residual(bool first);
  void cycle();

  Device& device_;
  Equations& equations_;
  Vector unknowns_;
  int longest_cycle_;
  bool preconditioned_;
  StoppingRule rule_;
  KrylovSpace space_;
  SolverStatus status_{};
  int cycles_ = 0;
  int stalled_ = 0;
  double best_ = 0;
};

}  // namespace vlaskew
