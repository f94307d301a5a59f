// The flow of a weak force, taken in the Hermite modes themselves, where it needs no change of basis:
//
//   C <- exp(turn G) C,   (G C)_n = s_n C_(n-1) - s_(n+1) C_(n+1),
//
// by its Taylor series, summed to round-off.
#pragma once

#include "kernels/vlasov/modes.hpp"

namespace vlaskew {

/// The terms that reach round-off if no eigenvalue of turn G exceeds `angle`; zero if `most` are not enough.
inline int series_terms(double angle, int most) {
  // Beyond this the first terms would grow, and their rounding with them.
  if (!(angle <= 1.5)) return 0;
  double omitted = angle;
  for (int terms = 1; terms <= most; ++terms) {
    omitted *= angle / (terms + 1);
    if (omitted < 1e-17) return terms;
  }
  return 0;
}

/// The signs of i^n tell the eigenvectors of the force from those of the velocity. With them on the result, or on
/// the input, the matrices of the one serve for the other.
enum class SignPlace { on_result, on_input };

/// Along x, for a CPU: teams run over the lines, the columns, and the registers of points.
struct ForceSeries {
  static constexpr const char* label = "vlaskew::Splitting::force_series";
  Rows state;
  int modes;
  List<const double> ladder;  ///< s_(n+1), and zero for the last mode
  SignPlace signs;
  Rows field;
  double turn;  ///< for a unit field
  int terms;

  [[nodiscard]] static Index scratch_size(Index modes) { return 2 * (modes + 1) * line; }

  /// Works on a compact copy: the state's own rows are so far apart that they share few cache sets.
  template <class Crew>
  void operator()(const Crew& crew, Index line_index, Index column, Index pack) const {
    using Real = typename Crew::Real;
    constexpr int lanes = width<Real>;
    const Index first = column * modes;
    const Index j = pack * lanes;
    double* const start = crew.scratch;
    double* const sum = start + lanes;
    constexpr int stride = 2 * lanes;
    for (int n = 0; n < modes; ++n) {
      store(start + n * stride, sign(SignPlace::on_input, n) * get<Real>(state, line_index, first + n, j));
    }
    store(start + modes * stride, Real{});
    store(sum + modes * stride, Real{});

    // Horner's rule, from the last term.
    const Real angle = turn * get<Real>(field, line_index, 0, j);
    for (int k = terms; k > 0; --k) {
      const double* const in = k == terms ? start : sum;
      const Real factor = angle * (1.0 / k);
      Real from_below{};
      Real here = load<Real>(in);
      VLASKEW_UNROLL
      for (Index n = 0; n < modes; ++n) {
        const Real above = load<Real>(in + (n + 1) * stride);
        const double rung = ladder(n);
        store(sum + n * stride, load<Real>(start + n * stride) + factor * (from_below - rung * above));
        from_below = rung * here;
        here = above;
      }
    }
    for (int n = 0; n < modes; ++n) {
      put(sign(SignPlace::on_result, n) * load<Real>(sum + n * stride), state, line_index, first + n, j);
    }
  }

 private:
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double sign(SignPlace place, int n) const {
    return signs == place && (n & 2) != 0 ? -1.0 : 1.0;
  }
};

}  // namespace vlaskew
