// Truncation by total degree, on the host: the modes with n_x + n_y + n_z below one count. They keep the order of
// their box, in which x runs fastest.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "vlaskew/snapshot.hpp"

namespace vlaskew {

using Degrees = std::array<int, 3>;  ///< along each axis

inline int degree_of(const Degrees& mode) { return mode[0] + mode[1] + mode[2]; }
std::vector<Degrees> modes_by_degree(int count, int dimensions);

/// The kept modes that are odd along the same axes, which are the bits of its number. Under SW, each moment up to
/// the second lies in one such class: the density and each xi_a^2 in class 0, and one or none in any other.
struct ParityClass {
  using Weights = std::array<double, 4>;  ///< for each of its moments

  std::vector<Degrees> moments;  ///< their powers of xi
  std::vector<int> rows;
  std::vector<Degrees> modes;
  std::vector<Weights> integrals;

  /// For each mode, the change that moves one moment by 1 and the others not at all. Of all such changes it is the
  /// least, if a mode costs one over its `weight`.
  [[nodiscard]] std::vector<Weights> duals(const std::function<double(int degree)>& weight) const;
};
std::vector<ParityClass> parity_classes(int count, int dimensions);

/// The value that a moment, given by its powers of xi, is to have at each point.
using WantedMoments = std::function<std::vector<double>(const Degrees& powers)>;

/// Zeroes the other modes of a box, and gives the rest their moments back, or else the wanted ones. Returns the sum
/// of the squares of all changes.
double cut_to_degree(Expansion& series, const WantedMoments& wanted = {});

/// Between a series whose other modes are zero and its kept coefficients, as [mode][point].
std::vector<double> kept_coefficients(const Expansion& series);
void set_kept_coefficients(Expansion& series, const std::vector<double>& kept);

}  // namespace vlaskew
