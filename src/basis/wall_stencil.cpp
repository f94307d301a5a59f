#include "basis/wall_stencil.hpp"

#include <cmath>
#include <cstdint>

#include "basis/grid.hpp"
#include "model/walls.hpp"
#include "support/constants.hpp"

namespace vlaskew {
namespace {

/// The second derivative is the sum over k of a_k (f_(j+k) - 2 f_j + f_(j-k)).
const WallStencil::Weights& compact_weights(int order) {
  static const WallStencil::Weights by_reach[] = {
      {1}, {4.0 / 3, -1.0 / 12}, {3.0 / 2, -3.0 / 20, 1.0 / 90}, {8.0 / 5, -1.0 / 5, 8.0 / 315, -1.0 / 560}};
  return by_reach[order / 2 - 1];
}

}  // namespace

WallStencil::WallStencil(int order) : reach(order / 2) {
  const std::vector<double>& first = central_weights(order);
  const Weights& second = compact_weights(order);
  for (int j = 0; j < reach; ++j) {
    slope[j] = first[j];
    for (int k = j + 1; k <= reach; ++k) {
      trace[j] += 2 * first[k - 1];
      flux[j] += 2 * second[k - 1];
      level[j] += second[k - 1] * (2 * (k - j) - 1);
    }
  }
}

BoundedLaplacian::BoundedLaplacian(const Model& model, int axis)
    : axis_(model.space.axes[axis]), order_(model.space.order) {
  for (const int side : {0, 1}) {
    const WallPotential electrode = electrode_of(model, model.space.walls.at(2 * axis + side).value());
    signs[side] = electrode == WallPotential::given || electrode == WallPotential::isolated ? -1 : 1;
    is_mirrored = is_mirrored && electrode == WallPotential::symmetric;
  }
}

std::vector<double> BoundedLaplacian::eigenvectors() const {
  const std::int64_t points = axis_.points, period = 8 * points;
  std::vector<long double> wave(period);
  for (std::int64_t i = 0; i < period; ++i) {
    const long double phase = 2 * precise_pi * static_cast<long double>(i) / static_cast<long double>(period);
    wave[i] = signs[0] < 0 ? std::sin(phase) : std::cos(phase);
  }
  std::vector<double> vectors;
  for (int m = 0; m < points; ++m) {
    const long double norm =
        std::sqrt((quarters(m) % (2 * points) == 0 ? 1.0L : 2.0L) / static_cast<long double>(points));
    for (std::int64_t j = 0; j < points; ++j)
      vectors.push_back(static_cast<double>(norm * wave[quarters(m) * (2 * j + 1) % period]));
  }
  return vectors;
}

double BoundedLaplacian::eigenvalue(int index) const {
  const long double phase = precise_pi * quarters(index) / (2 * axis_.points),
                    spacing = axis_.length / axis_.points;
  long double slope = 0, curvature = 0;
  for (int k = 1; k <= order_ / 2; ++k) {
    slope += 2 * central_weights(order_)[k - 1] * std::sin(k * phase);
    curvature += 4 * compact_weights(order_)[k - 1] * std::pow(std::sin(k * phase / 2), 2);
  }
  return static_cast<double>((is_mirrored ? slope * slope : curvature) / (spacing * spacing));
}

std::vector<double> BoundedLaplacian::inverse_smoother() const {
  return inverse_taps_of({1, 1.0L / 3, 8.0L / 45, 4.0L / 35}, order_);
}

}  // namespace vlaskew
