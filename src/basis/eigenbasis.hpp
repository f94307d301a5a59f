// The eigenvectors of velocity and force, and the exchange between them, in extended precision (docs/splitting.md).
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "basis/hermite.hpp"

namespace vlaskew {

class PreciseMatrix {
 public:
  PreciseMatrix() = default;
  PreciseMatrix(std::ptrdiff_t rows, std::ptrdiff_t columns) : columns_(columns), entries_(rows * columns) {}

  long double* operator[](std::ptrdiff_t row) { return entries_.data() + row * columns_; }
  const long double* operator[](std::ptrdiff_t row) const { return entries_.data() + row * columns_; }

 private:
  std::ptrdiff_t columns_ = 0;
  std::vector<long double> entries_;
};

/// The eigenvectors of xi for the nodes xi >= 0, cut to the modes of one parity and normalised.
struct HalfBasis {
  int count = 0;          ///< of nodes, and of modes
  PreciseMatrix vectors;  ///< [node][mode]

  /// The reflection that maps coordinates in the eigenbasis of velocity to those in the eigenbasis of the force,
  /// and back. It is empty if the map is given as shears.
  PreciseMatrix exchange;
  /// The same map as three shears. The nodes are split into a leading group b and a trailing group a. Then b += a
  /// outer, a += b inner, and b += a outer again lead to the force's eigenbasis. The opposite signs lead back.
  PreciseMatrix outer;  ///< [trailing node][leading node]
  PreciseMatrix inner;  ///< [leading node][trailing node]
};

struct Eigenbasis {
  /// The work grows with the cube of the modes; `progress` gets the share done, and may throw.
  Eigenbasis(int modes, bool sheared, const std::function<void(double)>& progress = {});
  [[nodiscard]] static int leading_nodes(int modes) { return (modes + 1) / 4; }

  int leading;  ///< the number of leading nodes; zero without shears
  /// The nodes xi >= 0: first the leading and then the trailing group, each in descending order. So the node at
  /// zero, which only the even modes have, comes last.
  std::vector<long double> nodes;
  std::array<HalfBasis, 2> halves;  ///< for the even and the odd modes

  /// The force has the eigenvectors of xi, but for the signs of i^n.
  [[nodiscard]] long double force(int parity, std::ptrdiff_t node, std::ptrdiff_t mode) const {
    return (mode % 2 == 0 ? 1 : -1) * halves[parity].vectors[node][mode];
  }
  /// The shears give `force` times this sign.
  [[nodiscard]] int sheared_sign(std::ptrdiff_t node) const {
    return leading > 0 && (node < leading) == (first_ == 1) ? -1 : 1;
  }

 private:
  int first_;  ///< every other mode from this one on makes a space of `leading` dimensions, in both halves
};

}  // namespace vlaskew
