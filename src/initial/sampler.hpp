// The values of a distribution on products of points and velocities.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "basis/panel_quadrature.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {

/// A rule for each velocity axis. One that does not exist has a single node of weight 1.
using ProductRule = std::array<QuadratureRule, 3>;
ProductRule single_nodes(const std::array<double, 3>& velocity = {});

class Sampler {
 public:
  /// How many values are asked of the function at once: enough to be cheap, and few enough for the cache.
  static constexpr std::size_t batch = 8192;

  /// `on_batch` is called before each batch, to report progress.
  Sampler(const Function& function, const std::vector<Axis>& box, std::size_t velocity_axes, bool square_root,
          std::function<void()> on_batch)
      : function(function),
        box(box),
        axes(velocity_axes),
        square_root(square_root),
        coordinates_(std::make_shared<const GridPlaces>(box)),
        on_batch_(std::move(on_batch)) {
    grid = coordinates_->at();
  }
  /// A sampler for another thread, with its own copy of the function. It reports no progress.
  Sampler(const Sampler& other, const Function& copy)
      : function(copy),
        box(other.box),
        grid(other.grid),
        axes(other.axes),
        square_root(other.square_root),
        coordinates_(other.coordinates_),
        on_batch_([] {}) {}

  /// f at the given grid points and the rule's nodes, as [point][v_z][v_y][v_x]. The values and `places` are valid
  /// until the next call.
  std::vector<double>& sample(const std::vector<std::size_t>& points, const ProductRule& rules);
  [[nodiscard]] const Places& places() const { return places_; }

  /// Two functions of the velocity along one axis: |f|, and either f^2 or, for the square-root formulation,
  /// sqrt|f|. Both are summed over the points and integrated over the other axes. At large speeds a valid
  /// expression may give infinity times zero, so a value that is not finite counts as zero.
  Integrands marginal(const std::vector<std::size_t>& points, const ProductRule& rules, std::size_t axis);

  /// All points, or `most` that are spread over the box.
  [[nodiscard]] std::vector<std::size_t> sample_points(std::size_t most) const;

  const Function& function;
  std::vector<Axis> box;
  Places grid;
  std::size_t axes;
  bool square_root;

 private:
  std::shared_ptr<const GridPlaces> coordinates_;
  std::function<void()> on_batch_;
  std::array<std::vector<double>, 3> position_;
  std::array<std::vector<double>, 3> velocity_;
  std::array<std::vector<double>, 3> nodes_;  ///< the nodes from which `velocity_` was filled
  std::vector<double> values_;
  Places places_;
};

}  // namespace vlaskew::input
