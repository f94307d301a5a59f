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

/// A species' rows are its modes, with that along x running fastest.
struct Modes {
  int dimensions;
  int count[3];  ///< 1 for an absent axis
  int total;
  Table<const Band> bands;  ///< (axis, mode)
  List<SpeciesData> data;   ///< has one entry, that of this species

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
    const unsigned column = V == 1 ? 0 : static_cast<unsigned>(row) / static_cast<unsigned>(count[0]);
    return index<V>(row - static_cast<int>(column) * count[0], column);
  }

  template <int V>
  KOKKOS_FORCEINLINE_FUNCTION void next(ModeIndex& n) const {
    ++n.row;
    if (++n.of[0] < count[0] || V == 1) return;
    n.of[0] = 0;
    if (++n.of[1] < count[1] || V == 2) return;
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
