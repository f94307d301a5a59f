// Particles at the walls of one axis (docs/walls.md). With zeros beyond the wall, the closure is
//
//   dC_j/dt += r_j P / h,   P = V+ g - |V| c / 2,   c = sum_j r_j C_j,
//
// where g is the distribution that comes in, and V+ and V- = (|V| +- V) / 2 take the incoming and the outgoing
// velocities. The inward flux of the modes is V+ g - V- c. A mirror has no penalty, and its image beyond the wall.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/grid/faces.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// The rows that a species has in `fluxes`, which is (side, species and row, face point).
struct WallFlux {
  /// The particles and the kinetic energy that arrive; under the square root, less those that come in. Then the
  /// inward flux of particles at each depth.
  enum Row { particles, energy, streaming, count = streaming + Faces::most_reach };
};

/// What comes in of one species through one wall: an open end's steady inflow, and an emitter's Maxwellian of unit
/// density times its amplitude.
struct Inflow {
  /// The fluxes of those two are in `carried`, which is (side, species and row, face point).
  enum Row { steady_particles, steady_energy, unit_particles, unit_energy, count };

  bool is_open, emits;
  int first_row;    ///< in `carried`
  int density_row;  ///< among the wall's drives
  int from;         ///< the species that the yield applies to
  double yield;
};

/// What the kernels of one evaluation share between the species.
struct WallInputs {
  Rows low_drives, high_drives;  ///< the laser's three rows, and then each emitter's density
  bool is_linear;  ///< for the Jacobian, which has no drives and leaves out all that does not depend on the state
  bool square_root;
  Table<const Inflow> inflows;  ///< (species, side)
  Rows fluxes, carried;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double drive(int side, int row, Index point) const {
    const auto of = [&](const Rows& rows) { return given(rows) ? rows(0, row, point) : 0.0; };
    return side == 0 ? of(low_drives) : of(high_drives);
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double amplitude(const Inflow& inflow, int side, Index point) const {
    const double density = larger(drive(side, inflow.density_row, point), 0.0);
    if (inflow.yield == 0) return square_root ? root(density) : density;
    return density + inflow.yield * fluxes(side, inflow.from * WallFlux::count + WallFlux::particles, point) /
                         carried(side, inflow.first_row + Inflow::unit_particles, point);
  }

  /// The net flux into the box, of particles or of kinetic energy, once the species' `WallFlux` rows are known.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double entering(int species, WallFlux::Row row, int side,
                                                            Index point) const {
    const Inflow& inflow = inflows(species, side);
    double sum = -fluxes(side, species * WallFlux::count + row, point);
    if (square_root) return sum;
    if (inflow.is_open && !is_linear)
      sum += carried(side, inflow.first_row + Inflow::steady_particles + row, point);
    if (inflow.emits)
      sum += amplitude(inflow, side, point) * carried(side, inflow.first_row + Inflow::unit_particles + row, point);
    return sum;
  }
};

/// One species at both walls of an axis. Its scratch has the modes along that axis next to each other, as (plane,
/// column at the wall, mode), so that |V| acts by one dense product. Its kernels run over the columns by the face
/// points by those modes.
struct WallSpecies {
  /// c; what the points beyond the wall add at each depth; and then -|V| c / 2, which becomes P.
  static constexpr int trace = 0, first_beyond = 1;

  Faces faces;
  Columns columns;
  bool reflects[2];
  Rows scratch;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int penalty() const { return first_beyond + faces.reach; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index column_at(int side, Index point, Index column) const {
    return (side * Index{faces.points} + point) * columns.count + column;
  }

  /// The modes from n on of a column, from a point's rows.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd modes_of(const Faces::Column& rows, Index first_row,
                                                          Index n) const {
    const double* const first = &rows[first_row + n * columns.stride];
    const Index stride = rows.stride * columns.stride;
    double lanes[width<Simd>] = {};
    if (n + width<Simd> <= columns.modes) {
      unrolled<0, width<Simd>>([&](auto i) VLASKEW_INLINED { lanes[i] = first[i * stride]; });
    } else {
      for (Index i = 0; n + i < columns.modes && i < width<Simd>; ++i) lanes[i] = first[i * stride];
    }
    return load<Simd>(lanes);
  }

  /// Adds to them.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_modes(const Simd& change, const Faces::Column& rows, Index first_row,
                                                Index n) const {
    double* const first = &rows[first_row + n * columns.stride];
    const Index stride = rows.stride * columns.stride;
    double lanes[width<Simd>];
    store(lanes, change);
    if (n + width<Simd> <= columns.modes) {
      unrolled<0, width<Simd>>([&](auto i) VLASKEW_INLINED { first[i * stride] += lanes[i]; });
    } else {
      for (Index i = 0; n + i < columns.modes && i < width<Simd>; ++i) first[i * stride] += lanes[i];
    }
  }
};

/// The rows of a species' `tables` over the modes across the wall.
struct NormalModes {
  enum Row { below, centre, above, parity, count };  ///< the three diagonals of V, and (-1)^n
};

/// Fills all planes of the scratch but the last.
struct GatherTraces {
  static constexpr const char* label = "vlaskew::Walls::gather_traces";

  WallSpecies species;
  Table<double> tables;
  Rows state, halo;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index column, Index point, Index n) const {
    const Faces& faces = species.faces;
    const Index first_row = species.columns.first_row(column);
    Simd inside[2][Faces::most_reach] = {};
    unrolled<0, 2>([&](auto side) VLASKEW_INLINED {
      if (!faces.at_wall[side]) return;
      faces.each_depth([&](auto k) VLASKEW_INLINED {
        inside[side][k] = species.modes_of<Simd>(faces.inside(state, point, side, k), first_row, n);
      });
    });
    unrolled<0, 2>([&](auto side) VLASKEW_INLINED {
      if (!faces.at_wall[side]) return;
      Simd trace{}, beyond[Faces::most_reach] = {};
      faces.each_depth([&](auto k) VLASKEW_INLINED {
        trace += faces.trace[k] * inside[side][k];
        // The periodic kernel has taken these for the points beyond the wall.
        beyond[k] = given(halo) ? -species.modes_of<Simd>(faces.outside(state, halo, point, side, k), first_row, n)
                                : -inside[1 - side][k];
        if (species.reflects[side]) beyond[k] += get<Simd>(tables, NormalModes::parity, n) * inside[side][k];
      });
      const Index own = species.column_at(side, point, column);
      put(trace, species.scratch, WallSpecies::trace, own, n);
      faces.each_depth([&](auto j) VLASKEW_INLINED {
        put(faces.from_beyond(j, beyond), species.scratch, WallSpecies::first_beyond + j, own, n);
      });
    });
  }
};

/// Completes P, and corrects the result of the Vlasov operator if there is an `update`.
struct ApplyPenalty {
  static constexpr const char* label = "vlaskew::Walls::apply_penalty";

  WallSpecies species;
  Table<double> tables;
  int index;  ///< of the species
  /// By side, V+ g as (column at the wall, mode) for the two parts of its `Inflow`.
  Table<double> steady[2], unit[2];
  WallInputs inputs;
  Update update;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index column, Index point, Index n) const {
    const Faces& faces = species.faces;
    const Index first_row = species.columns.first_row(column);
    unrolled<0, 2>([&](auto side) VLASKEW_INLINED {
      if (!faces.at_wall[side]) return;
      const Index own = species.column_at(side, point, column);
      const Simd penalty = species.reflects[side] ? Simd{} : complete<Simd>(side, point, column, n);
      if (!given(update.out)) return;
      const double gain = update.gain / faces.spacing;
      faces.each_depth([&](auto j) VLASKEW_INLINED {
        const double* const beyond = lanes_at<Simd>(species.scratch, WallSpecies::first_beyond + j, own, n);
        const Simd streamed = get<Simd>(tables, NormalModes::below, n) * load<Simd>(beyond - 1) +
                              get<Simd>(tables, NormalModes::centre, n) * load<Simd>(beyond) +
                              get<Simd>(tables, NormalModes::above, n) * load<Simd>(beyond + 1);
        const Simd change = gain * (faces.trace[j] * penalty + Faces::inward(side) * streamed);
        species.add_to_modes(change, faces.inside(update.out, point, side, j), first_row, n);
        if (update.folds)
          species.add_to_modes(update.fold.of_increment * change, faces.inside(update.plus, point, side, j),
                               first_row, n);
      });
    });
  }

 private:
  template <class Simd, int side>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd complete(Constant<side> /*side*/, Index point, Index column,
                                                          Index n) const {
    const Inflow& inflow = inputs.inflows(index, side);
    const Index own = species.column_at(side, point, column), at_wall = species.column_at(0, point, column);
    Simd penalty = get<Simd>(species.scratch, species.penalty(), own, n);
    if (inflow.is_open && !inputs.is_linear) penalty += get<Simd>(steady[side], at_wall, n);
    if (inflow.emits) penalty += inputs.amplitude(inflow, side, point) * get<Simd>(unit[side], at_wall, n);
    if (inputs.square_root) put(penalty, species.scratch, species.penalty(), own, n);
    return penalty;
  }
};

}  // namespace vlaskew
