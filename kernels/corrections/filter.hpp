// The filter along one axis of space (docs/walls.md):
//
//   C <- C - theta 4^-m Delta^T Delta C,
//
// where Delta is the undivided m-th difference, with only the rows that do not reach past a wall. It takes the
// share theta of a sawtooth, and keeps the sum over the points of every mode.
#pragma once

#include "kernels/backend/device.hpp"
#include "kernels/grid/faces.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// How a row of an array is filtered: by the sign of its image in a mirror, or not at all.
enum class RowParity : int { even, odd, unfiltered };

/// One row of 4^-m Delta^T Delta.
struct FilterRow {
  static constexpr int most_reach = Faces::most_reach + 1;

  struct Tap {
    int position;  ///< in this rank's box; past its ends it lies in the halo
    double even, odd;
  };

  int position;
  int count;
  Tap taps[2 * most_reach + 1];
};

/// Sets theta = 1 - exp(-strength step speed / h), for the largest speed of a species' basis.
struct SetFilterShare {
  static constexpr const char* label = "vlaskew::Filter::set_share";

  List<SpeciesData> species;  ///< not given for light
  int axis;
  double reach;     ///< the largest node; or the speed of light
  double exponent;  ///< for a unit speed
  Vector share;

  KOKKOS_INLINE_FUNCTION void operator()() const {
    const double speed =
        given(species) ? magnitude(species(0).along[axis].shift) + reach * species(0).along[axis].scale : reach;
    share(0) = -::expm1(-exponent * speed);
  }
};

/// What the filter's kernels share. They write the filtered `in` to `out`.
struct FilterOperands {
  int reach;  ///< m
  List<const RowParity> parities;
  Vector share;
  Rows in, halo, out;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double share_of(Index row) const {
    return parities(row) == RowParity::unfiltered ? 0 : share(0);
  }
};

/// Along x, the points from `reach` to `end`, whose stencil lies within the box. There must be a cache line of
/// them.
struct FilterAlongRows {
  static constexpr const char* label = "vlaskew::Filter::along_rows";

  FilterOperands operands;
  double weights[FilterRow::most_reach + 1];
  Index end;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index offset) const {
    const Index j = smaller(operands.reach + offset, end - width<Simd>);
    const double* const centre = lanes_at<Simd>(operands.in, line, row, j);
    Simd sum = weights[0] * load<Simd>(centre);
    unrolled<1, FilterRow::most_reach + 1>([&](auto d) VLASKEW_INLINED {
      if (d <= operands.reach) sum += weights[d] * (load<Simd>(centre - d) + load<Simd>(centre + d));
    });
    put(load<Simd>(centre) - operands.share_of(row) * sum, operands.out, line, row, j);
  }
};

/// The other points along x. It runs over the lines by the rows.
struct FilterEndsOfRows {
  static constexpr const char* label = "vlaskew::Filter::ends_of_rows";

  FilterOperands operands;
  List<const FilterRow> ends;
  int points;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index /*one*/) const {
    const double* const values = &operands.in(line, row, 0);
    const bool is_odd = operands.parities(row) == RowParity::odd;
    for (Index e = 0; e < static_cast<Index>(ends.extent(0)); ++e) {
      const FilterRow& own = ends(e);
      double sum = 0;
      for (int t = 0; t < own.count; ++t) {
        const int i = own.taps[t].position;
        const double value =
            i >= 0 && i < points ? values[i] : operands.halo(operands.reach + (i < 0 ? i : i - points), line, row);
        sum += (is_odd ? own.taps[t].odd : own.taps[t].even) * value;
      }
      operands.out(line, row, own.position) = values[own.position] - operands.share_of(row) * sum;
    }
  }
};

/// Along y or z.
struct FilterAcrossLines {
  static constexpr const char* label = "vlaskew::Filter::across_lines";
  static constexpr int packs = 4;

  FilterOperands operands;
  List<const FilterRow> rows;  ///< by position
  Mesh mesh;
  int axis;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line_index, Index row, Index j) const {
    const Line line = mesh.locate(line_index);
    const auto points = static_cast<int>(rows.extent(0));
    const int other = axis == 1 ? line.at[2] : line.at[1],
              others = axis == 1 ? mesh.along[2].points : mesh.along[1].points;
    const FilterRow& own = rows(axis == 1 ? line.at[1] : line.at[2]);
    const bool is_odd = operands.parities(row) == RowParity::odd;
    Simd sum{};
    for (int t = 0; t < own.count; ++t) {
      const int i = own.taps[t].position;
      const Simd value =
          i >= 0 && i < points
              ? get<Simd>(operands.in, mesh.beside(line, axis, i), row, j)
              : get<Simd>(operands.halo, Index{operands.reach + (i < 0 ? i : i - points)} * others + other, row, j);
      sum += (is_odd ? own.taps[t].odd : own.taps[t].even) * value;
    }
    put(get<Simd>(operands.in, line_index, row, j) - operands.share_of(row) * sum, operands.out, line_index, row,
        j);
  }
};

/// Copies the result back, without the padding of the scratch.
struct TakeFiltered {
  static constexpr const char* label = "vlaskew::Filter::take";
  static constexpr int packs = 4;

  Index points;
  Rows from, to;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    put(zero_from(points, j, get<Simd>(from, line, row, j)), to, line, row, j);
  }
};

/// Filters the operands' `in` in place, with `out` for scratch. Free ends are walls that are no mirrors.
void filter_along_x(Device& device, const FilterAlongRows& inner, const FilterEndsOfRows& ends, bool has_free_ends);

/// Gives each point the density that it had before. The square root is rescaled, and the kernel runs over its
/// rows. SW gets the least change, and the kernel runs over the terms of its density.
struct RestoreDensity {
  static constexpr const char* label = "vlaskew::Filter::restore_density";

  Forms forms;
  double inverse_norm;  ///< of SW's terms, squared
  MomentRows moments;
  int species;
  Rows before, state;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index item, Index j) const {
    const Simd wanted = get<Simd>(before, line, species, j), now = moments.of<Simd>(species, 0, line, j);
    if (forms.quadratic) {
      const Simd factor = root(wanted / larger<Simd>(now, broadcast<Simd>(1e-290)));
      return put(factor * get<Simd>(state, line, item, j), state, line, item, j);
    }
    const Term term = forms.terms(item);
    put(get<Simd>(state, line, term.row, j) + term.weight * inverse_norm * (wanted - now), state, line, term.row,
        j);
  }
};

}  // namespace vlaskew
