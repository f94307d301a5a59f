// The exact flow of the force along one axis (docs/splitting.md).
//
// A splitting keeps the state in a basis of Gauss-Hermite nodes xi, of which parity leaves only those with xi >= 0.
// Node i has a part from the even modes, in the place of mode 2 i, and one from the odd, in the next. The two count
// as a real and an imaginary part. In its eigenbasis the force turns them by the angle q/(m alpha) E xi t.
#pragma once

#include <array>
#include <functional>

#include "kernels/algebra/banded_matrix.hpp"
#include "kernels/algebra/complex.hpp"
#include "kernels/backend/device.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// How many modes have this parity, which is also how many nodes that part has.
KOKKOS_INLINE_FUNCTION constexpr int half_count(int modes, int parity) { return (modes + 1 - parity) / 2; }

/// Outside the vector shape, columns of up to this many modes go through one fused kernel.
inline constexpr int longest_fused_column = 32;

/// The nodes that the variant of that kernel for so many modes has room for. A CPU compiles only two variants.
constexpr int fused_nodes(int modes) {
  const int nodes = half_count(modes, 0);
  if (!VLASKEW_GPU) return nodes <= 5 ? 5 : longest_fused_column / 2;
  return nodes <= 9 ? larger(nodes, 3) : nodes + nodes % 2;
}

/// Outside the vector shape, the matrices lie by rows, which a GPU can read in pairs. They are padded with zeros to
/// a square of this side.
constexpr int matrix_side(int modes) {
  const int nodes = modes <= longest_fused_column ? fused_nodes(modes) : half_count(modes, 0);
  return nodes + nodes % 2;
}

/// The changes of basis for the modes or nodes of one parity (basis/eigenbasis.hpp).
struct Changes {
  BandedMatrix to_force, from_force;  ///< between the modes and the force's eigenbasis
  BandedMatrix exchange;              ///< between the two eigenbases, either way
  BandedMatrix outer, inner;          ///< shears that replace `exchange` in the vector shape
};

/// The field and the duration of one force stage.
struct Kick {
  Rows field;
  double duration;
  /// The first stage of a step starts from the Hermite modes, and the last ends in them. Between stages the state
  /// is in the eigenbasis of the velocity.
  enum Place { first, between, last } place;

  /// The changes into the force's eigenbasis, and out of it.
  [[nodiscard]] auto way_in() const { return place == first ? &Changes::to_force : &Changes::exchange; }
  [[nodiscard]] auto way_out() const { return place == last ? &Changes::from_force : &Changes::exchange; }
};

/// The tables of the force along one velocity axis.
struct ForceAxis {
  Changes changes[2];
  List<const double> xi;
  /// The range of rows in which the shears give the force's eigenvectors with the opposite sign.
  int flipped[2];
  double largest_node;
  bool pushed;  ///< whether a field acts along it
};

/// In the vector shape, a function that runs a whole force stage of one species, along all of its axes. This also
/// reserves its scratch. In the other shapes the function is empty, and a stage consists of the kernels below.
using TunedForce = std::function<void(const Kick&)>;
TunedForce make_tuned_force(Device& device, const Rows& state, Index points, const Modes& modes,
                            const std::array<ForceAxis, 3>& axes);

/// A force stage along one axis of one species, outside the vector shape.
struct ColumnKick {
  Rows values;
  Index points;
  Columns columns;
  List<const double> xi;
  List<SpeciesData> species;
  int axis;
  bool pushed;
  Kick kick;

  /// The angle for xi = 1.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd turn(Index line, Index j) const {
    return kick.duration * species(0).along[axis].push * get<Simd>(kick.field, line, axis, j);
  }
};

/// Runs the whole stage in place, in one kernel, for columns of up to `longest_fused_column` modes.
void kick_columns(Device& device, const ColumnKick& stage, const ForceAxis& axis);

/// The rotation alone, for longer columns. Runs over the lines, the groups of columns by the groups of the nodes
/// that have both parts, and the points.
struct Accelerate : ColumnKick {
  static constexpr const char* label = "vlaskew::Splitting::accelerate";
  /// The columns that share their sine and cosine, and the nodes that share their angle.
  static constexpr int group = 8, node_group = 4;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION unsigned node_groups() const {
    return divide_up(columns.modes / 2, node_group);
  }
  [[nodiscard]] Index items() const { return divide_up(columns.count, group) * node_groups(); }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index item, Index j) const {
    const auto own = static_cast<int>(static_cast<unsigned>(item) / node_groups());
    const auto first_node = static_cast<int>(item - own * node_groups()) * node_group;
    const int nodes = columns.modes / 2 - first_node;
    const Simd angle = turn<Simd>(line, j);
    Complex<Simd> factors[node_group] = {};
    unrolled<0, node_group>([&](auto i) {
      if (i < nodes) factors[i] = phase(angle * xi(first_node + i));
    });
    const Index stride = columns.stride * static_cast<Index>(values.extent(2));
    for (int column = own * group; column < smaller((own + 1) * group, columns.count); ++column) {
      double* const first = &values(line, columns.first_row(column), j) + 2 * first_node * stride;
      Complex<Simd> parts[node_group] = {};
      unrolled<0, node_group>([&](auto i) {
        if (i < nodes) parts[i] = factors[i] * Complex<Simd>{first[2 * i * stride], first[(2 * i + 1) * stride]};
      });
      unrolled<0, node_group>([&](auto i) {
        if (i < nodes) first[2 * i * stride] = parts[i].re, first[(2 * i + 1) * stride] = parts[i].im;
      });
    }
  }
};

}  // namespace vlaskew
