// The small, serial part of GMRES, kept on the device: Gram-Schmidt weights, Givens rotations, convergence.
//
// The operator is J = 1 + B, and the Krylov space is built from B: J v is nearly parallel to v, and removing
// that part would cancel digits. One pass of inner products then suffices, the new norm follows by Pythagoras,
// and the vectors are never normalised: `inverse_norm` stands in.
#pragma once

#include "kernels/algebra/vectors.hpp"

namespace vlaskew {

/// The progress of the Newton-GMRES solve, which the host reads back. A cycle is one Newton iteration.
struct SolverStatus {
  double first_residual;
  double residual;  ///< the true one, at the start of this cycle
  int going;        ///< 1 until this cycle reaches its target; the gate of its iterations
  int iterations;   ///< the Krylov iterations of this cycle so far
  int last_going;   ///< `going` and `iterations` at the end of the previous cycle
  int last_iterations;
};

struct Arnoldi {
  static constexpr int most_vectors = InnerProducts::most;
  double target;
  double inverse_norm[most_vectors];
  double triangle[most_vectors][most_vectors];  ///< by columns
  double cosine[most_vectors], sine[most_vectors];
  double right_side[most_vectors];
};

struct KrylovSpace {
  List<SolverStatus> status;
  List<Arnoldi> arnoldi;
  List<Weights> weights;  ///< for the next `Accumulation`
  Vector dots;
};

/// Starts a cycle. `dots(0)` must hold the inner product of the residual with itself.
struct StartCycle : KrylovSpace {
  static constexpr const char* label = "vlaskew::Gmres::start_cycle";
  double loosest, tightest;  ///< between these, the tolerance is a thousandth of the first residual
  bool first;
  bool insists;  ///< on an iteration, however small the residual

  KOKKOS_INLINE_FUNCTION void operator()() const {
    Arnoldi& a = arnoldi(0);
    const SolverStatus last = first ? SolverStatus{} : status(0);
    const double residual = root(dots(0));
    const double first_residual = first ? residual : last.first_residual;
    const double tolerance = larger(tightest, smaller(loosest, 1e-3 * first_residual));
    const int going = residual > (insists ? 0 : tolerance) && is_finite(residual) ? 1 : 0;
    status(0) = {first_residual, residual, going, 0, last.going, last.iterations};
    // Newton's own error is of the order of the residual squared; solving beyond that is wasted.
    a.target = larger(0.5 * tolerance, residual * smaller(0.01, 0.1 * residual));
    a.inverse_norm[0] = 1 / residual;
    a.right_side[0] = residual;
  }
};

/// One Arnoldi iteration. `dots` must hold the inner products of B V_k with V_0 to V_k and with itself. Leaves in
/// `weights` the multiples of those vectors that orthogonalise it.
struct ExtendBasis : KrylovSpace {
  static constexpr const char* label = "vlaskew::Gmres::extend_basis";
  int k;

  KOKKOS_INLINE_FUNCTION void operator()() const {
    Arnoldi& a = arnoldi(0);
    double* column = a.triangle[k];
    const double whole = dots(k + 1) * a.inverse_norm[k] * a.inverse_norm[k];
    double rest = whole;
    weights(0).count = k + 1;
    for (int i = 0; i <= k; ++i) {
      const double projection = dots(i) * a.inverse_norm[i];
      weights(0).of[i] = -projection * a.inverse_norm[i];
      column[i] = projection * a.inverse_norm[k];
      rest -= column[i] * column[i];
    }
    const bool exhausted = !(rest > 1e-12 * whole);
    const double below = root(larger(rest, 0.0));
    a.inverse_norm[k + 1] = exhausted ? 0.0 : a.inverse_norm[k] / below;

    column[k] += 1;
    for (int i = 0; i < k; ++i) {
      const double upper = a.cosine[i] * column[i] + a.sine[i] * column[i + 1];
      column[i + 1] = a.cosine[i] * column[i + 1] - a.sine[i] * column[i];
      column[i] = upper;
    }
    const double length = root(column[k] * column[k] + below * below);
    a.cosine[k] = column[k] / length;
    a.sine[k] = below / length;
    column[k] = length;
    a.right_side[k + 1] = -a.sine[k] * a.right_side[k];
    a.right_side[k] *= a.cosine[k];
    status(0).iterations = k + 1;
    status(0).going = !exhausted && magnitude(a.right_side[k + 1]) > a.target ? 1 : 0;
  }
};

/// Solves the triangular system, and leaves in `weights` the multiples of the basis vectors that make the solution.
struct FinishCycle : KrylovSpace {
  static constexpr const char* label = "vlaskew::Gmres::finish_cycle";

  KOKKOS_INLINE_FUNCTION void operator()() const {
    Arnoldi& a = arnoldi(0);
    weights(0).count = status(0).iterations;
    for (int k = status(0).iterations - 1; k >= 0; --k) {
      const double y = a.right_side[k] / a.triangle[k][k];
      for (int i = 0; i < k; ++i) a.right_side[i] -= y * a.triangle[k][i];
      weights(0).of[k] = y * a.inverse_norm[k];
    }
  }
};

}  // namespace vlaskew
