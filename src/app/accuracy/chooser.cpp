#include "app/accuracy/chooser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "settings/stability.hpp"
#include "support/constants.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::accuracy {
namespace {

/// The longest time of which both are whole multiples, unless that is under a tenth of the shorter.
std::optional<double> common_unit(double one, double other) {
  const double shorter = std::min(one, other), longer = std::max(one, other);
  for (int parts = 1; parts <= 10; ++parts) {
    const double count = longer / shorter * parts;
    if (std::abs(count - std::round(count)) <= 1e-10 * count) return shorter / parts;
  }
  return std::nullopt;
}

double half_of(const Window& window) { return (window.high - window.low) / 2; }

}  // namespace

double longest_stable_step(const Problem& problem) {
  const bool is_explicit = problem.time.integrator == Integrator::rk3 || problem.time.integrator == Integrator::rk4;
  if (!is_explicit) return HUGE_VAL;
  require_memory(problem);
  return stability_limit(problem, initial_state(problem).snapshot);
}

void stabilise(Problem& problem) {
  for (const double stable = longest_stable_step(problem); std::abs(problem.time.step) > stable;)
    problem.time.step /= 2;
}

void require_feasible(const Problem& problem) {
  validate(problem);
  require_memory(problem);
  const double stable = longest_stable_step(problem);
  if (std::abs(problem.time.step) > stable)
    throw InputError("time.step", fmt::format("is beyond the stability limit, which would be {:.3g}", stable));
}

Chooser::Chooser(const Configuration& wanted)
    : content(input::spatial_content(wanted.problem)),
      wanted_(wanted.problem),
      request_(wanted.problem.request.value_or(Request{})),
      output_(wanted.output) {
  // For an accuracy of 1e-2, this is a Maxwellian's height at 5.5 thermal speeds.
  const double trace = 2.7e-5 * request_.accuracy;
  const bool is_root = wanted_.formulation == Formulation::sqrt;
  for (const Species& species : wanted_.species) {
    populations.push_back(input::velocity_ranges_of(wanted_, species, trace, is_root));
    if (!is_root) continue;
    for (input::VelocityRange& one : populations.back()) one.width *= std::sqrt(2.0);
  }
}

bool Chooser::may_turn(Knob& knob) const {
  if (knob.kind == Knob::Kind::step) return request_.step;
  if (knob.kind == Knob::Kind::points) return request_.points;
  if (knob.kind == Knob::Kind::tolerance || !request_.species[knob.species].modes) return false;
  knob.keeps_scale = axes_of(wanted_.species[knob.species])[knob.axis].scale.has_value();
  return true;
}

double Chooser::wavenumber(std::size_t axis) const {
  return axis < content.size() ? 2 * pi * content[axis].strongest / axes_of(wanted_.space)[axis].length : 0;
}

bool Chooser::window_is_open(std::size_t species, std::size_t axis) const {
  return request_.species[species].modes || !axes_of(wanted_.species[species])[axis].scale;
}

Window Chooser::needed_window(const std::vector<double>& ranges, std::size_t species, std::size_t axis) const {
  const input::VelocityRange& start = populations[species][axis];
  const double* range = &ranges.at(2 * (species * populations[species].size() + axis));
  return {range[0] - (start.low - start.first), range[1] + (start.last - start.high)};
}

bool Chooser::fit_window(Problem& problem, std::size_t species, std::size_t axis, Window needed,
                         Fitting fitting) const {
  const VelocityAxis given = axes_of(wanted_.species[species])[axis];
  const bool has_modes = !request_.species[species].modes;
  Basis basis = basis_of(problem, species, axis);
  const Window held = window_of(basis);
  const double slack = 0.08 * half_of(held);
  const bool is_narrow = needed.low < held.low - slack || needed.high > held.high + slack;
  const bool is_wide = fitting == Fitting::sparing && half_of(needed) < 0.8 * half_of(held);
  if (!window_is_open(species, axis) || (!is_narrow && !is_wide)) return false;
  if (fitting != Fitting::sparing) needed = {std::min(needed.low, held.low), std::max(needed.high, held.high)};

  // A shift that need not move stays, since energy is conserved best at zero.
  const double middle = (needed.low + needed.high) / 2;
  if (!given.shift && std::abs(middle - basis.shift) > 0.1 * half_of(needed)) basis.shift = middle;
  if (!given.shift && std::abs(middle) <= 0.1 * half_of(needed)) basis.shift = 0;
  const double half = std::max(basis.shift - needed.low, needed.high - basis.shift);
  const Basis before = basis_of(problem, species, axis);
  if (given.scale) {
    const double modes = std::pow(scale_for(half, few_modes) / basis.scale, 2) * few_modes;
    if (modes > few_modes) basis.modes = std::max(basis.modes, convenient_modes(modes));
  } else {
    // A basis of few modes that fits the start has this half-width.
    const double fitted = populations[species][axis].width / scale_for(1, few_modes);
    const double more = half / half_of(held), ample = 0.85 * few_modes * half / fitted;
    const double modes = fitting == Fitting::steady || basis.modes <= few_modes ? basis.modes * more
                         : more > 1 ? std::max<double>(basis.modes, ample)
                                    : std::clamp<double>(ample, std::min(basis.modes, 47), basis.modes);
    if (!has_modes) basis.modes = std::clamp(convenient_modes(modes), 9, limits::max_modes - 1);
    basis.scale = scale_for(half, basis.modes);
    // So few modes can do no better than to share what they lack between reach and resolution.
    if (basis.modes <= few_modes) basis.scale = std::min(basis.scale, scale_for(std::sqrt(half * fitted), 1));
  }
  const auto is_near = [](double one, double other) { return std::abs(one / other - 1) < 0.04; };
  if (basis.modes == before.modes && is_near(basis.scale, before.scale) &&
      std::abs(basis.shift - before.shift) < slack) {
    return false;
  }
  set_basis(problem, species, axis, basis);
  return true;
}

bool Chooser::fit_windows(Problem& problem, const std::vector<double>& ranges, Fitting fitting) const {
  bool changed = false;
  for (std::size_t s = 0; s < populations.size() && !ranges.empty(); ++s) {
    for (std::size_t a = 0; a < populations[s].size() && !problem.species[s].adapt; ++a)
      changed = fit_window(problem, s, a, needed_window(ranges, s, a), fitting) || changed;
  }
  return changed;
}

bool Chooser::has_escaped(const Problem& problem, const std::vector<double>& ranges) const {
  for (std::size_t s = 0; s < populations.size(); ++s) {
    for (std::size_t a = 0; a < populations[s].size() && !problem.species[s].adapt; ++a) {
      const Basis basis = basis_of(problem, s, a);
      const Window needed = needed_window(ranges, s, a);
      const double far = std::max(basis.shift - needed.low, needed.high - basis.shift);
      if (request_.species[s].modes && far > 2.5 * half_of(window_of(basis))) return true;
    }
  }
  return false;
}

void Chooser::choose_bases(Problem& problem) const {
  const std::size_t axes = velocity_dimensions(problem);
  for (std::size_t s = 0; s < populations.size(); ++s) {
    std::vector<VelocityAxis> own = axes_of(problem.species[s]);
    for (std::size_t a = 0; a < axes; ++a) {
      const input::VelocityRange& start = populations[s][a];
      const bool streams = a < content.size() && content[a].shortest > 0;
      if (request_.species[s].modes) {
        own[a].modes = is_idle(problem, content, s, a) ? 3
                       : axes > 1 && !streams          ? 9
                                                       : std::array{47, 23, 15}[axes - 1];
      }
      const double middle = (start.first + start.last) / 2;
      const bool is_plain = !problem.species[s].distribution && !problem.species[s].profiles.drift[a];
      if (!own[a].shift) own[a].shift = is_plain ? own[a].drift : 0;
      const bool needs_scale = !own[a].scale;
      if (needs_scale) own[a].scale = start.width;
      set_axes(problem.species[s], own);
      Basis basis = basis_of(problem, s, a);
      if (needs_scale) basis.scale *= scale_for(1, basis.modes) / scale_for(1, few_modes);
      const bool has_shift = axes_of(wanted_.species[s])[a].shift.has_value();
      if (!is_plain && !has_shift && std::abs(middle) > 0.05 * (start.last - start.first)) basis.shift = middle;
      set_basis(problem, s, a, basis);
      fit_window(problem, s, a, {start.first, start.last}, Fitting::sparing);
      own = axes_of(problem.species[s]);
    }
  }
}

// Beams are unstable up to a wavenumber near the plasma frequency over their relative speed. A grid that lacks
// those waves agrees with a coarser one.
void Chooser::resolve_beams(Problem& problem) const {
  std::vector<Axis> axes = axes_of(problem.space);
  for (std::size_t a = 0; a < axes.size() && request_.points; ++a) {
    for (std::size_t s = 0; s < populations.size() && content[a].shortest > 0; ++s) {
      for (std::size_t other = 0; other < s; ++other) {
        const input::VelocityRange &one = populations[s][a], &two = populations[other][a];
        const double apart = std::abs(one.low + one.high - two.low - two.high) / 2;
        if (apart < one.width + two.width) continue;
        const double mode =
            (plasma_frequencies_[s] + plasma_frequencies_[other]) / apart * axes[a].length / (2 * pi);
        if (4 * mode > axes[a].points) turn(problem, {Knob::Kind::points, 0, a}, 4 * mode / axes[a].points);
        axes = axes_of(problem.space);
      }
    }
  }
}

Problem Chooser::first_guess() {
  Problem problem = wanted_;
  input::choose_points(problem, content);
  choose_bases(problem);
  input::choose_methods(problem);
  problem.request.reset();
  problem.watched = false;
  require_memory(problem);

  const Snapshot start = initial_state(problem).snapshot;
  double squares = 0, streaming = 0;
  for (std::size_t s = 0; s < populations.size(); ++s) {
    const Species& species = problem.species[s];
    const double density = input::largest_size(input::local_moment(start.species[s], start.formulation));
    plasma_frequencies_.push_back(std::abs(species.charge) * std::sqrt(density / species.mass));
    squares += std::pow(plasma_frequencies_.back(), 2);
    for (std::size_t a = 0; a < content.size(); ++a)
      streaming = std::max(streaming, wavenumber(a) * populations[s][a].width);
  }
  resolve_beams(problem);

  // Without `output.every`, each step is a row, and a plot or a fit wants enough of those.
  const double rows = output_.every > 0 || velocity_dimensions(problem) > 1 ? 20 : 150;
  const double duration = std::abs(problem.time.end);
  first_step = std::min(0.65 / std::max(std::sqrt(squares), streaming), duration > 0 ? duration / rows : 1.0);
  for (int halvings = 0; request_.step && halvings < 24; ++halvings, first_step /= 2) {
    problem.time.step = fitting_step(first_step);
    if (input::steps_follow_fields(problem)) break;
  }
  complete(problem, first_step);
  return problem;
}

// A whole number of them make each interval that the user gave, and the run too if that costs little.
double Chooser::fitting_step(double longest) const {
  const double duration = std::abs(wanted_.time.end);
  const bool has_rows = output_.every > 0;
  double unit = has_rows ? output_.every : std::pow(10, std::ceil(std::log10(longest)));
  bool is_given = has_rows;
  for (const double interval : {output_.fields_every, output_.snapshot_every, duration}) {
    if (!(interval > 0)) continue;
    const std::optional<double> common = common_unit(unit, interval);
    if (common && *common > std::min(longest, unit) / 3) {
      unit = *common;
    } else if (!is_given) {
      unit = interval;
    }
    is_given = true;
  }
  return std::copysign(unit / input::smooth_count(unit / longest, !has_rows), wanted_.time.end);
}

void Chooser::complete(Problem& problem, double longest) const {
  problem.request = request_;
  input::choose_methods(problem);
  problem.request.reset();
  if (request_.step) problem.time.step = fitting_step(longest);

  for (std::size_t s = 0; s < populations.size(); ++s) {
    if (!request_.species[s].collisions) continue;
    // They must absorb a filament while it crosses the last modes, whether streaming or the field moves it.
    double rate = 10 * plasma_frequencies_[s];
    int most = 0;
    for (std::size_t a = 0; a < populations[s].size(); ++a) {
      const Basis basis = basis_of(problem, s, a);
      rate = std::max(rate, 3 * wavenumber(a) * basis.scale * std::sqrt(2.0 * basis.modes));
      most = std::max(most, basis.modes);
    }
    std::optional<Collisions>& collisions = problem.species[s].collisions = std::nullopt;
    if (rate == 0 || problem.time.step < 0 || most < limits::min_modes_to_restore_moments) continue;
    const double digit = std::pow(10, std::floor(std::log10(rate)));
    collisions = Collisions{digit * std::round(rate / digit), populations[s].size() == 1 ? 16.0 : 12.0};
  }

  // The field may grow, and the limit fall with it.
  const double stable = (request_.step ? 0.85 : 1) * longest_stable_step(problem);
  if (std::abs(problem.time.step) <= stable) return;
  // A step of gauss4 costs about as much as this many of rk4.
  constexpr double implicit_cost = 16;
  if (request_.integrator && (!request_.step || std::abs(problem.time.step) > implicit_cost * stable)) {
    problem.time.integrator = Integrator::gauss4;
  } else if (request_.step) {
    problem.time.step = fitting_step(stable);
  }
}

}  // namespace vlaskew::accuracy
