// Maxwell's equations at the walls of one axis (docs/walls.md). Each of the two polarisations is a pair of a
// tangential E and of b, which is c B across both with the sign of a wave that travels inward:
//
//   dE/dt = -c D b,   db/dt = -c D E.
//
// Beyond a conductor E is odd and b is even, and beyond a plane of symmetry it is the other way round. An open end
// has zeros there, and adds (c r_j / h) (g - r . f / 2) to the rate of each f of the two, where g is the laser.
//
// The kernels run over the sides by the face points.
#pragma once

#include "kernels/walls/fluxes.hpp"

namespace vlaskew {

struct LightAtWalls {
  Faces faces;
  WallLight low, high;
  double light_speed;
  Rows fields;
  WallInputs inputs;

  struct Polarisation {
    int electric, magnetic;  ///< rows of the fields
    double sign;             ///< of b
    double laser;
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION WallLight kind(int side) const { return side == 0 ? low : high; }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Polarisation polarisation(int number, int side, Index point) const {
    const int electric = (faces.axis + 1 + number) % 3;
    return {electric, 3 + (faces.axis + 2 - number) % 3, Faces::inward(side) * (number == 0 ? 1 : -1),
            inputs.drive(side, electric, point)};
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double trace(int row, int side, Index point) const {
    double sum = 0;
    faces.each_depth([&](auto k) { sum += faces.trace[k] * faces.inside(fields, point, side, k)[row]; });
    return sum;
  }
};

/// Corrects the result of `MaxwellRate`.
struct CloseLight {
  static constexpr const char* label = "vlaskew::Walls::close_light";

  LightAtWalls light;
  Rows halo;
  Update update;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    if (!light.faces.has_wall(side)) return;
    const WallLight kind = light.kind(side);
    const double electric_image = kind == WallLight::conductor ? -1 : kind == WallLight::symmetric ? 1 : 0;
    for (int number = 0; number < 2; ++number) {
      const LightAtWalls::Polarisation wave = light.polarisation(number, side, point);
      close(side, point, wave.electric, wave.magnetic, -electric_image, wave.sign, wave.laser);
      close(side, point, wave.magnetic, wave.electric, electric_image, wave.sign, wave.sign * wave.laser);
    }
  }

 private:
  /// For one row, whose rate has the derivative of its partner. That has this image beyond the wall.
  KOKKOS_FORCEINLINE_FUNCTION void close(int side, Index point, int row, int partner, double image, double sign,
                                         double incoming) const {
    const Faces& faces = light.faces;
    const double penalty = image == 0 ? incoming - light.trace(row, side, point) / 2 : 0;
    double beyond[Faces::most_reach] = {};
    faces.each_depth([&](auto k) {
      beyond[k] = image * faces.inside(light.fields, point, side, k)[partner] -
                  faces.outside(light.fields, halo, point, side, k)[partner];
    });
    faces.each_depth([&](auto j) {
      const Faces::Spot at = faces.spot(point, side == 0 ? j : faces.count - 1 - j);
      update.amend(
          light.light_speed / faces.spacing * (sign * faces.from_beyond(j, beyond) + faces.trace[j] * penalty),
          at.line, row, at.j);
    });
  }
};

/// Adds the light that passes an open end in one stage to the tallies.
struct TallyLight {
  static constexpr const char* label = "vlaskew::Walls::tally_light";

  LightAtWalls light;
  double weight;  ///< the stage's duration, times the area around a face point
  Rows tallies;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    if (!light.faces.has_wall(side) || light.kind(side) != WallLight::open) return;
    double power = 0;
    for (int number = 0; number < 2; ++number) {
      const LightAtWalls::Polarisation wave = light.polarisation(number, side, point);
      const double e = light.trace(wave.electric, side, point),
                   b = wave.sign * light.trace(wave.magnetic, side, point);
      power += wave.laser * (e + b) - (e * e + b * b) / 2;
    }
    tallies(2 * light.faces.axis + side, WallTally::work, point) += weight * light.light_speed * power;
  }
};

/// The charge on a wall by Gauss's law: the inward E where the closure ends, less the charge up to there.
struct FindSurfaceCharge {
  static constexpr const char* label = "vlaskew::Walls::find_surface_charge";

  Faces faces;
  Rows fields, halo, charge, surface;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    if (!faces.has_wall(side)) return;
    const auto inward = [&](int depth) {
      const bool is_own = depth < faces.count;
      return Faces::inward(side) *
             (is_own ? faces.inside(fields, point, side, depth)
                     : faces.outside(fields, halo, point, 1 - side, depth - faces.count))[faces.axis];
    };
    double sum = 0;
    faces.each_depth([&](auto j) {
      sum += faces.trace[j] / 2 * (inward(faces.reach + j) + inward(faces.reach - 1 - j)) -
             faces.spacing * faces.inside(charge, point, side, j)[0];
    });
    surface(2 * faces.axis + side, Surface::charge, point) = sum;
  }
};

}  // namespace vlaskew
