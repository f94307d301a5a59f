// How far a relaxation gets in a given time, at each point.
#pragma once

#include "kernels/backend/views.hpp"

namespace vlaskew {

/// The rows of an array of factors over space. Below, s is the rate times the duration.
struct RelaxationFactors {
  enum Row {
    rate,
    fade,   ///< 1 - exp(-s)
    depth,  ///< gamma and beta of dougherty.hpp
    gain,
    count
  };

  struct Values {
    double depth, gain;
  };

  /// The last two, from s and its fade.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Values of(double s, double faded) {
    const double thrice = faded * (3 - faded * (3 - faded));
    const double gamma = s > 0 ? smaller(larger(s / thrice - 1.0 / 3, s / 2), 1.0) : 0.0;
    return {gamma, gamma > 0 ? thrice + thrice / (3 * gamma) : 0.0};
  }
};

struct SetRelaxationFactors {
  static constexpr const char* label = "vlaskew::Relaxation::set_factors";
  Rows factors;
  double duration;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index first) const {
    for (Index j = first; j < first + width<Simd>; ++j) {
      const double s = duration * factors(line, Index{RelaxationFactors::rate}, j);
      const double fade = factors(line, Index{RelaxationFactors::fade}, j) = -::expm1(-s);
      const RelaxationFactors::Values values = RelaxationFactors::of(s, fade);
      factors(line, Index{RelaxationFactors::depth}, j) = values.depth;
      factors(line, Index{RelaxationFactors::gain}, j) = values.gain;
    }
  }
};

}  // namespace vlaskew
