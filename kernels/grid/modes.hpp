// A species' Hermite modes, and the numbers about it that kernels share.
#pragma once

#include "kernels/backend/views.hpp"

namespace vlaskew {

/// The basis along one velocity axis: v = shift + scale xi. An absent axis has no shift, and the scale 1.
struct Frame {
  double shift;
  double scale;
  double push;  ///< the rate of change of xi in a unit field: q / (m scale) in an electric one
};

/// How the forces of a stage act on one species (kernels/fields/forces.hpp).
struct ForceResponse {
  /// The force on a particle in a unit of the rows that act on it. It is the mass where those are accelerations.
  double strength;
  /// Its own rows among `Forces::separate`. With none, it takes the fields that the species share.
  int first_row, rows;
  int first_acceleration;  ///< its row among `Forces::accelerations`; negative if it has none
  bool magnetised;
};

/// The constants and the basis of a species. They are on the device, because kernels adapt the basis there.
struct SpeciesData {
  double charge;
  double mass;
  double volume;  ///< the product of the scales
  Frame along[3];
  double coupling;  ///< the charge or mass by which it sources the self-consistent field, and feels it
  ForceResponse response;

  KOKKOS_INLINE_FUNCTION void set_frame(int axis, double shift, double scale) {
    along[axis] = {shift, scale, response.strength / (mass * scale)};
    volume = along[0].scale * along[1].scale * along[2].scale;
  }
};

/// Row n of the truncated matrices X and X X of xi along one axis. The pairs are for the modes below and above.
struct alignas(16) Band {
  double near[2];  ///< s_n and s_(n+1), where s_n = sqrt(n / 2); zero past the ends
  double far[2];
  int near_offset[2], far_offset[2];  ///< in rows; zero past the ends
  double diagonal;
  double excess;        ///< of the exact xi^2 over X X: N / 2 in the last mode
  double integrals[3];  ///< of psi_n, xi psi_n and xi^2 psi_n
};

struct ModeIndex {
  int row;
  int of[3];
};

/// A *column* is all modes along one velocity axis, with the modes along the other axes fixed. There are `count`
/// columns, each of `modes` rows.
struct Columns {
  int modes;
  int stride;  ///< in rows
  int count;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index first_row(Index column) const {
    if (stride == 1) return column * modes;
    const unsigned outer = static_cast<unsigned>(column) / static_cast<unsigned>(stride);
    return column + Index{outer} * stride * (modes - 1);
  }
};

/// A mode's neighbours along one axis: below, and above. Past the ends the weight is zero, and so is the offset.
struct Neighbours {
  double weight[2];  ///< s_n and s_(n+1)
  int offset[2];     ///< in rows
};

/// A column along x under total degree, by its first mode. It also has the first rows of the columns around it, or
/// 0 for one that is not there.
struct ColumnByDegree : ModeIndex {
  int length;
  int below[2], above[2];        ///< along y and z
  int turned_to_z, turned_to_y;  ///< those at (y - 1, z + 1) and at (y + 1, z - 1)
};

/// A species' rows are its modes, with that along x running fastest. It keeps a whole box of them, or those whose
/// total degree is below the one count of all axes. Its columns then differ in length, and have no one stride.
struct Modes {
  int dimensions;
  int count[3];  ///< 1 for an absent axis
  int total;
  Table<const Band> bands;  ///< (axis, mode)
  List<SpeciesData> data;   ///< has one entry, that of this species
  bool by_degree = false;
  /// By degree only: the mode of each row, and the columns along x.
  List<const ModeIndex> kept = {};
  List<const ColumnByDegree> heads = {};

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int row_of(int x, int y, int z) const {
    if (!by_degree) return x + count[0] * (y + count[1] * z);
    // The layers from z on are a tetrahedron, and the columns of the layer from y on a triangle.
    const int side = count[0] - z, rest = side - y;
    const int layers = dimensions == 3 ? side * (side + 1) * (side + 2) / 6 : total;
    return total - layers + (side * (side + 1) - rest * (rest + 1)) / 2 + x;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int row_beside(const ModeIndex& n, int axis, int distance) const {
    return row_of(n.of[0] + (axis == 0 ? distance : 0), n.of[1] + (axis == 1 ? distance : 0),
                  n.of[2] + (axis == 2 ? distance : 0));
  }

  /// What the count of an axis bounds: the mode's index along it, or its total degree.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int level(const ModeIndex& n, int axis) const {
    return by_degree ? n.of[0] + n.of[1] + n.of[2] : axis == 0 ? n.of[0] : axis == 1 ? n.of[1] : n.of[2];
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Neighbours neighbours(int axis, int row) const {
    if (!by_degree) {
      const Columns own = columns(axis);
      const Band& band = bands(axis, static_cast<unsigned>(row) / own.stride % own.modes);
      return {{band.near[0], band.near[1]}, {band.near_offset[0], band.near_offset[1]}};
    }
    const ModeIndex& n = kept(row);
    const Band& band = bands(0, n.of[axis]);
    const bool is_last = level(n, axis) + 1 == count[0];
    return {{band.near[0], is_last ? 0 : band.near[1]},
            {n.of[axis] > 0 ? row_beside(n, axis, -1) - row : 0, is_last ? 0 : row_beside(n, axis, 1) - row}};
  }

  /// Of a box, like `index` and `Runs`.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Columns columns(int axis) const {
    return {count[axis], axis == 0 ? 1 : axis == 1 ? count[0] : count[0] * count[1], total / count[axis]};
  }

  template <int V>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION ModeIndex index(int n, unsigned column) const {
    const unsigned z = V < 3 ? 0 : column / static_cast<unsigned>(count[1]);
    return {static_cast<int>(column) * count[0] + n,
            {n, static_cast<int>(column - z * count[1]), static_cast<int>(z)}};
  }

  template <int V>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION ModeIndex at_row(int row) const {
    if (V > 1 && by_degree) return row < total ? kept(row) : ModeIndex{row, {}};
    const unsigned column = V == 1 ? 0 : static_cast<unsigned>(row) / static_cast<unsigned>(count[0]);
    return index<V>(row - static_cast<int>(column) * count[0], column);
  }

  template <int V>
  KOKKOS_FORCEINLINE_FUNCTION void next(ModeIndex& n) const {
    ++n.row;
    ++n.of[0];
    if (V == 1 || level(n, 0) < count[0]) return;
    n.of[0] = 0;
    ++n.of[1];
    if (V == 2 || level(n, 1) < count[1]) return;
    n.of[1] = 0;
    ++n.of[2];
  }
};

/// Cuts the columns along x into runs of at most `longest` modes, one for each GPU thread to march along.
struct Runs {
  int each;  ///< in a column
  int length;

  explicit Runs(const Modes& modes, int longest = 32)
      : each((modes.count[0] + longest - 1) / longest), length((modes.count[0] + each - 1) / each) {}
  [[nodiscard]] Index count(const Modes& modes) const { return Index{each} * (modes.total / modes.count[0]); }

  /// The first mode of a run. `end` gives the index along x at which that run ends.
  template <int V>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION ModeIndex start(const Modes& modes, Index run) const {
    const unsigned column = V == 1 ? 0 : static_cast<unsigned>(run) / static_cast<unsigned>(each);
    return modes.index<V>((static_cast<int>(run) - static_cast<int>(column) * each) * length, column);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int end(const Modes& modes, const ModeIndex& start) const {
    return smaller(start.of[0] + length, modes.count[0]);
  }
};

/// Calls `work(Constant<V>())`, with V the count of velocity axes. Kernels are compiled for each V, but take the
/// count of space axes at run time.
template <class Work>
void with_dimensions(int velocity_dimensions, const Work& work) {
  if (velocity_dimensions == 1) return work(Constant<1>{});
  if (velocity_dimensions == 2) return work(Constant<2>{});
  work(Constant<3>{});
}

}  // namespace vlaskew
