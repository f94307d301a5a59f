// The grid along one axis and its derivative, on the host.
//
// The Fourier variant keeps the wavenumbers -K to K of the user's 2 K + 1 points, but stores values on at least
// 3 K + 1. A product of two such functions then aliases only into wavenumbers that are dropped, and every pointwise
// kernel serves both variants.
#pragma once

#include <array>
#include <vector>

#include "model/model.hpp"

namespace vlaskew {

/// Those of the central difference for a spacing of 1, for the offsets 1, 2, ...
const std::vector<double>& central_weights(int order);

/// The convolution weights of 1 / Q, for the offsets 0, 1, ... up to where they vanish. Q is the series in z =
/// sin^2(theta / 2) that has these terms, cut after order / 2 of them.
std::vector<double> inverse_taps_of(const std::array<long double, 4>& terms, int order);

class Grid {
 public:
  explicit Grid(const Model::Space& space, int axis = 0);

  [[nodiscard]] bool galerkin() const { return order_ == fourier_order; }
  /// Whether the derivative is exact, and so reaches around the whole period.
  [[nodiscard]] bool spectral() const { return galerkin() || order_ == spectral_order; }
  /// The number of points that kernels work on.
  [[nodiscard]] int points() const { return points_; }
  [[nodiscard]] double spacing() const { return axis_.length / points_; }

  /// The central difference's weights, over dx, for the offsets 1, 2, ...
  [[nodiscard]] std::vector<double> weights() const;
  /// The derivative D multiplies Fourier mode k, from 0 to points / 2, by i symbol(k).
  [[nodiscard]] double symbol(int k) const;
  [[nodiscard]] double largest_symbol() const;
  /// The derivative is D = D_2 Q, where D_2 is the central difference of order 2. These are the convolution weights
  /// of 1 / Q, for the offsets 0, 1, ... up to where they vanish.
  [[nodiscard]] std::vector<double> inverse_smoother() const;
  /// Writes the first `count` weights g_d of the derivative's pseudo-inverse, which is the periodic convolution
  /// pinv(D) f_j = sum over i of g_(j-i) f_i.
  void inverse_taps(double* taps, std::ptrdiff_t count) const;

  /// The real eigenvectors of D^2, as rows: a constant, then a cosine and a sine for each wavenumber.
  [[nodiscard]] std::vector<double> eigenvectors() const;
  /// The convolution weights of the Fourier variant's truncation to the wavenumbers -K to K.
  [[nodiscard]] std::vector<double> truncation() const;

  /// Interpolates values from the user's points to the kernels' points, and projects them back.
  void expand(const double* from, double* to) const;
  void reduce(const double* from, double* to) const;

 private:
  Axis axis_;  ///< with the points that the user asked for
  int order_;
  int points_;
  mutable std::vector<double> interpolation_;  ///< [user's point][kernels' point], built on first use

  [[nodiscard]] const std::vector<double>& interpolation() const;
};

}  // namespace vlaskew
