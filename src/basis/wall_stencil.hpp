// The weights that close an axis at a wall, and the Laplacian between two walls, on the host (docs/walls.md).
#pragma once

#include <array>
#include <vector>

#include "model/model.hpp"

namespace vlaskew {

/// All are for a spacing of 1, and count the points from the wall. Entries from `reach` on are zero.
struct WallStencil {
  static constexpr int most = 4;
  using Weights = std::array<double, most>;

  explicit WallStencil(int order);

  int reach;
  Weights slope = {};  ///< w, of the central difference, for the offsets 1, 2, ...
  Weights trace = {};  ///< r, which give the value at the wall
  Weights flux = {};   ///< s, which give the field at a wall of known potential
  Weights level = {};  ///< t, which give the potential at a wall of known field
};

/// Minus the second derivative along a bounded axis, where each wall has a potential or a field of zero.
class BoundedLaplacian {
 public:
  BoundedLaplacian(const Model& model, int axis);

  /// The potential beyond a wall is this times its mirror image: -1 at a conductor, and otherwise 1.
  std::array<double, 2> signs = {};
  /// Between two planes of symmetry it is -D^2, as in the periodic box of twice the length. Elsewhere it is the
  /// compact stencil, because -D^2 would answer a biased wall with a sawtooth.
  bool is_mirrored = true;

  /// As rows, and orthonormal.
  [[nodiscard]] std::vector<double> eigenvectors() const;
  [[nodiscard]] double eigenvalue(int index) const;

  /// The compact stencil is the second difference times a smoother Q. These are the convolution weights of 1 / Q.
  [[nodiscard]] std::vector<double> inverse_smoother() const;

 private:
  /// The eigenvector with this index has so many quarters of a wavelength in the box.
  [[nodiscard]] int quarters(int index) const {
    return 2 * index + (signs[0] < 0 ? 1 : 0) + (signs[1] < 0 ? 1 : 0);
  }

  Axis axis_;
  int order_;
};

}  // namespace vlaskew
