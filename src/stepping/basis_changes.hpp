// One species' ways between its Hermite modes and the eigenbases of velocity and force (docs/splitting.md).
#pragma once

#include "stepping/plan.hpp"

namespace vlaskew {

template <class Executor>
struct BasisChanges {
  const Executor& executor;
  const Column& column;
  const SplitSpecies& own;
  Index points;

  /// The direction of an exchange, which is the sign of its shears.
  enum Toward { force = 1, velocity = -1 };

  /// From one eigenbasis to the other.
  VLASKEW_OUTLINED void exchange(Toward toward) const {
    for (int parity = 0; parity < 2; ++parity) {
      if (own.leading > 0) {
        shear(parity, toward);
      } else if (toward == force) {
        reflect(parity, own.force_basis, own.velocity_basis);
      } else {
        reflect(parity, own.velocity_basis, own.force_basis);
      }
    }
  }

  VLASKEW_OUTLINED void from_modes(const NodeArray& to) const {
    for (int parity = 0; parity < 2; ++parity) {
      multiply(parity, to, {column.data + parity * column.pitch, 1, 2 * column.pitch}, own.to_force[parity]);
    }
  }

  VLASKEW_OUTLINED void to_modes(const NodeArray& from) const {
    const NodeArray& spare = from.data == own.spare.data ? own.velocity_basis : own.spare;
    for (int parity = 0; parity < 2; ++parity) {
      multiply(parity, spare, {from.part(parity), from.pitch}, own.from_force[parity]);
      executor.for_each(divide_up(count(parity), lanes), points,
                        Transpose{{column.data + parity * column.pitch, 2 * column.pitch},
                                  {spare.part(parity), spare.pitch},
                                  points,
                                  count(parity)});
    }
  }

 private:
  static constexpr int lanes = width<typename Executor::Real>;

  [[nodiscard]] KOKKOS_FUNCTION Index count(int parity) const { return half_count(column.modes, parity); }

  KOKKOS_INLINE_FUNCTION void multiply(int parity, const NodeArray& to, Strided<const double> from,
                                       const double* matrix) const {
    executor.multiply(
        {{to.part(parity), to.pitch}, from, {matrix, own.matrix_pitch}, points, count(parity), count(parity)});
  }

  /// One column more than the registers hold would take another to itself, so it goes by dot products.
  KOKKOS_INLINE_FUNCTION void multiply(Product product, const double* last_column) const {
    const bool lone = lanes > 1 && product.columns % lanes == 1;
    if (lone) --product.columns;
    executor.multiply(product);
    if (!lone) return;
    executor.for_each(points, 1,
                      RowProducts{{product.out.data + product.columns, product.out.row_stride},
                                  product.left,
                                  last_column,
                                  product.inner,
                                  product.gain});
  }

  /// The matrix is symmetric, so its last column is at hand as a row.
  KOKKOS_INLINE_FUNCTION void reflect(int parity, const NodeArray& to, const NodeArray& from) const {
    const Index nodes = count(parity);
    const double* matrix = own.exchange[parity];
    multiply({{to.part(parity), to.pitch},
              {from.part(parity), from.pitch},
              {matrix, own.matrix_pitch},
              points,
              nodes,
              nodes},
             matrix + (nodes - 1) * own.matrix_pitch);
  }

  /// In place: a register that holds both leading and trailing nodes adds zeros to those that are read.
  KOKKOS_INLINE_FUNCTION void shear(int parity, double sign) const {
    const Shears& shears = own.shears[parity];
    double* const values = own.velocity_basis.part(parity);
    const Index pitch = own.velocity_basis.pitch;
    const Index leading = own.leading;
    const Index first = leading - leading % lanes;
    const Product outer{
        {values, pitch}, {values + leading, pitch}, shears.outer, points, count(parity) - leading, leading, sign};
    executor.multiply(outer);
    multiply({{values + first, pitch},
              {values, pitch},
              {shears.inner.data + first % line, shears.inner.row_stride},
              points,
              leading,
              count(parity) - first,
              sign},
             shears.last_column);
    executor.multiply(outer);
  }
};

}  // namespace vlaskew
