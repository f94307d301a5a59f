// Converts between a basis' modes, shift and scale and its velocity window.
#include "app/accuracy/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "vlaskew/configuration.hpp"

namespace vlaskew::accuracy {
namespace {

/// Rounds `value` at the decimal place of the given significant digit of `size`.
double to_digits(double value, double size, int digits) {
  const double unit = std::pow(10, std::floor(std::log10(size)) - digits + 1);
  return evaluate_number(fmt::format("{:.12g}", unit * std::round(value / unit) + 0.0));
}

}  // namespace

Basis basis_of(const Model& model, std::size_t species, std::size_t axis) {
  const VelocityAxis& own = model.species[species].axes[axis];
  return {own.modes, own.shift.value_or(0), own.scale.value_or(1)};
}

void set_basis(Model& model, std::size_t species, std::size_t axis, const Basis& basis) {
  VelocityAxis& own = model.species[species].axes[axis];
  own.modes = basis.modes;
  if (own.shift != basis.shift) own.shift = to_digits(basis.shift, basis.scale, 2);
  if (own.scale != basis.scale) own.scale = to_digits(basis.scale, basis.scale, 3);
}

double scale_for(double half_width, int modes) {
  return half_width / (0.8 * std::sqrt(2.0 * std::max(modes, few_modes)));
}

VelocityWindow window_of(const Basis& basis) {
  const double half = basis.scale / scale_for(1, basis.modes);
  return {basis.shift - half, basis.shift + half};
}

int convenient_modes(double modes) {
  const double unit = modes < 20 ? 2 : modes < 80 ? 8 : 16;
  return static_cast<int>(unit * std::round(std::min(modes + 1, 1e8) / unit)) - 1;
}

}  // namespace vlaskew::accuracy
