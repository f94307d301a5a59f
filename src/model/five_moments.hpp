// The exchange of momentum and energy between the species at one point, on the host and on the device
// (docs/collisions.md). With the friction K_ab = m_a n_a nu_ab, which is symmetric, and V velocity axes,
//
//   m_a n_a dU_a/dt = sum_b K_ab (U_b - U_a),
//   n_a dT_a/dt = sum_b 2 K_ab (T_b - T_a + m_b |U_b - U_a|^2 / V) / (m_a + m_b).
//
// For a fixed K these are solved exactly, in the eigenmodes of the two linear parts. So no step is too long.
#pragma once

#include <cmath>

#include "support/anywhere.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {

/// What sets the friction between the members of a mixture.
struct Frictions {
  static constexpr int most = limits::colliding_species;

  int count = 0;
  int dimensions = 1;  ///< of velocity
  bool has_coulomb = false;
  double own_share = 0;  ///< of nu_aa, in the rate at which a species relaxes
  double mass[most] = {};
  /// K_ab / (n_a n_b) is the first, plus the second over (T_a / m_a + T_b / m_b)^(3/2).
  double steady[most][most] = {}, coulomb[most][most] = {};

  /// K_ab / (n_a n_b), for that sum of squared thermal speeds.
  [[nodiscard]] VLASKEW_ANYWHERE double between(int a, int b, double spread) const {
    return steady[a][b] + (coulomb[a][b] != 0 ? coulomb[a][b] / (spread * ::sqrt(spread)) : 0);
  }
};

/// The eigenmodes of weight_a dx_a/dt = sum_b links_ab (x_b - x_a), for at most N unknowns.
template <int N>
struct DecayModes {
  double rates[N];      ///< zero for what is conserved
  double shapes[N][N];  ///< (unknown, mode), orthonormal under the weights

  /// An unknown of no weight must have no links.
  VLASKEW_ANYWHERE DecayModes(int count, const double (&weights)[N], const double (&links)[N][N]) {
    double matrix[N][N], inverse_roots[N], trace = 0;
    for (int a = 0; a < count; ++a) inverse_roots[a] = weights[a] > 0 ? 1 / ::sqrt(weights[a]) : 0;
    for (int a = 0; a < count; ++a) {
      double all = 0;
      for (int b = 0; b < count; ++b) {
        all += a != b ? links[a][b] : 0;
        matrix[a][b] = -links[a][b] * inverse_roots[a] * inverse_roots[b];
        shapes[a][b] = a == b ? inverse_roots[a] : 0;
      }
      trace += matrix[a][a] = all * inverse_roots[a] * inverse_roots[a];
    }
    bool has_turned = true;
    for (int sweep = 0; sweep < 30 && has_turned; ++sweep) {
      has_turned = false;
      for (int q = 1; q < count; ++q) {
        for (int p = 0; p < q; ++p) has_turned = rotate(count, matrix, p, q) || has_turned;
      }
    }
    for (int k = 0; k < count; ++k) rates[k] = matrix[k][k] > 1e-15 * trace ? matrix[k][k] : 0;
  }

 private:
  /// One of Jacobi's rotations, unless the entry is negligible.
  VLASKEW_ANYWHERE bool rotate(int count, double (&matrix)[N][N], int p, int q) {
    const double entry = matrix[p][q], gap = (matrix[q][q] - matrix[p][p]) / 2;
    if (!(::fabs(entry) > 1e-19 * (::fabs(matrix[p][p]) + ::fabs(matrix[q][q])))) return false;
    const double ratio = gap / entry, tangent = (ratio < 0 ? -1 : 1) / (::fabs(ratio) + ::sqrt(1 + ratio * ratio));
    const double cosine = 1 / ::sqrt(1 + tangent * tangent), sine = tangent * cosine;
    const auto turn = [&](double(&row)[N]) {
      const double first = row[p];
      row[p] = cosine * first - sine * row[q];
      row[q] = sine * first + cosine * row[q];
    };
    matrix[p][p] -= tangent * entry;
    matrix[q][q] += tangent * entry;
    matrix[p][q] = matrix[q][p] = 0;
    for (int a = 0; a < count; ++a) {
      turn(shapes[a]);
      if (a == p || a == q) continue;
      turn(matrix[a]);
      matrix[p][a] = matrix[a][p];
      matrix[q][a] = matrix[a][q];
    }
    return true;
  }
};

/// A mixture of at most N species at one point. The changes are kept apart from the start, so that they have their
/// own precision however small they are.
template <int N>
struct FiveMoments {
  struct Change {
    double velocity[N][3] = {}, theta[N] = {};
    double depth[N] = {};  ///< the integral in time of the rate at which each species relaxes
  };

  const Frictions& frictions;
  double density[N] = {};  ///< zero for a species that takes no part
  double velocity[N][3] = {};
  double theta[N] = {};  ///< the temperature over the mass, which must be positive

  [[nodiscard]] VLASKEW_ANYWHERE int count() const { return N == 2 ? 2 : frictions.count; }

  /// The sum of the frequencies of one species, now.
  [[nodiscard]] VLASKEW_ANYWHERE double rate_of(int a) const {
    double sum = 0;
    for (int b = 0; b < count(); ++b)
      sum += (a == b ? frictions.own_share : 1) * density[b] * frictions.between(a, b, theta[a] + theta[b]);
    return sum / frictions.mass[a];
  }

  /// Coulomb's frequencies follow the temperatures by the midpoint rule, in pieces over which they change little.
  [[nodiscard]] VLASKEW_ANYWHERE Change after(double duration) const {
    constexpr double most_change = 0.01;
    constexpr int most_pieces = 200;
    Change done;
    double left = duration, piece = duration;
    for (int tries = 0; left > 0; ++tries) {
      piece = ::fmin(piece, left);
      Change next = done;
      advance(done, next, piece);
      const double change = frictions.has_coulomb ? change_of_spreads(done, next) : 0;
      if (change > 2 * most_change && tries < most_pieces) {
        piece *= ::fmax(most_change / change, 0.1);
        continue;
      }
      // The correction is the square of this change.
      if (change > 1e-7) {
        const Change guess = next;
        advance(done, next = guess, piece);
      }
      done = next;
      left -= piece;
      piece = tries < most_pieces ? piece * most_change / ::fmax(change, most_change / 4) : left;
    }
    conserve(done);
    return done;
  }

 private:
  [[nodiscard]] VLASKEW_ANYWHERE double change_of_spreads(const Change& from, const Change& to) const {
    double most = 0;
    for (int a = 0; a < count(); ++a) {
      for (int b = 0; b < a; ++b) {
        const double before = from.theta[a] + from.theta[b], now = to.theta[a] + to.theta[b];
        most = ::fmax(most, ::fabs(now - before) / (theta[a] + theta[b] + ::fmin(before, now)));
      }
    }
    return most;
  }

  /// The integral of exp(-one (duration - t) - other t) over the duration.
  [[nodiscard]] VLASKEW_ANYWHERE static double overlap(double one, double other, double duration) {
    const double least = ::fmin(one, other), gap = ::fabs(one - other);
    return (least > 0 ? ::exp(-least * duration) : 1) * (gap > 0 ? -::expm1(-gap * duration) / gap : duration);
  }

  /// Sets `to`, with the friction at the temperatures midway between `from` and what `to` holds at first.
  VLASKEW_ANYWHERE void advance(const Change& from, Change& to, double duration) const {
    double links[N][N] = {}, masses[N] = {}, middle[N] = {};
    for (int a = 0; a < count(); ++a) {
      masses[a] = frictions.mass[a] * density[a];
      middle[a] = theta[a] + (from.theta[a] + to.theta[a]) / 2;
    }
    to = from;
    for (int a = 0; a < count(); ++a) {
      for (int b = 0; b <= a; ++b) {
        const double each = frictions.between(a, b, middle[a] + middle[b]);
        to.depth[a] += duration * (a == b ? frictions.own_share : 1) * each * density[b] / frictions.mass[a];
        if (a == b) continue;
        to.depth[b] += duration * each * density[a] / frictions.mass[b];
        links[a][b] = links[b][a] = each * density[a] * density[b];
      }
    }
    const DecayModes<N> flows(count(), masses, links);
    double amounts[N][3] = {};
    for (int k = 0; k < count(); ++k) {
      if (flows.rates[k] == 0) continue;
      const double fall = ::expm1(-flows.rates[k] * duration);
      for (int axis = 0; axis < frictions.dimensions; ++axis) {
        for (int a = 0; a < count(); ++a)
          amounts[k][axis] += masses[a] * flows.shapes[a][k] * (velocity[a][axis] + from.velocity[a][axis]);
        for (int a = 0; a < count(); ++a) to.velocity[a][axis] += fall * amounts[k][axis] * flows.shapes[a][k];
      }
    }
    exchange_heat(flows, amounts, links, from, to, duration);
  }

  /// Each pair of the flows' modes heats at the sum of their rates.
  VLASKEW_ANYWHERE void exchange_heat(const DecayModes<N>& flows, const double (&amounts)[N][3],
                                      double (&links)[N][N], const Change& from, Change& to,
                                      double duration) const {
    const double* const mass = frictions.mass;
    for (int a = 0; a < count(); ++a) {
      for (int b = 0; b < count(); ++b) links[a][b] *= 2 / (mass[a] + mass[b]);
    }
    const DecayModes<N> heats(count(), density, links);
    double gains[N] = {};
    for (int p = 0; p < count(); ++p) {
      if (heats.rates[p] == 0) continue;
      for (int a = 0; a < count(); ++a)
        gains[p] += density[a] * heats.shapes[a][p] * mass[a] * (theta[a] + from.theta[a]);
      gains[p] *= ::expm1(-heats.rates[p] * duration);
    }
    for (int k = 0; k < count(); ++k) {
      for (int l = 0; l <= k; ++l) {
        double product = 0, heating[N] = {};
        for (int axis = 0; axis < frictions.dimensions; ++axis) product += amounts[k][axis] * amounts[l][axis];
        if (product == 0) continue;
        for (int a = 0; a < count(); ++a) {
          for (int b = 0; b < count(); ++b)
            heating[a] += links[a][b] * mass[b] * (flows.shapes[a][k] - flows.shapes[b][k]) *
                          (flows.shapes[a][l] - flows.shapes[b][l]);
        }
        for (int p = 0; p < count(); ++p) {
          double share = 0;
          for (int a = 0; a < count(); ++a) share += heats.shapes[a][p] * heating[a];
          gains[p] += (k == l ? 1 : 2) * product / frictions.dimensions * share *
                      overlap(heats.rates[p], flows.rates[k] + flows.rates[l], duration);
        }
      }
    }
    for (int a = 0; a < count(); ++a) {
      for (int p = 0; p < count(); ++p) to.theta[a] += heats.shapes[a][p] * gains[p] / mass[a];
    }
  }

  /// Shares out what round-off has left of the total momentum and energy, among the species that collide.
  VLASKEW_ANYWHERE void conserve(Change& change) const {
    double shares[N] = {}, all = 0, energy = 0;
    for (int a = 0; a < count(); ++a) {
      shares[a] = density[a] > 0 ? ::fmin(change.depth[a], 1.0) : 0;
      all += frictions.mass[a] * density[a] * shares[a];
    }
    if (!(all > 0)) return;
    for (int axis = 0; axis < frictions.dimensions; ++axis) {
      double momentum = 0;
      for (int a = 0; a < count(); ++a) momentum += frictions.mass[a] * density[a] * change.velocity[a][axis];
      for (int a = 0; a < count(); ++a) {
        const double gained = change.velocity[a][axis] -= shares[a] * momentum / all;
        energy += frictions.mass[a] * density[a] * (gained * (2 * velocity[a][axis] + gained) + change.theta[a]);
      }
    }
    for (int a = 0; a < count(); ++a) change.theta[a] -= shares[a] * energy / (frictions.dimensions * all);
  }
};

}  // namespace vlaskew
