#include "settings/state_content.hpp"

#include <algorithm>
#include <cmath>

#include "basis/hermite.hpp"
#include "inspection/measures.hpp"
#include "theory/theory.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {
namespace {

bool varies_along(const std::vector<double>& maps, const std::vector<Axis>& axes, std::size_t axis) {
  const std::size_t stride = point_count({axes.begin(), axes.begin() + static_cast<std::ptrdiff_t>(axis)});
  const double noise = 1e-13 * largest_size(maps);
  for (std::size_t i = 0; i < maps.size(); ++i) {
    if (i / stride % axes[axis].points != 0 && std::abs(maps[i] - maps[i - stride]) > noise) return true;
  }
  return false;
}

/// The particles below each of the evenly spaced velocities, summed over space.
std::vector<double> cumulative_marginal(const Snapshot& state, std::size_t axis,
                                        const std::vector<double>& speeds) {
  std::vector<std::vector<double>> grid(axes_of(state.species[0]).size());
  grid[axis] = speeds;
  const std::vector<double> f = distribution_on_grid(state, grid);
  std::vector<double> below(speeds.size());
  for (std::size_t i = 0; i < f.size(); ++i) below[i % speeds.size()] += f[i];
  for (std::size_t i = 1; i < below.size(); ++i) below[i] += below[i - 1];
  return below;
}

}  // namespace

std::array<int, 3> state_modes(const Model& model) {
  const Snapshot& state = *model.initial;
  Model own = model;
  own.space.axes = axes_of(state);
  own.request.reset();
  own.resamples_initial = false;
  own.wave = {};
  std::array<int, 3> modes = perturbed_wave(own).mode;
  for (std::size_t a = 0; a < own.space.axes.size(); ++a) {
    bool varies = varies_along(state.fields, own.space.axes, a);
    for (const Expansion& series : state.species)
      varies = varies || varies_along(series.coefficients, own.space.axes, a);
    modes[a] = varies ? std::max(std::abs(modes[a]), 1) : 0;
  }
  return modes;
}

std::vector<VelocityRange> state_velocity_ranges(const Snapshot& state, std::size_t species, double far) {
  Snapshot alone{state.time, state.formulation, 0, 0, {state.species[species]}};
  set_axes(alone, axes_of(state));
  std::vector<VelocityRange> ranges;
  for (const Basis& basis : axes_of(alone.species[0])) {
    const double reach = basis.scale * (largest_node(basis.modes) + 3);
    std::vector<double> speeds(std::clamp(4 * basis.modes, 96, 512));
    const double spacing = 2 * reach / static_cast<double>(speeds.size() - 1);
    for (std::size_t i = 0; i < speeds.size(); ++i)
      speeds[i] = basis.shift - reach + spacing * static_cast<double>(i);
    const std::vector<double> below = cumulative_marginal(alone, ranges.size(), speeds);
    // A truncated series ripples in its tails, so a quantile is sought from the middle outward.
    const auto quantile = [&](double share) {
      const double wanted = share * below.back();
      std::size_t i = std::find_if(below.begin(), below.end(), [&](double sum) { return sum > below.back() / 2; }) -
                      below.begin();
      i = std::clamp<std::size_t>(i, 1, below.size() - 1);
      while (i + 1 < below.size() && below[i] < wanted) ++i;
      while (i > 1 && below[i - 1] > wanted) --i;
      const double rise = below[i] - below[i - 1];
      return speeds[i] + spacing * (0.5 - (rise > 0 ? std::clamp((below[i] - wanted) / rise, 0.0, 1.0) : 0));
    };
    // A Maxwellian has a thousandth of its particles beyond 3.09 thermal speeds, and 1e-4 beyond 3.72.
    const double low = quantile(1e-3), high = quantile(1 - 1e-3);
    const double width =
        std::max(std::min((quantile(0.75) - quantile(0.25)) / 1.349, (high - low) / 6.18), spacing);
    ranges.push_back(
        {low - 0.63 * width, high + 0.63 * width, low - (far - 3.09) * width, high + (far - 3.09) * width, width});
  }
  return ranges;
}

}  // namespace vlaskew::input
