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
};

struct SetRelaxationFactors {
  static constexpr const char* label = "vlaskew::Relaxation::set_factors";
  Rows factors;
  double duration;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index first) const {
    for (Index j = first; j < first + width<Simd>; ++j) {
      const double s = duration * factors(line, Index{RelaxationFactors::rate}, j);
      const double thrice = -::expm1(-3 * s);
      const double depth = s > 0 ? smaller(larger(s / thrice - 1.0 / 3, s / 2), 1.0) : 0.0;
      factors(line, Index{RelaxationFactors::fade}, j) = -::expm1(-s);
      factors(line, Index{RelaxationFactors::depth}, j) = depth;
      factors(line, Index{RelaxationFactors::gain}, j) = depth > 0 ? thrice + thrice / (3 * depth) : 0.0;
    }
  }
};

}  // namespace vlaskew
