// Chooses the modes, shift and scale of each Hermite basis, so that its window (windows.hpp) holds the species. The
// first bases follow from the initial distributions, and later ones from the velocities that tracers have reached.
#include <algorithm>
#include <array>
#include <cmath>

#include "app/accuracy/chooser.hpp"
#include "initial/injection.hpp"
#include "settings/forces.hpp"
#include "settings/long_steps.hpp"
#include "support/constants.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::accuracy {
namespace {

constexpr int first_degrees = 9;

}  // namespace

int SettingsChooser::fewest_modes(const Model& model, std::size_t species) const {
  const Model::Species& own = model.species[species];
  if (own.by_degree()) return limits::min_modes_to_damp_by_degree;
  const bool needs_damping = has_oblique_wave_ && guide_field_.gyrofrequency(own) != 0;
  return own.adapt || needs_damping ? limits::min_modes_to_restore_moments : limits::min_modes;
}

// Along an axis across the field, the most by which the phase of the shortest wave changes over a gyroradius.
// Along any other, particles stream for ever.
double SettingsChooser::phase_over_orbit(const Model& model, std::size_t species, std::size_t axis) const {
  const auto across = guide_field_.axes_across(model.species[species]);
  if (!across || std::count(across->begin(), across->end(), axis) == 0) return HUGE_VAL;
  double turning = 0;
  for (const std::size_t a : *across) {
    if (a >= content_.size()) continue;
    const double k = 2 * pi * content_[a].shortest / model.space.axes[a].length;
    turning = std::hypot(turning, k * initial_ranges_[species][a].width);
  }
  return turning / std::abs(guide_field_.gyrofrequency(model.species[species]));
}

// The poorest basis that holds the inputs. The linear response of a Maxwellian needs only three modes along an axis
// on which it does not stream, and a few more until streaming has wound the shortest wave into filaments.
int SettingsChooser::first_modes(const Model& model, std::size_t species, std::size_t axis) const {
  if (is_passive_axis(model, content_, species, axis)) return 3;
  const Model::Species& own = model.species[species];
  const std::size_t axes = own.axes.size();
  if (own.by_degree()) return first_degrees;
  const input::VelocityRange& start = initial_ranges_[species][axis];
  const bool is_maxwellian = !own.distribution && !own.source && (start.high - start.low) / start.width < 7.6;
  const bool restores_moments = own.adapt || model.relaxes(own) || model.exact_conservation || own.hypercollisions;
  const double phase = phase_over_orbit(model, species, axis);
  if (is_maxwellian && !restores_moments && axes == 3 && phase > 0 && phase < 0.1) return 5;
  // A wall cuts the distribution in two.
  if (axis < content_.size() && model.space.axes[axis].bounded) return std::array{47, 31, 23}[axes - 1];
  if (axis < content_.size() && content_[axis].shortest > 0) {
    const double k = 2 * pi * content_[axis].shortest / model.space.axes[axis].length;
    const bool mixes = std::min(k * start.width * std::abs(model.duration()), 2 * phase) > 1.5;
    return axes > 1 && is_maxwellian && !mixes ? 9 : std::array{47, 23, 15}[axes - 1];
  }
  const bool turns_into_all = guide_field_.gyrofrequency(own) != 0 && !guide_field_.axes_across(own);
  return axes == 1 ? 47
         : axis > 0 && is_maxwellian && !turns_into_all && !restores_moments && fewest_modes(model, species) == 3
             ? 3
             : 9;
}

void SettingsChooser::choose_basis(Model& model, std::size_t s, std::size_t a) const {
  Model::Species& species = model.species[s];
  VelocityAxis& axis = species.axes[a];
  const input::VelocityRange& start = initial_ranges_[s][a];
  if (model.initial != nullptr) {
    const Basis held = axes_of(model.initial->species[s])[a];
    if (request_.species[s].modes) axis.modes = held.modes | 1;
    axis.shift = axis.shift.value_or(held.shift);
    axis.scale = axis.scale.value_or(held.scale);
    return;
  }
  if (request_.species[s].modes) axis.modes = first_modes(model, s, a);
  const bool has_one_drift = !species.distribution && !species.profiles.drift[a] && !model.mixes(species) &&
                             input::feeds_of(model, species).empty();
  const bool shift_is_open = !axis.shift, scale_is_open = !axis.scale;
  if (shift_is_open) axis.shift = has_one_drift ? axis.drift : 0;
  if (scale_is_open) axis.scale = start.width;

  Basis basis = basis_of(model, s, a);
  // More modes than a few then refine the resolution, and leave the window as wide.
  if (scale_is_open) basis.scale *= scale_for(1, basis.modes) / scale_for(1, few_modes);
  const double middle = (start.first + start.last) / 2;
  if (!has_one_drift && shift_is_open && std::abs(middle) > 0.05 * (start.last - start.first)) basis.shift = middle;
  set_basis(model, s, a, basis);
  fit_window(model, s, a, {start.first, start.last}, WindowPolicy::shrink_or_grow);
}

void SettingsChooser::choose_bases(Model& model) const {
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    for (std::size_t a = 0; a < initial_ranges_[s].size(); ++a) choose_basis(model, s, a);
  }
}

VelocityWindow SettingsChooser::needed_window(const std::vector<double>& ranges, std::size_t species,
                                              std::size_t axis) const {
  const input::VelocityRange& start = initial_ranges_[species][axis];
  const TracedRange range = traced_range(ranges, initial_ranges_[species].size(), species, axis);
  return {range.low - (start.low - start.first), range.high + (start.last - start.high)};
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
    // The cost goes as the cube of the degrees, so while they are few, only a probe may ask for more.
    const bool keeps_modes = model.species[species].by_degree() && basis.modes <= few_modes && growth < 2;
    if (modes_are_open && !keeps_modes) basis.modes = std::clamp(convenient_modes(modes), 9, limits::max_modes - 1);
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

// A basis can follow a species that keeps its spread while it moves. With several velocity axes, that is far
// cheaper than a window that holds the whole path. If the species later spreads, `adapt` is taken back.
bool SettingsChooser::choose_adaptation(Model& model, std::size_t species, const std::vector<double>& ranges) {
  const Request::Open& open = request_.species[species];
  const std::vector<VelocityAxis>& given = wanted_.species[species].axes;
  const auto is_placed = [](const VelocityAxis& axis) { return axis.shift || axis.scale; };
  if (!open.adapt || !open.modes || !request_.step || wanted_.species[species].adapt || given.size() == 1 ||
      wanted_.species[species].by_degree() || wanted_.species[species].source || model.space.has_walls() ||
      input::takes_long_steps(model) || std::any_of(given.begin(), given.end(), is_placed)) {
    return false;
  }
  double spreading = 0, widening = 0, acceleration = 0;
  for (std::size_t a = 0; a < given.size(); ++a) {
    const input::VelocityRange& start = initial_ranges_[species][a];
    const TracedRange range = traced_range(ranges, given.size(), species, a);
    spreading = std::max(spreading, 2 * range.half_spread / (start.high - start.low));
    widening = std::max(widening, needed_window(ranges, species, a).half_width() /
                                      window_of(basis_of(model, species, a)).half_width());
    acceleration = std::hypot(acceleration, range.acceleration / start.width);
  }
  std::optional<Adaptation>& adapt = model.species[species].adapt;
  if (adapt ? spreading < 1.3 : spreading > 1.15 || widening < 1.3) return false;
  adapt = adapt ? std::nullopt : std::optional(Adaptation{});
  if (!adapt) return true;
  model.species[species].truncation = Truncation::box;
  // A basis that moves by more of its scale in a step loses a little of its species each time.
  adaptive_step_ = std::min(adaptive_step_, 0.1 / acceleration);
  for (std::size_t a = 0; a < given.size(); ++a) {
    int& modes = model.species[species].axes[a].modes;
    if (!is_passive_axis(model, content_, species, a)) modes = std::max(modes, fewest_modes(model, species) | 1);
  }
  return true;
}

// Where every axis needs many modes of a like scale, total degree holds a species as well as a box that has two
// modes fewer on its longest axis. Without a magnetic field, a box can take a splitting's far longer steps.
void SettingsChooser::choose_truncation(Model& model, std::size_t s) const {
  Model::Species& species = model.species[s];
  const Request::Open& open = request_.species[s];
  const auto is_of_species = [&](const input::Revival& revival) { return revival.species == s; };
  const bool is_free = open.truncation && open.modes && open.collisions && species.axes.size() == 3 &&
                       has_magnetic_field(model) && !model.square_root() && !model.exact_conservation &&
                       !species.adapt && !model.space.has_walls() && !model.integrator().is_implicit() &&
                       model.initial == nullptr && model.time.step > 0;
  if (species.by_degree() || !is_free || std::any_of(revivals_.begin(), revivals_.end(), is_of_species)) return;
  Model::Species total = species;
  total.truncation = Truncation::total;
  const Basis first = basis_of(model, s, 0);
  for (std::size_t a = 0; a < 3; ++a) {
    const Basis own = basis_of(model, s, a);
    const bool is_alike = !wanted_.species[s].axes[a].scale && std::abs(std::log(own.scale / first.scale)) < 0.2;
    if (own.modes < 7 || !is_alike || initial_ranges_[s][a].has_tails) return;
    total.axes[0].modes = std::max(total.axes[0].modes, own.modes + 2);
  }
  if (total.kept_modes() < species.kept_modes()) species = total;
}

// A box whose counts are still a guess gives way to the poorest basis, from which the probes refine.
void SettingsChooser::try_few_degrees(Model& model, std::size_t s) const {
  Model::Species& species = model.species[s];
  if (species.by_degree()) return;
  choose_truncation(model, s);
  if (!species.by_degree() || species.axes[0].modes > few_modes) return;
  for (VelocityAxis& axis : species.axes) axis.modes = first_degrees;
}

// Three modes hold only a linear response. With them a strong wave does not saturate, and throws the tracers far
// beyond where any particle goes.
bool SettingsChooser::leave_linear_bases(Model& model, const std::vector<double>& ranges) const {
  bool changed = false;
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    bool is_nonlinear = false;
    for (std::size_t a = 0; a < initial_ranges_[s].size(); ++a) {
      const input::VelocityRange& start = initial_ranges_[s][a];
      const double spread = 2 * traced_range(ranges, initial_ranges_[s].size(), s, a).half_spread;
      is_nonlinear = is_nonlinear || spread > 1.15 * (start.high - start.low);
    }
    Model::Species& species = model.species[s];
    if (!is_nonlinear || !request_.species[s].modes || species.by_degree()) continue;
    bool was_linear = false;
    for (std::size_t a = 0; a < species.axes.size(); ++a) {
      if (species.axes[a].modes >= 9 || is_passive_axis(model, content_, s, a)) continue;
      species.axes[a].modes = 9;
      changed = was_linear = true;
    }
    if (was_linear) try_few_degrees(model, s);
  }
  return changed;
}

// A species with `adapt` moves its own basis during the run, so these two functions leave its windows alone.

bool SettingsChooser::fit_windows(Model& model, const std::vector<double>& ranges, WindowPolicy policy) {
  if (ranges.empty()) return false;
  if (leave_linear_bases(model, ranges)) return true;
  bool changed = false;
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    changed = choose_adaptation(model, s, ranges) || changed;
    for (std::size_t a = 0; a < initial_ranges_[s].size() && !model.species[s].adapt; ++a) {
      const input::VelocityRange& start = initial_ranges_[s][a];
      const VelocityWindow needed = needed_window(ranges, s, a);
      // No window holds a heavy tail. Unless the field has widened it, the probes must show how much of it matters.
      if (start.has_tails && needed.half_width() < 1.1 * (start.last - start.first) / 2 &&
          initial_ranges_[s].size() > 1)
        continue;
      changed = fit_window(model, s, a, needed, policy) || changed;
    }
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
