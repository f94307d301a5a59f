// Poisson's equation without an FFT: E = -D phi, with phi = pinv(-sum D_a^2) rho (docs/method.md).
#pragma once

#include "kernels/algebra/product_tiles.hpp"
#include "kernels/fields/forces.hpp"
#include "kernels/fields/sources.hpp"

namespace vlaskew {

/// The pseudoinverse of a stencil on one line. D = D_2 Q, with D_2 the second-order difference. D_2 couples points
/// two apart, so its inverse is a running sum along the even points and one along the odd; 1 / Q is a short
/// convolution. On few points one convolution over the whole line is faster; the exact derivative needs it on any.
struct LineInverse {
  /// The taps of 1 / Q reach no further: they fall below 1e-18 within 24 points, at every order.
  static constexpr int halo = 32;
  /// A stencil on up to this many points goes by one convolution.
  static constexpr int few_points = 32;
  /// On more points than this, the running sums would grow the rounding of the mean to the solver's tolerance.
  static constexpr int many_points = 1024;

  int points;
  double spacing;
  /// Those of 1 / Q, for the offsets from 0 to at most half the points; or of the whole, from minus the points on.
  List<const double> taps;
  Vector row;  ///< scratch, with a halo on both sides; not given for one convolution

  /// result = sign pinv(D) source, in the first row of each. They must be different rows.
  template <class TeamHandle>
  VLASKEW_OUTLINED void solve(const TeamHandle& team, const Rows& source, double sign, const Rows& result) const {
    prepare(team, source, sign);
    team.for_lanes(points, [&](Index j) { convolve<typename TeamHandle::Simd>(source, sign, result, j); });
  }

  /// The part that needs a team: the running sums, and their halo.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void prepare(const TeamHandle& team, const Rows& source, double sign) const {
    if (!given(row)) return;
    invert_second_order(team.member, source, 2 * sign * spacing);
    team.for_indices(static_cast<Index>(taps.extent(0)) - 1, [&](Index i) {
      row(halo + points + i) = row(halo + i);
      row(halo - 1 - i) = row(halo + points - 1 - i);
    });
  }

  /// The rest, at one point.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void convolve(const Rows& source, double sign, const Rows& result, Index j) const {
    if (given(row)) {
      Simd sum{};
      for (int d = static_cast<int>(taps.extent(0)) - 1; d > 0; --d)
        sum += taps(d) * (get<Simd>(row, halo + j - d) + get<Simd>(row, halo + j + d));
      return put(zero_from(points, j, sum + taps(0) * get<Simd>(row, halo + j)), result, 0, 0, j);
    }
    // Measuring from one of the values keeps a large mean out of the sums, and lets an odd count leave that one
    // out.
    const double pivot = source(0, 0, 0);
    const auto term = [&](int i) {
      return (broadcast<Simd>(source(0, 0, i)) - pivot) * get<Simd>(taps, points + j - i);
    };
    Simd sums[2] = {};
    for (int i = points % 2; i < points; i += 2) sums[0] += term(i), sums[1] += term(i + 1);
    put(zero_from(points, j, sign * (sums[0] + sums[1])), result, 0, 0, j);
  }

 private:
  /// E_(j+1) = E_(j-1) + 2 dx rho_j. Each thread takes a run of pairs of points.
  template <class Team>
  KOKKOS_FORCEINLINE_FUNCTION void invert_second_order(const Team& team, const Rows& source, double factor) const {
    const bool odd_count = points % 2 != 0;  // the two sums then join into one chain
    const int pairs = points / 2;
    const int share = (pairs + team.size() - 1) / team.size();
    const int begin = smaller(pairs, team.rank() * share);
    const int end = smaller(pairs, begin + share);

    // Measuring from one of the values keeps a large mean out of the sums. Many points need the mean itself.
    double pivot = source(0, 0, points - 1);
    if (points > many_points) {
      double sum = 0;
      for (int p = begin; p < end; ++p) sum += source(0, 0, 2 * p) + source(0, 0, 2 * p + 1);
      pivot = team.sum(sum) / (2 * pairs);
    }
    const double unpaired = source(0, 0, points - 1) - pivot;
    double even = 0;
    double odd = 0;
    for (int p = begin; p < end; ++p) {
      even += source(0, 0, 2 * p) - pivot;
      odd += source(0, 0, 2 * p + 1) - pivot;
    }
    const double even_total = team.sum(even);
    const double odd_total = team.sum(odd);
    const double even_mean = odd_count ? (even_total + odd_total + unpaired) / points : even_total / pairs;
    const double odd_mean = odd_count ? even_mean : odd_total / pairs;
    const double last = odd_count ? odd_total - pairs * odd_mean : 0.0;

    double at_odd = last + team.sum_before(even - (end - begin) * even_mean);
    double at_even = team.sum_before(odd - (end - begin) * odd_mean);
    even = odd = 0;
    for (int p = begin; p < end; ++p) {
      at_odd += source(0, 0, 2 * p) - pivot - even_mean;
      row(halo + 2 * p) = at_even;
      row(halo + 2 * p + 1) = at_odd;
      even += at_even;
      odd += at_odd;
      at_even += source(0, 0, 2 * p + 1) - pivot - odd_mean;
    }
    even = team.sum(even);
    odd = team.sum(odd);
    const double even_level = odd_count ? (even + odd + last) / points : even / pairs;
    const double odd_level = odd_count ? even_level : odd / pairs;

    for (int p = begin; p < end; ++p) {
      row(halo + 2 * p) = factor * (row(halo + 2 * p) - even_level);
      row(halo + 2 * p + 1) = factor * (row(halo + 2 * p + 1) - odd_level);
    }
    if (odd_count && team.rank() == 0) row(halo + points - 1) = factor * (last - even_level);
    team.barrier();
  }
};

/// One team. Where they are small, it also takes the sums that come before and after.
struct SolveLine {
  static constexpr const char* label = "vlaskew::Poisson::solve_line";
  LineInverse inverse;
  Rows charge, field;
  Rows potential;  ///< if wanted
  SumSource before;
  SumFields after;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index /*one*/) const {
    using Simd = typename TeamHandle::Simd;
    if (given(before.out)) team.for_lanes(inverse.points, [&](Index j) { before.at<Simd>(0, 0, j); });
    for (int pass = 0; pass < (given(potential) ? 2 : 1); ++pass) {
      const auto either = [&](const Rows& first, const Rows& second) {
        return Rows(pass == 0 ? first.data() : second.data(), charge.layout());
      };
      inverse.solve(team, either(charge, field), pass == 0 ? 1 : -1, either(field, potential));
    }
    if (!given(after.total)) return;
    team.for_lanes(1, after.total.extent(1), inverse.points,
                   [&](Index line, Index component, Index j) { after.at<Simd>(line, component, j); });
  }
};

/// On a long line, a GPU leaves only `prepare` to one team, and has a thread for each point of the rest.
struct SolveLongLine {
  static constexpr const char* label = SolveLine::label;
  LineInverse inverse;
  Rows source, result;
  double sign;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index /*one*/) const {
    inverse.prepare(team, source, sign);
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index j) const {
    inverse.convolve<Simd>(source, sign, result, j);
  }
};

// Any other grid goes through the real eigenvectors of each D_a^2, by dense products between these two kernels.

/// Measuring from one of the values keeps a large mean out of the products.
struct CentreCharge {
  static constexpr const char* label = "vlaskew::Poisson::centre";
  int points;
  Rows charge, out;
  SumSource before;     ///< taken on the way, if it has an output; it must not add
  bool centres = true;  ///< a conductor makes the mean count

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    if (given(before.out)) before.at<Simd>(line, 0, j);
    const double first = !centres ? 0 : given(before.out) ? before.value<double>(0, 0) : charge(0, 0, 0);
    put(zero_from(points, j, get<Simd>(charge, line, 0, j) - first), out, line, 0, j);
  }
};

struct MinusGradient {
  static constexpr const char* label = "vlaskew::Poisson::gradient";
  Mesh mesh;
  Rows potential, field;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index axis, Index j) const {
    put(0.0 - mesh.slope<Simd>(static_cast<int>(axis), potential, line, 0, j), field, line, axis, j);
  }
};

/// All of that by one of a GPU's teams, on a grid so small that it takes less time than the launches would.
struct SolveSmallGrid {
  static constexpr const char* label = "vlaskew::Poisson::solve_small_grid";
  static constexpr Index most_multiplications = 1 << 20;
  CentreCharge centre;
  WideTiles products[6];
  MinusGradient gradient;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index /*one*/) const {
    const Mesh& mesh = gradient.mesh;
    const auto run = [&](const Box& box, const auto& kernel) {
      team.for_lanes(box.outer, box.middle, box.inner,
                     [&](Index a, Index b, Index j) { kernel.template at<double>(a, b, j); });
    };
    run({mesh.lines, 1, mesh.points()}, centre);
    VLASKEW_ROLLED
    for (int i = 0; i < 2 * mesh.dimensions; ++i) {
      const WideTiles tiles = products[i];
      run(tiles.box(), tiles);
    }
    run({mesh.lines, mesh.dimensions, mesh.points()}, gradient);
  }
};

}  // namespace vlaskew
