#include "theory/sampled_response.hpp"

#include "support/constants.hpp"

namespace vlaskew::theory {
namespace {

// Phase velocities just above each panel, and on arcs out to `reach`.
std::vector<Complex> sample_points(const VelocityProfile& profile, double reach) {
  constexpr std::size_t most_points = 1000;
  std::vector<const ChebyshevPanel*> panels;
  for (const ChebyshevPanel& panel : profile.panels()) {
    const double distance = std::abs(panel.centre - profile.centre());
    if (distance < reach && panel.half_width > 1e-6 * std::max(profile.width(), distance)) panels.push_back(&panel);
  }
  std::vector<Complex> points;
  const std::size_t count = std::min(16 * panels.size(), most_points);
  for (std::size_t i = 0; i < count; ++i) {
    const double place =
        (static_cast<double>(i) + 0.5) * static_cast<double>(panels.size()) / static_cast<double>(count);
    const ChebyshevPanel& panel = *panels[static_cast<std::size_t>(place)];
    points.push_back(panel.centre + panel.half_width * Complex(2 * std::fmod(place, 1) - 1, 0.2));
  }
  for (int arc = 0; profile.width() * std::pow(2, arc - 1) < reach; ++arc) {
    for (int spoke = 0; spoke < 7; ++spoke) {
      points.push_back(profile.centre() + std::polar(profile.width() * std::pow(2, arc), pi * (spoke + 0.5) / 7));
    }
  }
  return points;
}

}  // namespace

SampledResponse::SampledResponse(const VelocityProfile& profile, double strength_per_density, double wavenumber)
    : strength(strength_per_density * profile.density()),
      centre(wavenumber * profile.centre()),
      width(wavenumber * profile.width()) {
  // Other species may carry waves far faster than this one's own, and the fit holds that far.
  const double reach = 1e3 * (profile.width() + std::sqrt(std::abs(strength)) / wavenumber);
  const std::vector<Complex> points = sample_points(profile, reach);
  std::array<std::vector<Rational::Sample>, 2> samples;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Complex omega = wavenumber * points[i];
    const Complex value = -strength_per_density * profile.transform(points[i]) / (wavenumber * wavenumber);
    const double error = 1e-13 * (std::abs(value) + 0.1 * std::abs(strength) / std::pow(omega.imag(), 2));
    samples[i % 2].push_back({omega, value, error});
    if (i % 8 == 0) features.push_back(omega);
  }
  fits_ = {Rational(samples[0]), Rational(samples[1])};
}

}  // namespace vlaskew::theory
