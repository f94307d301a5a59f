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
using Rules = std::array<Rule, 3>;
Rules single_nodes(const std::array<double, 3>& velocity = {});

class Sampler {
 public:
  /// How many values are asked of the function at once: enough to be cheap, and few enough for the cache.
  static constexpr std::size_t batch = 8192;

  /// `pulse` is called for each batch.
  Sampler(const Function& function, const std::vector<Axis>& box, std::size_t velocity_axes, bool is_root,
          std::function<void()> pulse)
      : function(function),
        box(box),
        axes(velocity_axes),
        is_root(is_root),
        coordinates_(std::make_shared<const GridPlaces>(box)),
        pulse_(std::move(pulse)) {
    grid = coordinates_->at();
  }
  /// For another thread, which has a copy of the function, and no pulse.
  Sampler(const Sampler& other, const Function& copy)
      : function(copy),
        box(other.box),
        grid(other.grid),
        axes(other.axes),
        is_root(other.is_root),
        coordinates_(other.coordinates_),
        pulse_([] {}) {}

  /// As [point][z][y][x]. The values and `places` last until the next call.
  std::vector<double>& sample(const std::vector<std::size_t>& points, const Rules& rules);
  [[nodiscard]] const Places& places() const { return places_; }

  /// |f|, and f^2 or the root of |f|, summed over the points and integrated over the other axes. Far out, a sound
  /// expression may give infinity times zero, so what is not finite counts as zero.
  Signals marginal(const std::vector<std::size_t>& points, const Rules& rules, std::size_t axis);

  /// All points, or `most` that are spread over the box.
  [[nodiscard]] std::vector<std::size_t> probes(std::size_t most) const;

  const Function& function;
  std::vector<Axis> box;
  Places grid;
  std::size_t axes;
  bool is_root;

 private:
  std::shared_ptr<const GridPlaces> coordinates_;
  std::function<void()> pulse_;
  std::array<std::vector<double>, 3> position_;
  std::array<std::vector<double>, 3> velocity_;
  std::array<std::vector<double>, 3> nodes_;  ///< that `velocity_` was made of
  std::vector<double> values_;
  Places places_;
};

}  // namespace vlaskew::input
