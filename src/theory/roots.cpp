#include "theory/roots.hpp"

#include "support/constants.hpp"

namespace vlaskew::theory {
namespace {

// Newton's method, with steps short enough not to leap over a resonance.
std::optional<Root> polish(const Dispersion& dispersion, Complex omega) {
  for (int iteration = 0; iteration < 60; ++iteration) {
    double stride = HUGE_VAL;
    for (const Resonance& resonance : dispersion.resonances)
      stride = std::min(stride, (std::sqrt(std::norm(omega - resonance.centre)) + resonance.width) / 2);
    const double increment = 1e-8 * stride + 1e-13 * std::abs(omega);
    const Complex value = dispersion.value(omega),
                  slope = (dispersion.value(omega + increment) - value) / increment;
    const Complex step = value / slope;
    const double size = std::abs(step);
    if (!std::isfinite(size) || !std::isfinite(std::abs(slope))) break;
    omega -= size > stride ? step * (stride / size) : step;
    if (size > 1e-11 * stride + 1e-15 * std::abs(omega)) continue;
    if (dispersion.excitation)
      return Root{omega, 1e-13 * std::abs(omega), std::abs(dispersion.excitation(omega) / slope)};
    if (!dispersion.error) return Root{omega};
    // A rational fit has spurious zeros, at which it disagrees with the second fit.
    const double uncertainty = dispersion.error(omega) + std::abs(dispersion.value(omega));
    if (!(uncertainty < 1e-4)) break;
    return Root{omega, 10 * uncertainty / std::abs(slope) + 1e-10 * std::abs(omega)};
  }
  return {};
}

}  // namespace

// The function varies on the scale of a resonance's width near it, and of the distance from it elsewhere. So the
// seeds lie on rings around each that widen geometrically.
std::vector<Root> roots_of(const Dispersion& dispersion, std::optional<Complex> guess) {
  std::vector<Complex> seeds = dispersion.seeds;
  const auto [ratio, spokes] = dispersion.rings;
  for (const auto& [centre, width, extent] : dispersion.resonances) {
    const double outermost = std::min(dispersion.reach + 8 * width, std::max(extent, width));
    const int rings = static_cast<int>(std::log(4 * outermost / width) / std::log(ratio)) + 1;
    for (int ring = 0; ring < rings; ++ring) {
      const double radius = width / 4 * std::pow(ratio, ring);
      for (int spoke = 0; spoke < spokes; ++spoke)
        seeds.push_back(centre + std::polar(radius, 2 * pi * spoke / spokes));
    }
  }
  if (guess) seeds.push_back(*guess);
  std::vector<Root> roots;
  for (const Complex seed : seeds) {
    if (const std::optional<Root> root = polish(dispersion, seed)) roots.push_back(*root);
  }
  return roots;
}

}  // namespace vlaskew::theory
