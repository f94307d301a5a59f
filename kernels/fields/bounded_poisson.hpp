// Poisson's equation between walls that each have a potential or a field of zero (docs/walls.md). The potential
// beyond a wall is its mirror image, with a sign. electrodes.hpp adds what other walls differ by.
#pragma once

#include "kernels/fields/poisson.hpp"
#include "kernels/grid/faces.hpp"

namespace vlaskew {

/// One line, by one team. The compact Laplacian is the second difference times a smoother Q. The first is undone by
/// two running sums, and the second by a short convolution.
struct SolveBoundedLine {
  static constexpr const char* label = "vlaskew::Poisson::solve_bounded_line";
  static constexpr int halo = LineInverse::halo;

  Faces faces;
  double low_sign, high_sign;
  List<const double> taps;  ///< of 1 / Q
  Vector rough, smooth;     ///< scratch for Q phi and for phi, with a halo on both sides
  Rows charge = {}, potential = {}, field = {};

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index /*one*/) const {
    using Simd = typename TeamHandle::Simd;
    const int points = faces.count, last_tap = static_cast<int>(taps.extent(0)) - 1;
    integrate_twice(team.member);
    reflect(team, rough, last_tap);
    team.for_lanes(points, [&](Index j) {
      Simd sum{};
      for (int d = last_tap; d > 0; --d)
        sum += taps(d) * (get<Simd>(rough, halo + j - d) + get<Simd>(rough, halo + j + d));
      sum = zero_from(points, j, sum + taps(0) * get<Simd>(rough, halo + j));
      put(sum, smooth, halo + j);
      put(sum, potential, 0, 0, j);
    });
    reflect(team, smooth, faces.reach);
    team.for_lanes(points, [&](Index j) {
      Simd sum{};
      faces.each_depth([&](auto d) VLASKEW_INLINED {
        sum += faces.slope[d] * (get<Simd>(smooth, halo + j - d - 1) - get<Simd>(smooth, halo + j + d + 1));
      });
      put(zero_from(points, j, (1 / faces.spacing) * sum), field, 0, 0, j);
    });
  }

 private:
  /// Fills so much of the halo. A short line is reflected more than once.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void reflect(const TeamHandle& team, const Vector& row, int reach) const {
    team.for_indices(Index{2} * reach, [&](Index i) {
      const int points = faces.count, place = static_cast<int>(i < reach ? -1 - i : points + i - reach);
      int image = place;
      double sign = 1;
      while (image < 0 || image >= points) {
        sign *= image < 0 ? low_sign : high_sign;
        image = (image < 0 ? 0 : 2 * points) - 1 - image;
      }
      row(halo + place) = sign * row(halo + image);
    });
  }

  /// Solves -(u_(j-1) - 2 u_j + u_(j+1)) = h^2 rho_j. Each thread takes a run of points.
  template <class Team>
  KOKKOS_FORCEINLINE_FUNCTION void integrate_twice(const Team& team) const {
    const int points = faces.count, share = (points + team.size() - 1) / team.size();
    const int begin = smaller(points, team.rank() * share), end = smaller(points, begin + share);
    const double* const rho = charge.data();
    double own = 0, lever = 0;
    for (int j = begin; j < end; ++j) own += rho[j], lever += (points - j - 0.5) * rho[j];
    const double total = team.sum(own);
    lever = team.sum(lever);
    // With no conductor, the mean of the charge has no field, and the potential is given a mean of zero.
    const bool is_free = low_sign > 0 && high_sign > 0;
    const double mean = is_free ? total / points : 0, squared = faces.spacing * faces.spacing;
    // In units of h^2, this is the fall of u from one point to the next, first across the low wall.
    const double first_fall = low_sign > 0 ? 0 : high_sign > 0 ? -total : -lever / points;
    double fall = first_fall + team.sum_before(own - (end - begin) * mean), fallen = 0, sum = 0;
    for (int j = begin; j < end; ++j) {
      rough(halo + j) = -fallen;
      sum -= fallen;
      fall += rho[j] - mean;
      fallen += fall;
    }
    double level = (low_sign < 0 ? -first_fall / 2 : is_free ? 0 : lever) - team.sum_before(fallen);
    if (is_free) level -= team.sum(sum + (end - begin) * level) / points;
    for (int j = begin; j < end; ++j) rough(halo + j) = squared * (rough(halo + j) + level);
    team.barrier();
  }
};

/// One line between two planes of symmetry, as half of the periodic line of twice its length.
struct SolveMirroredLine {
  static constexpr const char* label = "vlaskew::Poisson::solve_mirrored_line";

  LineInverse inverse;
  Rows whole, whole_field;  ///< scratch for that line
  Rows charge = {}, potential = {}, field = {};

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index /*one*/) const {
    const Index points = inverse.points / 2;
    team.for_indices(points, [&](Index j) { whole(0, 0, j) = whole(0, 0, 2 * points - 1 - j) = charge(0, 0, j); });
    inverse.solve(team, whole, 1, whole_field);
    inverse.solve(team, whole_field, -1, whole);
    team.for_indices(points, [&](Index j) {
      field(0, 0, j) = whole_field(0, 0, j);
      potential(0, 0, j) = whole(0, 0, j);
    });
  }
};

/// Corrects what `MinusGradient` has found near the walls of one axis, on a grid that is not split. It runs over
/// the sides by the face points.
struct ReflectGradient {
  static constexpr const char* label = "vlaskew::Poisson::reflect_gradient";

  Faces faces;
  double low_sign, high_sign;
  Rows potential = {}, field = {};

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    double beyond[Faces::most_reach] = {};
    faces.each_depth([&](auto k) {
      beyond[k] = (side == 0 ? low_sign : high_sign) * faces.inside(potential, point, side, k)[0] -
                  faces.outside(potential, {}, point, side, k)[0];
    });
    faces.each_depth([&](auto j) {
      faces.inside(field, point, side, j)[faces.axis] +=
          Faces::inward(side) * faces.from_beyond(j, beyond) / faces.spacing;
    });
  }
};

/// Mends the row that `GaussDefect` has found, where its stencil reaches past a wall. Beyond a mirror lies the
/// field's image. At any other wall the row is cleared, since the charge there cannot be told from that on the
/// wall.
struct GaussDefectAtWalls {
  static constexpr const char* label = "vlaskew::Poisson::defect_at_walls";

  Faces faces;
  int mirrors;  ///< a bit for each side
  bool clears;  ///< it does one of the two things, since the corners must be cleared last
  Rows field, halo;
  int component;
  Rows row;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index end, Index point, Index /*one*/) const {
    const auto side = static_cast<int>(end);
    if (!faces.has_wall(side) || ((mirrors >> side & 1) != 0) == clears) return;
    if (clears) return faces.each_depth([&](auto j) { faces.inside(row, point, side, j)[0] = 0; });
    double beyond[Faces::most_reach] = {};
    faces.each_depth([&](auto k) {
      beyond[k] =
          -faces.inside(field, point, side, k)[component] - faces.outside(field, halo, point, side, k)[component];
    });
    faces.each_depth([&](auto j) {
      faces.inside(row, point, side, j)[0] += Faces::inward(side) * faces.from_beyond(j, beyond) / faces.spacing;
    });
  }
};

}  // namespace vlaskew
