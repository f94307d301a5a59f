// The Vlasov operator in uniform fields, as small matrices on the host.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "vlaskew/axes.hpp"

namespace vlaskew {

/// The accelerations q E / m, and then the gyrofrequencies q B / m.
using UniformForces = std::array<double, 6>;

/// A species' modes at one point.
class HermiteSpace {
 public:
  using Series = std::vector<double>;

  explicit HermiteSpace(std::vector<Basis> axes) : axes_(std::move(axes)) {}

  [[nodiscard]] int size() const;
  /// The modes across an axis, on which nothing acts along it.
  [[nodiscard]] HermiteSpace across(int axis) const;

  /// v_a f, and -df/dv_a. Both are zero for an axis that is absent.
  [[nodiscard]] Series velocity(int axis, const Series& f) const;
  [[nodiscard]] Series kick(int axis, const Series& f) const;
  /// The rate of f under a unit of one of the `UniformForces`.
  [[nodiscard]] Series rate(int component, const Series& f) const;

 private:
  /// centre f_n + below s_n f_(n-1) + above s_(n+1) f_(n+1) along an axis.
  [[nodiscard]] Series ladder(int axis, const Series& f, double below, double centre, double above) const;

  std::vector<Basis> axes_;
};

/// The frequencies of streaming and gyration across an axis: the Hermitian matrix H, where df/dt = -i H f.
class TransverseMotion {
 public:
  /// Unless it `streams`, all wave vectors lie along the axis.
  TransverseMotion(const HermiteSpace& space, int axis, const UniformForces& forces, bool streams);

  /// The sets of modes that H mixes. Gyration alone keeps a mode's degree, if the bases are alike and centred. An
  /// eigenvector has the number of a mode in its set.
  [[nodiscard]] const std::vector<std::vector<int>>& groups() const { return groups_; }
  /// The eigenvalues, and then the eigenvectors as (mode, eigenvalue).
  [[nodiscard]] std::vector<std::complex<double>> eigenbasis(const std::array<double, 3>& wave_vector) const;

 private:
  int size_;
  std::array<std::vector<double>, 3> velocities_;  ///< by columns, like the next; empty along the axis
  std::vector<double> forcing_;
  std::vector<std::vector<int>> groups_;
};

}  // namespace vlaskew
