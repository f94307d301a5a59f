// The vectors that give SW's three moments along one axis, in extended precision.
#pragma once

#include <array>
#include <cmath>
#include <vector>

namespace vlaskew {

using MomentVectors = std::vector<std::array<long double, 3>>;

/// Gram-Schmidt on them, under a diagonal weight. By parity only the energy's overlaps another.
struct Orthogonalised {
  long double overlap = 0;  ///< the third vector is I_2 - overlap I_0
  long double squared_norms[3] = {};

  template <class Weight>
  Orthogonalised(const MomentVectors& integrals, const Weight& weight) {
    const int modes = static_cast<int>(integrals.size());
    for (int n = 0; n < modes; ++n) {
      for (int k = 0; k < 2; ++k) squared_norms[k] += weight(n) * integrals[n][k] * integrals[n][k];
      overlap += weight(n) * integrals[n][0] * integrals[n][2];
    }
    if (squared_norms[0] > 0) overlap /= squared_norms[0];
    for (int n = 0; n < modes; ++n) squared_norms[2] += weight(n) * third(integrals[n]) * third(integrals[n]);
    // With the weight on a single even mode the two are parallel, and what is left is rounding.
    if (squared_norms[2] < 1e-30L * overlap * overlap * squared_norms[0]) squared_norms[2] = 0;
  }

  [[nodiscard]] long double third(const std::array<long double, 3>& mode) const {
    return mode[2] - overlap * mode[0];
  }
  [[nodiscard]] long double unit(int k, const std::array<long double, 3>& mode) const {
    return squared_norms[k] > 0 ? (k == 2 ? third(mode) : mode[k]) / std::sqrt(squared_norms[k]) : 0;
  }
  /// Times the weight, this is the least change that moves moment k by 1, and the other two not at all.
  [[nodiscard]] long double dual(int k, const std::array<long double, 3>& mode) const {
    const long double energy = third(mode) / squared_norms[2];
    return k == 2 ? energy : mode[k] / squared_norms[k] - (k == 0 ? overlap * energy : 0);
  }
};

}  // namespace vlaskew
