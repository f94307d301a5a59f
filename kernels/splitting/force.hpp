// The exact flow of the force along one axis (docs/splitting.md).
//
// A splitting keeps the state in a basis of Gauss-Hermite nodes xi, of which parity leaves only those with xi >= 0.
// Node i has a part from the even modes, in the place of mode 2 i, and one from the odd, in the next. The two count
// as a real and an imaginary part. In its eigenbasis the force turns them by the angle q/(m alpha) E xi t.
#pragma once

#include "kernels/algebra/complex.hpp"
#include "kernels/algebra/panel.hpp"
#include "kernels/vlasov/modes.hpp"

namespace vlaskew {

/// The modes of one parity, and so the nodes of that part.
KOKKOS_INLINE_FUNCTION constexpr int half_count(int modes, int parity) { return (modes + 1 - parity) / 2; }

/// Whether a CPU reads it from memory. The flows then say what they need next: the hardware follows few streams.
inline bool outgrows_caches(const Rows& state) { return state.size() >= 1 << 21; }

/// A force stage.
struct Kick {
  Rows field;
  double duration;
  /// The first starts from the modes, and the last ends in them. Between stages the basis is the velocity's.
  enum Place { first, between, last } place;
};

/// The changes of basis for the modes or nodes of one parity (basis/eigenbasis.hpp).
struct Changes {
  BandedMatrix to_force, from_force;  ///< between the modes and the force's eigenbasis
  BandedMatrix exchange;              ///< between the two eigenbases, either way
  BandedMatrix outer, inner;          ///< the shears that take its place in the vector shape
};

struct ForceAxis {
  Changes changes[2];
  List<const double> xi;
  /// The first row and the end of those where the shears give minus the force's eigenvector.
  int flipped[2];
  double largest_node;
  bool pushed;  ///< whether a field acts along it
};

/// Runs over the lines, the groups of columns by the nodes that have both parts, and the points.
struct Accelerate {
  static constexpr const char* label = "vlaskew::Splitting::accelerate";
  /// The columns that share their sine and cosine.
  static constexpr int group = 8;
  Rows values;
  Columns columns;
  List<const double> xi;
  List<SpeciesData> species;
  int axis;
  Kick kick;

  [[nodiscard]] Index items() const { return divide_up(columns.count, group) * (columns.modes / 2); }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index item, Index j) const {
    const auto own = static_cast<int>(static_cast<unsigned>(item) / static_cast<unsigned>(columns.modes / 2));
    const Index node = item - own * (columns.modes / 2);
    const Real turn = kick.duration * species(0).along[axis].push * get<Real>(kick.field, line, axis, j);
    const Complex<Real> factor = phase(turn * xi(node));
    for (int column = own * group; column < smaller((own + 1) * group, columns.count); ++column) {
      const Index even = columns.first_row(column) + 2 * node * columns.stride;
      const Index odd = even + columns.stride;
      const Complex<Real> turned =
          factor * Complex<Real>{get<Real>(values, line, even, j), get<Real>(values, line, odd, j)};
      put(turned.re, values, line, even, j);
      put(turned.im, values, line, odd, j);
    }
  }
};

}  // namespace vlaskew
