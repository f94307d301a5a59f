// The potentials and the charges of walls (docs/walls.md). Beyond a wall, the potential is
//
//   phi_(-1-j) = 2 phi_w - phi_j             at a conductor of the potential phi_w,
//   phi_(-1-j) = phi_j + (2 j + 1) h sigma   at a surface of the charge sigma.
//
// The parts with phi_w and sigma act like a charge next to the wall. So they are added to the source before the
// solve of bounded_poisson.hpp, and to the field after it.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/grid/faces.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew {

/// The rows of a `surface`, which is (wall, row, face point).
struct Surface {
  enum Row { potential, charge, potential_rate, count };
};

/// One wall.
struct Electrode {
  WallPotential kind;
  int charge_row;  ///< among the state's fields, where it has its charge at the points next to it; or negative

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool conducts() const {
    return kind == WallPotential::given || kind == WallPotential::isolated;
  }

  /// The potential so far beyond the wall, less its mirror image with the sign of bounded_poisson.hpp.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double excess(int depth, double spacing, double potential,
                                                          double charge) const {
    return conducts() ? 2 * potential : (2 * depth + 1) * spacing * charge;
  }
};

/// The walls of one axis. Its kernels run over the sides by the face points.
struct ElectrodePair {
  Faces faces;
  Electrode low, high;
  double flux[Faces::most_reach], level[Faces::most_reach];  ///< those of `WallStencil`
  Rows surface;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Electrode on(int side) const { return side == 0 ? low : high; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double& value(int side, Surface::Row row, Index point) const {
    return surface(2 * faces.axis + side, row, point);
  }
};

/// A given potential is the polynomial through its samples in a step.
struct PotentialSamples {
  static constexpr int most = 4;

  Table<double> samples;  ///< (sample, face point); not given for a potential of zero
  double of_value[most], of_rate[most];
};

/// Adds to the source what the walls' potentials and charges amount to.
struct AddWallSource {
  static constexpr const char* label = "vlaskew::Electrodes::add_source";

  ElectrodePair pair;
  Rows source;
  /// If given, this adds only the isolated conductors, at these potentials by wall. Otherwise it adds the others.
  Vector levels;
  Rows charges = {};  ///< the state's
  PotentialSamples low = {}, high = {};

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    const Faces& faces = pair.faces;
    const Electrode wall = pair.on(side);
    if (!faces.has_wall(side) || (given(levels) && wall.kind != WallPotential::isolated)) return;
    double potential = given(levels) ? levels(2 * faces.axis + side) : 0, rate = 0, charge = 0;
    const auto interpolate = [&](const PotentialSamples& own) {
      unrolled<0, PotentialSamples::most>([&](auto i) {
        if (i >= static_cast<int>(own.samples.extent(0))) return;
        potential += own.of_value[i] * own.samples(int{i}, point);
        rate += own.of_rate[i] * (own.samples(int{i}, point) - own.samples(0, point));
      });
    };
    if (side == 0) interpolate(low);
    if (side == 1) interpolate(high);
    if (wall.kind == WallPotential::floating) charge = faces.inside(charges, point, side, 0)[wall.charge_row];
    pair.value(side, Surface::potential, point) = potential;
    pair.value(side, Surface::potential_rate, point) = rate;
    pair.value(side, Surface::charge, point) = charge;
    faces.each_depth([&](auto j) {
      faces.inside(source, point, side, j)[0] +=
          (pair.flux[j] * potential / faces.spacing + pair.level[j] * charge) / faces.spacing;
    });
  }
};

/// After the solve, finds the charge of a conductor or the potential of another wall, and completes the field.
struct FinishAtWalls {
  static constexpr const char* label = "vlaskew::Electrodes::finish";

  ElectrodePair pair;
  Rows potential, field;
  Rows energy;  ///< `PotentialEnergy::at_walls`

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    const Faces& faces = pair.faces;
    if (!faces.has_wall(side)) return;
    const Electrode wall = pair.on(side);
    const double h = faces.spacing;
    double &level = pair.value(side, Surface::potential, point), &charge = pair.value(side, Surface::charge, point);
    double found = 0, twice = 0, beyond[Faces::most_reach] = {};
    faces.each_depth([&](auto j) {
      const double phi = faces.inside(potential, point, side, j)[0];
      found += wall.conducts() ? pair.flux[j] * (level - phi) / h : pair.level[j] * (phi + (j + 0.5) * h * charge);
      twice +=
          wall.conducts() ? -pair.flux[j] * level * level / h : pair.level[j] * (j + 0.5) * h * charge * charge;
      beyond[j] = wall.excess(j, h, level, charge);
    });
    (wall.conducts() ? charge : level) = found;
    if (wall.kind == WallPotential::isolated) twice += 2 * level * charge;
    faces.inside(energy, point, side, 0)[faces.axis] = twice / h;
    faces.each_depth([&](auto j) {
      faces.inside(field, point, side, j)[faces.axis] += Faces::inward(side) * faces.from_beyond(j, beyond) / h;
    });
  }
};

/// Finds the potentials at which the isolated conductors have the charges that they have collected. By Green's
/// reciprocity, a charge induces on a conductor minus its own size times that conductor's unit potential there.
struct FloatConductors {
  static constexpr const char* label = "vlaskew::Electrodes::float";

  struct Conductor {
    int wall, charge_row;
    double area;  ///< around a face point
  };

  List<const Conductor> conductors;
  Rows unit_potentials;  ///< one for each conductor, end to end
  Table<double> inverse_capacitance;
  double cell;
  Rows source, charges;
  Vector levels;  ///< by wall

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    const Simd induced =
        cell * get<Simd>(unit_potentials, k * source.extent(0) + line, 0, j) * get<Simd>(source, line, 0, j);
    return given(charges) ? induced + conductors(k).area * get<Simd>(charges, line, conductors(k).charge_row, j)
                          : induced;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    const auto count = static_cast<int>(conductors.extent(0));
    for (int k = 0; k < count; ++k) {
      double level = 0;
      for (int other = 0; other < count; ++other) level += inverse_capacitance(k, other) * sums(other);
      levels(conductors(k).wall) = level;
    }
  }
};

}  // namespace vlaskew
