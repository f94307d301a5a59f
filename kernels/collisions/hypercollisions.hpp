// The conservative hypercollisions of the SW formulation, along one axis (docs/beyond-the-paper.md). Those of the
// square root are in kernels/corrections/reshape.hpp.
#pragma once

#include "kernels/grid/modes.hpp"

namespace vlaskew {

struct Damping {
  double loss;  ///< h_n
  /// H times the moment vectors, made orthonormal under H. An even mode has a share in two of them, for density and
  /// energy; an odd mode in one, for momentum.
  double restore[2];
};

/// The operator -(H - sum over k of r_k r_k^T), on each column.
struct DampedColumns {
  static constexpr int packs = 2;
  Rows state;
  Columns columns;
  List<Damping> damping;

  /// Calls `use(row, coefficient, change)` for each mode of a column. That may overwrite the coefficient.
  template <class Simd, class Use>
  KOKKOS_FORCEINLINE_FUNCTION void each_change(Index line, Index column, Index j, const Use& use) const {
    const Index first = columns.first_row(column);
    const auto c = [&](int n)
                       VLASKEW_INLINED { return get<Simd>(state, line, first + Index{n} * columns.stride, j); };
    const auto damp = [&](int n, const Simd& restored) VLASKEW_INLINED {
      use(first + Index{n} * columns.stride, c(n), restored - damping(n).loss * c(n));
    };
    Simd density{};
    Simd energy{};
    Simd momentum{};
    for (int n = 0; n < columns.modes; n += 2) {
      density += damping(n).restore[0] * c(n);
      energy += damping(n).restore[1] * c(n);
      if (n + 1 < columns.modes) momentum += damping(n + 1).restore[0] * c(n + 1);
    }
    for (int n = 0; n < columns.modes; n += 2) {
      damp(n, damping(n).restore[0] * density + damping(n).restore[1] * energy);
      if (n + 1 < columns.modes) damp(n + 1, damping(n + 1).restore[0] * momentum);
    }
  }
};

/// Adds it to the state, where H is the share that a step takes.
struct DampColumns : DampedColumns {
  static constexpr const char* label = "vlaskew::Hypercollisions::damp";

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index column, Index j) const {
    each_change<Simd>(line, column, j, [&](Index row, const Simd& c, const Simd& change) VLASKEW_INLINED {
      put(c + change, state, line, row, j);
    });
  }
};

/// Adds a multiple of it to `out`, where H is a rate.
struct AddDampingRate : DampedColumns {
  static constexpr const char* label = "vlaskew::Hypercollisions::rate";
  Rows out;
  double gain;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index column, Index j) const {
    each_change<Simd>(line, column, j, [&](Index row, const Simd& /*c*/, const Simd& change) VLASKEW_INLINED {
      put(get<Simd>(out, line, row, j) + gain * change, out, line, row, j);
    });
  }
};

}  // namespace vlaskew
