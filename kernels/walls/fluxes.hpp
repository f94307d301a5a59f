// What crosses the walls of one axis, and the work that they do on the field (docs/walls.md).
#pragma once

#include "kernels/diagnostics/ledger.hpp"
#include "kernels/fields/electrodes.hpp"
#include "kernels/grid/moments.hpp"
#include "kernels/walls/penalty.hpp"

namespace vlaskew {

/// The rows of `tallies`, which is (wall, row, face point): what has passed since they were last summed.
struct WallTally {
  /// The work on the field, and the part of that which the particles' passage makes. Then each species' particles
  /// and kinetic energy that have left.
  enum Row { work, exchange, first_species };

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int of(int species, WallFlux::Row row) {
    return first_species + 2 * species + row;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int count(int species) { return first_species + 2 * species; }
};

/// Fills a species' `WallFlux` rows. A team takes each face point of each side.
struct MeasureWallFluxes {
  static constexpr const char* label = "vlaskew::Walls::measure_fluxes";

  WallSpecies species;
  Modes modes;
  Forms moments;
  /// Under SW: (side, particles or energy, column and mode) gives what arrives from c.
  Rows weights;
  /// Under the square root, the inward flux is 2 c . P. For the Jacobian this is the scratch of the state itself.
  Rows base;
  Rows fluxes;
  int first_row;
  bool in_full;  ///< or only the particles
  Rows state;    ///< if the streaming is wanted

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index end, Index point) const {
    const auto side = static_cast<int>(end);
    if (!species.faces.has_wall(side)) return;
    const auto record = [&](int row, double value) {
      if (team.leads()) fluxes(side, first_row + row, point) = value;
    };
    const bool reflects = side == 0 ? species.reflects[0] : species.reflects[1];
    for (int row = WallFlux::particles; row <= (in_full ? WallFlux::energy : WallFlux::particles) && !reflects;
         ++row)
      record(row, moments.quadratic ? lost_by_root(team, side, point, row) : arriving(team, side, point, row));
    for (int depth = 0; given(state) && depth < species.faces.reach; ++depth)
      record(WallFlux::streaming + depth,
             Faces::inward(side) * streaming(team.member, species.faces.inside(state, point, side, depth)));
  }

 private:
  template <class TeamHandle>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double arriving(const TeamHandle& team, int side, Index point,
                                                            int row) const {
    using Simd = typename TeamHandle::Simd;
    const double* const trace = &species.scratch(WallSpecies::trace, species.column_at(side, point, 0), 0);
    return team.sum(1, weights.extent(2), [&](Index /*one*/, Index i) VLASKEW_INLINED {
      return get<Simd>(weights, side, row, i) * load<Simd>(trace + i);
    });
  }

  /// The energy is that of the truncated V_a^2. What the exact one has beyond that is a part of the predicted
  /// drift.
  template <class TeamHandle>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double lost_by_root(const TeamHandle& team, int side, Index point,
                                                                int row) const {
    using Simd = typename TeamHandle::Simd;
    const SpeciesData& own = modes.data(0);
    const Index first = species.column_at(side, point, 0), pitch = species.scratch.extent(2);
    const auto product = [&](const Rows& one, const Rows& other) {
      const double *trace = &one(WallSpecies::trace, first, 0), *penalty = &other(species.penalty(), first, 0);
      return team.sum(1, species.columns.count * pitch, [&](Index /*one*/, Index i) VLASKEW_INLINED {
        return load<Simd>(trace + i) * load<Simd>(penalty + i);
      });
    };
    if (row == WallFlux::particles)
      return -2 * own.volume *
             (given(base) ? product(base, species.scratch) + product(species.scratch, base)
                          : product(species.scratch, species.scratch));
    const auto value = [&](int plane, unsigned mode) {
      const unsigned stride = species.columns.stride, outer = mode / stride, layer = outer / species.columns.modes;
      return species.scratch(plane, first + layer * stride + (mode - outer * stride),
                             outer - layer * species.columns.modes);
    };
    double sum = 0;
    for (int mode = team.member.rank(); mode < modes.total; mode += team.member.size()) {
      each_axis(modes.dimensions, [&](auto a) {
        const Neighbours near = modes.neighbours(a, mode);
        const auto velocity = [&](int plane) {
          return own.along[a].shift * value(plane, mode) +
                 own.along[a].scale * (near.weight[0] * value(plane, mode + near.offset[0]) +
                                       near.weight[1] * value(plane, mode + near.offset[1]));
        };
        sum += velocity(WallSpecies::trace) * velocity(species.penalty());
      });
    }
    return -own.mass * own.volume * team.member.sum(sum);
  }

  /// The flux of particles along the axis at one point.
  template <class Team>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double streaming(const Team& team, const Faces::Column& c) const {
    const SpeciesData& own = modes.data(0);
    const Frame& frame = own.along[species.faces.axis];
    const auto part_of_moment = [&](int form) {
      double sum = 0;
      for (int t = moments.starts(form) + team.rank(); t < moments.starts(form + 1); t += team.size()) {
        const Term term = moments.terms(t);
        sum += term.weight * (moments.quadratic ? c[term.row] * c[term.other] : c[term.row]);
      }
      return sum;
    };
    const double part = frame.scale * part_of_moment(1 + species.faces.axis) +
                        (frame.shift != 0 ? frame.shift * part_of_moment(0) : 0);
    return own.volume * team.sum(part);
  }
};

/// All species at the walls of one axis, once their `WallFlux` rows are known. Its kernels run over the sides by
/// the face points.
struct WallTraffic {
  ElectrodePair electrodes;  ///< its surface is given only for a field that has a potential
  List<SpeciesData> species;
  WallInputs inputs;

  /// The current onto the wall.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double current(int side, Index point) const {
    double sum = 0;
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s)
      sum -= species(s).coupling * inputs.entering(s, WallFlux::particles, side, point);
    return sum;
  }
};

/// Adds that current to the rate of the charge that a wall collects.
struct CollectCharge {
  static constexpr const char* label = "vlaskew::Walls::collect_charge";

  WallTraffic traffic;
  Update update;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    const Faces& faces = traffic.electrodes.faces;
    const int row = traffic.electrodes.on(side).charge_row;
    if (!faces.has_wall(side) || row < 0) return;
    const Faces::Spot at = faces.spot(point, side == 0 ? 0 : faces.count - 1);
    update.amend(traffic.current(side, point), at.line, row, at.j);
  }
};

/// Adds one stage to the tallies.
struct TallyParticles {
  static constexpr const char* label = "vlaskew::Walls::tally";

  WallTraffic traffic;
  bool reflects[2];
  Rows potential;
  double field_sign;  ///< of its energy
  double weight;      ///< the stage's duration, times the area around a face point
  Rows tallies;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    const ElectrodePair& pair = traffic.electrodes;
    const Faces& faces = pair.faces;
    if (!faces.has_wall(side)) return;
    const auto add = [&](int row, double rate) { tallies(2 * faces.axis + side, row, point) += weight * rate; };
    for (int s = 0; s < static_cast<int>(traffic.species.extent(0)); ++s) {
      add(WallTally::of(s, WallFlux::particles), -traffic.inputs.entering(s, WallFlux::particles, side, point));
      add(WallTally::of(s, WallFlux::energy), -traffic.inputs.entering(s, WallFlux::energy, side, point));
    }
    if (!given(pair.surface)) return;
    const double current = traffic.current(side, point), exchanged = exchange(side, point, current);
    // The rest of a given potential's work is the change of its product with the charge, which needs no sum in
    // time.
    const double kept = pair.on(side).charge_row >= 0 ? pair.value(side, Surface::potential, point) * current : 0;
    add(WallTally::exchange, exchanged);
    add(WallTally::work, exchanged + kept -
                             field_sign * pair.value(side, Surface::charge, point) *
                                 pair.value(side, Surface::potential_rate, point));
  }

 private:
  /// What is left of the sum by parts between the field's work on the particles and the change of its energy. It is
  /// minus the wall's potential times the current, to the error of the closure.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double exchange(int side, Index point, double current) const {
    const ElectrodePair& pair = traffic.electrodes;
    const Faces& faces = pair.faces;
    const Electrode wall = pair.on(side);
    const bool is_mirror = side == 0 ? reflects[0] : reflects[1];
    double beyond[Faces::most_reach] = {}, potential_trace = 0, current_trace = 0, sum = 0;
    faces.each_depth([&](auto k) {
      const double phi = faces.inside(potential, point, side, k)[0];
      potential_trace += faces.trace[k] * phi;
      beyond[k] = ((wall.conducts() ? -1 : 1) - (is_mirror ? 1 : 0)) * phi +
                  wall.excess(k, faces.spacing, pair.value(side, Surface::potential, point),
                              pair.value(side, Surface::charge, point));
    });
    faces.each_depth([&](auto j) {
      double inward = 0;
      for (int s = 0; s < static_cast<int>(traffic.species.extent(0)); ++s)
        inward += traffic.species(s).coupling *
                  traffic.inputs.fluxes(side, s * WallFlux::count + WallFlux::streaming + j, point);
      current_trace += faces.trace[j] * inward;
      sum += inward * faces.from_beyond(j, beyond);
    });
    return is_mirror ? sum : sum - (current + current_trace / 2) * potential_trace;
  }
};

/// Sums the tallies over each wall, and adds them to its running totals and to the ledger.
struct BookTallies {
  static constexpr const char* label = "vlaskew::Walls::book_tallies";

  Rows tallies;
  Table<double> totals;  ///< (wall, row)
  /// Whether the predicted drift has the exchange too, as that of the square root does.
  bool is_in_drift;
  Account account;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index /*one*/, Index j) const {
    return load<Simd>(tallies.data() + k * static_cast<Index>(tallies.extent(2)) + j);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    const auto rows = static_cast<int>(totals.extent(1));
    for (int wall = 0; wall < static_cast<int>(totals.extent(0)); ++wall) {
      const auto sum = [&](int row) { return sums(wall * rows + row); };
      for (int row = 0; row < rows; ++row) totals(wall, row) += sum(row);
      double energy = sum(WallTally::work);
      for (int s = 0; WallTally::count(s) < rows; ++s) {
        account.add(Ledger::particles + s, -sum(WallTally::of(s, WallFlux::particles)));
        energy -= sum(WallTally::of(s, WallFlux::energy));
      }
      account.add(Ledger::energy, energy);
      if (is_in_drift) account.ledger.of(Ledger::energy).predicted_drift -= sum(WallTally::exchange);
    }
  }
};

/// For each wall, the sums over its points of the potential, of the charge, and of their product.
struct SumSurfaces {
  static constexpr const char* label = "vlaskew::Walls::sum_surfaces";
  enum Entry { potential, charge, product, count };

  Rows surface;
  Vector results;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index /*one*/, Index j) const {
    const int wall = k / count, entry = k - wall * count;
    const Simd level = get<Simd>(surface, wall, Surface::potential, j),
               held = get<Simd>(surface, wall, Surface::charge, j);
    return entry == potential ? level : entry == charge ? held : level * held;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < static_cast<int>(results.extent(0)); ++k) results(k) = sums(k);
  }
};

}  // namespace vlaskew
