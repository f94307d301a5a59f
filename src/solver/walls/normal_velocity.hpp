// The velocity across a wall as a matrix over a species' modes, on the host.
#pragma once

#include <vector>

#include "kernels/walls/penalty.hpp"
#include "vlaskew/snapshot.hpp"

namespace vlaskew {

/// A *series* here is laid out as a `WallSpecies` has it: (face point, column, mode), with padded columns.
class NormalVelocity {
 public:
  NormalVelocity(const std::vector<Basis>& bases, int axis, double mass);

  /// The padded length of a column of so many modes. Kernels read one mode past each end.
  static Index pitch_of(int modes) { return round_up(modes + 1, cache_line); }

  /// The rows of `NormalModes`.
  [[nodiscard]] std::vector<double> tables() const;
  /// -|V| / 2.
  [[nodiscard]] std::vector<double> penalty_matrix() const;

  /// The series at these points, from coefficients that are [mode][point].
  [[nodiscard]] std::vector<double> series_of(const std::vector<double>& coefficients,
                                              const std::vector<std::size_t>& points) const;
  /// (|V| + sign V) / 2 times a series.
  [[nodiscard]] std::vector<double> half(double sign, const std::vector<double>& series) const;

  /// Under SW, the product of a point's series with these gives its particles, and its kinetic energy.
  std::vector<double> particles, energy;

 private:
  [[nodiscard]] std::size_t place_of(std::size_t mode) const;

  Basis basis_;
  std::size_t modes_, pitch_, stride_ = 1, total_ = 1;
  std::vector<double> speed_;  ///< |V|
};

}  // namespace vlaskew
