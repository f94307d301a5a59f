// Chooses the modes, shift and scale of each Hermite basis, so that its window (windows.hpp) holds the species. The
// first bases follow from the initial distributions, and later ones from the velocities that tracers have reached.
#include <algorithm>
#include <array>
#include <cmath>

#include "app/accuracy/chooser.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::accuracy {

void SettingsChooser::choose_bases(Model& model) const {
  const std::size_t axes = model.velocity_dimensions();
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    Model::Species& species = model.species[s];
    for (std::size_t a = 0; a < axes; ++a) {
      VelocityAxis& axis = species.axes[a];
      const input::VelocityRange& start = initial_ranges_[s][a];
      const bool streams = a < content_.size() && content_[a].shortest > 0;
      if (request_.species[s].modes) {
        axis.modes = is_passive_axis(model, content_, s, a) ? 3
                     : axes > 1 && !streams                 ? 9
                                                            : std::array{47, 23, 15}[axes - 1];
      }
      const bool has_one_drift = !species.distribution && !species.profiles.drift[a];
      const bool shift_is_open = !axis.shift, scale_is_open = !axis.scale;
      if (shift_is_open) axis.shift = has_one_drift ? axis.drift : 0;
      if (scale_is_open) axis.scale = start.width;

      Basis basis = basis_of(model, s, a);
      // More modes than a few then refine the resolution, and leave the window as wide.
      if (scale_is_open) basis.scale *= scale_for(1, basis.modes) / scale_for(1, few_modes);
      const double middle = (start.first + start.last) / 2;
      if (!has_one_drift && shift_is_open && std::abs(middle) > 0.05 * (start.last - start.first))
        basis.shift = middle;
      set_basis(model, s, a, basis);
      fit_window(model, s, a, {start.first, start.last}, WindowPolicy::shrink_or_grow);
    }
  }
}

VelocityWindow SettingsChooser::needed_window(const std::vector<double>& ranges, std::size_t species,
                                              std::size_t axis) const {
  const input::VelocityRange& start = initial_ranges_[species][axis];
  const double* range = &ranges.at(2 * (species * initial_ranges_[species].size() + axis));
  return {range[0] - (start.low - start.first), range[1] + (start.last - start.high)};
}

bool SettingsChooser::fit_window(Model& model, std::size_t species, std::size_t axis, VelocityWindow needed,
                                 WindowPolicy policy) const {
  const VelocityAxis& given = wanted_.species[species].axes[axis];
  const bool modes_are_open = request_.species[species].modes;
  if (!modes_are_open && given.scale) return false;

  const Basis before = basis_of(model, species, axis);
  const VelocityWindow held = window_of(before);
  const double slack = 0.08 * held.half_width();
  const bool may_shrink = policy == WindowPolicy::shrink_or_grow;
  const bool is_narrow = needed.low < held.low - slack || needed.high > held.high + slack;
  const bool is_wide = may_shrink && needed.half_width() < 0.8 * held.half_width();
  if (!is_narrow && !is_wide) return false;
  if (!may_shrink) needed = {std::min(needed.low, held.low), std::max(needed.high, held.high)};

  // The shift moves only if it is far from the middle. It is zero where it can be, which conserves energy best.
  Basis basis = before;
  const double middle = (needed.low + needed.high) / 2;
  if (!given.shift && std::abs(middle - basis.shift) > 0.1 * needed.half_width()) basis.shift = middle;
  if (!given.shift && std::abs(middle) <= 0.1 * needed.half_width()) basis.shift = 0;
  const double half = std::max(basis.shift - needed.low, needed.high - basis.shift);
  if (given.scale) {
    const double modes = std::pow(scale_for(half, few_modes) / basis.scale, 2) * few_modes;
    if (modes > few_modes) basis.modes = std::max(basis.modes, convenient_modes(modes));
  } else {
    // The half-width of a basis of few modes that fits the initial distribution, and the modes that resolve that
    // distribution in the new window.
    const double natural_half = initial_ranges_[species][axis].width / scale_for(1, few_modes);
    const double enough = 0.85 * few_modes * half / natural_half;
    const double growth = half / held.half_width();
    const double modes = policy == WindowPolicy::keep_resolution || basis.modes <= few_modes ? basis.modes * growth
                         : growth > 1 ? std::max<double>(basis.modes, enough)
                                      : std::clamp<double>(enough, std::min(basis.modes, 47), basis.modes);
    if (modes_are_open) basis.modes = std::clamp(convenient_modes(modes), 9, limits::max_modes - 1);
    basis.scale = scale_for(half, basis.modes);
    // A few modes cannot both reach that far and resolve the distribution, so they take the geometric mean.
    if (basis.modes <= few_modes) basis.scale = std::min(basis.scale, scale_for(std::sqrt(half * natural_half), 1));
  }
  if (basis.modes == before.modes && std::abs(basis.scale / before.scale - 1) < 0.04 &&
      std::abs(basis.shift - before.shift) < slack) {
    return false;
  }
  set_basis(model, species, axis, basis);
  return true;
}

// A species with `adapt` moves its own basis during the run, so these two functions leave it alone.

bool SettingsChooser::fit_windows(Model& model, const std::vector<double>& ranges, WindowPolicy policy) const {
  bool changed = false;
  for (std::size_t s = 0; s < initial_ranges_.size() && !ranges.empty(); ++s) {
    for (std::size_t a = 0; a < initial_ranges_[s].size() && !model.species[s].adapt; ++a)
      changed = fit_window(model, s, a, needed_window(ranges, s, a), policy) || changed;
  }
  return changed;
}

bool SettingsChooser::tracers_have_escaped(const Model& model, const std::vector<double>& ranges) const {
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    for (std::size_t a = 0; a < initial_ranges_[s].size() && !model.species[s].adapt; ++a) {
      const Basis basis = basis_of(model, s, a);
      const VelocityWindow needed = needed_window(ranges, s, a);
      const double furthest = std::max(basis.shift - needed.low, needed.high - basis.shift);
      if (request_.species[s].modes && furthest > 2.5 * window_of(basis).half_width()) return true;
    }
  }
  return false;
}

}  // namespace vlaskew::accuracy
