#include "initial/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "inspection/measures.hpp"

namespace vlaskew::input {

ProductRule single_nodes(const std::array<double, 3>& velocity) {
  return {QuadratureRule{{velocity[0]}, {1}}, QuadratureRule{{velocity[1]}, {1}},
          QuadratureRule{{velocity[2]}, {1}}};
}

std::vector<double>& Sampler::sample(const std::vector<std::size_t>& points, const ProductRule& rules) {
  on_batch_();
  const std::size_t each = rules[0].nodes.size() * rules[1].nodes.size() * rules[2].nodes.size();
  bool same = places_.count == each * points.size();
  places_.count = each * points.size();
  for (std::size_t a = 0; a < axes; ++a) same = same && nodes_[a] == rules[a].nodes;
  for (std::size_t a = 0, run = 1; a < axes && !same; run *= nodes_[a++].size()) {
    nodes_[a] = rules[a].nodes;
    velocity_[a].resize(places_.count);
    places_.velocity[a] = velocity_[a].data();
    for (double* next = velocity_[a].data(); next != velocity_[a].data() + places_.count;) {
      for (const double node : nodes_[a]) next = std::fill_n(next, run, node);
    }
  }
  for (std::size_t a = 0; a < box.size(); ++a) {
    position_[a].resize(places_.count);
    places_.position[a] = position_[a].data();
    for (std::size_t p = 0; p < points.size(); ++p)
      std::fill_n(&position_[a][p * each], each, grid.position[a][points[p]]);
  }
  values_.resize(places_.count);
  function.sample(places_, values_.data());
  return values_;
}

Integrands Sampler::marginal(const std::vector<std::size_t>& points, const ProductRule& rules, std::size_t axis) {
  return [this, points, rules, axis](const std::vector<double>& velocities) {
    std::vector<std::array<double, 2>> sums(velocities.size());
    const std::size_t each =
        points.size() * rules[(axis + 1) % 3].nodes.size() * rules[(axis + 2) % 3].nodes.size();
    const std::size_t width = std::max<std::size_t>(1, batch / each);
    ProductRule part = rules;
    for (std::size_t first = 0; first < velocities.size(); first += width) {
      part[axis].nodes.assign(velocities.data() + first,
                              velocities.data() + std::min(first + width, velocities.size()));
      part[axis].weights.assign(part[axis].nodes.size(), 1.0);
      const double* value = sample(points, part).data();
      std::array<std::size_t, 3> i = {};
      for (std::size_t p = 0; p < points.size(); ++p) {
        for (i[2] = 0; i[2] < part[2].nodes.size(); ++i[2]) {
          for (i[1] = 0; i[1] < part[1].nodes.size(); ++i[1]) {
            for (i[0] = 0; i[0] < part[0].nodes.size(); ++i[0], ++value) {
              const double size = std::abs(*value);
              if (!(size < 1e140 && size > 1e-140)) continue;
              const double weight = part[0].weights[i[0]] * part[1].weights[i[1]] * part[2].weights[i[2]];
              sums[first + i[axis]][0] += weight * size;
              sums[first + i[axis]][1] += weight * (square_root ? std::sqrt(size) : size * size);
            }
          }
        }
      }
    }
    return sums;
  };
}

std::vector<std::size_t> Sampler::sample_points(std::size_t most) const {
  std::vector<std::size_t> points(std::min(most, grid.count));
  std::iota(points.begin(), points.end(), 0);
  if (grid.count <= most) return points;
  for (std::size_t i = 0; i < most; ++i) {
    points[i] = 0;
    for (std::size_t a = box.size(); a-- > 0;) {
      points[i] = points[i] * box[a].points + static_cast<std::size_t>(quasirandom(i, a) * box[a].points);
    }
  }
  return points;
}

}  // namespace vlaskew::input
