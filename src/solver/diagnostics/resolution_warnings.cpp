// The signs of each cause of error, and its cure. Each limit was set between runs of known error, so that it is
// passed at about 5% of the field energy's peak. Fine structure of f that does not reach the field passes none.
#include <fmt/format.h>

#include <cmath>

#include "solver/diagnostics/resolution_monitor.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

std::string along_axis(int dimensions, int axis, const char* prefix) {
  return dimensions > 1 ? fmt::format(" along {}{}", prefix, "xyz"[axis]) : "";
}

/// Of the same parity.
int times_modes(int modes, double factor) {
  return 2 * static_cast<int>(std::min(modes * factor, 1e6) / 2) + modes % 2;
}

/// The error that one step makes in a wave that it turns by `angle`, is `angle` to this power over the divisor.
struct Truncation {
  double power, divisor;
};

Truncation truncation_of(Integrator integrator) {
  switch (integrator) {
    case Integrator::midpoint:
      return {3, 12};
    case Integrator::split2:
      return {3, 24};
    case Integrator::rk3:
      return {4, 24};
    case Integrator::rk4:
      return {5, 120};
    case Integrator::gauss6:
      return {7, 1e5};
    default:
      return {5, 720};
  }
}

}  // namespace

std::string ResolutionMonitor::doubt_of_reach(const Look& look, const Sighting& now) const {
  const Species& species = problem_.species[now.species];
  for (int a = 0; a < dimensions_; ++a) {
    const int modes = engine_.system.modes[now.species].count[a];
    const double edge = now.share(a, Indicators::edge), first = species_[now.species].along[a].first_edge;
    if (edge < 8e-4 + 3 * first) continue;
    // The flow that the field drives, if it swings at the plasma frequency.
    const Frame& frame = now.data.along[a];
    const double reach = frame.scale * std::sqrt(2.0 * modes);
    const double frequency = plasma_frequency(engine_.diagnostics.seen(static_cast<int>(&look - looks_.data())));
    const double flow =
        frequency > 0 ? std::abs(now.data.charge / now.data.mass) * std::sqrt(2 * run_.peak_field) / frequency : 0;
    if (edge < 0.2 * now.share(a, Indicators::high) && (flow < reach || engine_.system.maxwell)) continue;
    const double factor = std::max(2.0, engine_.system.maxwell ? 0 : 1 + 1.3 * flow / reach);
    return fmt::format(
        "{0} is leaving its basis{1} by t = {2:.4g}: it reaches only {3:.3g} from {4:.3g}; raise species.{0}.scale "
        "to {5:.2g} and its modes to {6}{7}.",
        species.name, along_axis(dimensions_, a, "v"), look.time, reach, frame.shift,
        frame.scale * std::sqrt(factor), times_modes(modes, factor),
        species.adapt ? "" : ". Or, if it drifts or heats as a whole, set adapt = true");
  }
  return {};
}

std::string ResolutionMonitor::doubt_of_modes(const Look& look, const Sighting& now) const {
  const Species& species = problem_.species[now.species];
  const SpeciesMemory& own = species_[now.species];
  const auto too_few = [&](int a, const char* sign, const std::string& cure) {
    return fmt::format(
        "{0} is under-resolved in velocity{1} by t = {2:.4g}, with too few modes: {3}; raise species.{0}.modes{4}.",
        species.name, along_axis(dimensions_, a, "v"), look.time, sign, cure);
  };
  for (int a = 0; a < dimensions_; ++a) {
    const int modes = engine_.system.modes[now.species].count[a];
    const AxisMemory& axis = own.along[a];
    const bool has_ripple = own.peak_ripple > 1e-24 * now.norm();
    const bool is_few = modes < limits::min_modes_to_restore_moments;
    // The last of very few modes holds the pressure itself, and so its share of a wave.
    const bool has_reached = has_ripple && (!is_few || axis.wavenumber > 0) &&
                             now.of(a, Indicators::ripple_tail) > (0.05 + 3 * axis.first_tail) * own.peak_ripple;
    // What is reflected there acts on the field again once it has come all the way down.
    const double way_down = std::sqrt(2.0 * modes) / (axis.wavenumber * now.data.along[a].scale);
    // A start with an edge or heavy tails fills the last modes from the outset, and has had its own warning.
    const bool has_returned = (axis.detuning > 0.06 && axis.first_edge < 1e-9) ||
                              (axis.arrival_time != 0 && std::abs(look.time - axis.arrival_time) > 0.5 * way_down);
    if ((has_reached || has_returned) && !is_few && !species.collisions) {
      return fmt::format(
          "{0} is under-resolved in velocity{1} by t = {2:.4g}: filaments have reached its last mode, and come "
          "back as a false wave (recurrence); {3} species.{0}.modes.",
          species.name, along_axis(dimensions_, a, "v"), look.time,
          problem_.time.step > 0
              ? fmt::format("set species.{}.collisions = {{ rate = 10, power = 8 }}, or raise", species.name)
              : "raise");
    }
    // Collisions act once a step, and cannot keep up with one that is too long.
    if ((has_reached || has_returned) && (is_few || run_.warned_of_step == 0)) {
      return too_few(a, "the wave has reached the last of them, and is reflected (recurrence)",
                     is_few ? "" : ", or its collisions.rate");
    }
    if (now.share(a, Indicators::tail) > (is_few ? 1e-3 : 1e-2) + 3 * axis.first_tail)
      return too_few(a, "the last of them hold too much of f", "");
  }
  // Trapped particles keep a wave alive by structure of f that is much larger than the density shows.
  if (!engine_.system.maxwell && own.bounce_phase > 10 && own.absorbed > 15 * own.peak_bunching) {
    return too_few(
        0, "its collisions are erasing the trapped particles that carry the wave",
        fmt::format(" to {}, with a scale of {:.2g} if the tails stay empty",
                    times_modes(engine_.system.modes[now.species].count[0], 2.55), now.data.along[0].scale / 2));
  }
  return {};
}

std::string ResolutionMonitor::doubt_of_points(const Look& look, const Totals* seen) const {
  const double* fields = seen[count_].of;
  const int axes = engine_.system.domain.mesh().dimensions;
  const double response = engine_.diagnostics.response();
  for (int a = 0; a < axes && run_.peak_field > 0; ++a) {
    // A wave that was near the grid scale from the start is judged with the input.
    const double gained =
        fields[SumFieldSigns::roughness + 2 * a] - 1.5 * run_.first_roughness[a] * fields[SumFieldSigns::size];
    const double of_field = gained / (points_ * run_.peak_field * response);
    for (int s = 0; s < count_; ++s) {
      const double of_f = sighting(seen, s).share(a, Indicators::rough) / response;
      if (!(of_field > 2e-4 && of_f > 1e-4) && !(of_field > 1e-5 && of_f > 2e-2)) continue;
      return fmt::format(
          "{} is under-resolved in space{} by t = {:.4g}, with too few points: it and the field have structure at "
          "the grid scale; raise space.points to {} or more.",
          problem_.species[s].name, along_axis(axes, a, ""), look.time,
          times_modes(axes_of(problem_.space)[a].points, 2));
    }
  }
  return {};
}

std::string ResolutionMonitor::doubt_of_step(const Look& look, const Totals* seen) const {
  const double* fields = seen[count_].of;
  const double bend = fields[SumFieldSigns::second_difference], size = fields[SumFieldSigns::last_size];
  const double step = std::abs(problem_.time.step);
  double noise = 0, lightest = 0, heaviest = HUGE_VAL;
  int fastest = 0;
  for (int s = 0; s < count_; ++s) {
    const Sighting now = sighting(seen, s);
    const double response = now.data.charge * now.data.charge / now.data.mass * std::abs(now.density);
    noise += 1e-12 * std::abs(now.data.charge * now.density) * problem_.space.length;
    if (response > lightest) fastest = s;
    lightest = std::max(lightest, response);
    if (response > 0) heaviest = std::min(heaviest, std::abs(now.data.charge / now.data.mass));
  }
  if (!look.follows_two || !(run_.peak_field > noise * noise) || !(bend > 0)) return {};

  // For one wave these are both its angle. At the nodes of a standing one, and between them, one is too large.
  const double by_size = 2 * std::asin(std::min(std::pow(bend / size, 0.25) / 2, 1.0));
  const double by_change = 2 * std::atan(std::sqrt(bend / fields[SumFieldSigns::first_difference]) / 2);
  double angle = std::min(by_size, by_change);
  // A fast part beside a slow one is no larger than its own second difference allows.
  const double share = std::sqrt(std::min(size + fields[SumFieldSigns::first_difference] / std::pow(angle, 2),
                                          bend / std::pow(2 * std::sin(angle / 2), 4)) /
                                 (points_ * run_.peak_field));
  // Over half a turn looks like less. Only a slow species is a reason to step over the plasma frequency.
  const double turn = plasma_frequency(seen) * step;
  const SpeciesData& fast = seen[fastest].species;
  const bool has_slow = 10 * heaviest < std::abs(fast.charge / fast.mass) || engine_.system.magnetic;
  const bool is_aliased =
      turn > 3 && (!has_slow || traits_of(problem_.time.integrator).family == Family::splitting);
  if (is_aliased) angle = turn;

  const auto [power, divisor] = truncation_of(problem_.time.integrator);
  const double phase = run_.age * std::pow(angle, power) / divisor;
  if (!is_aliased && std::min(phase, 2.0) * std::min(share, 1.0) < 0.07) return {};
  const double duration = std::abs(problem_.time.end - timeline(problem_).start);
  const double whole = std::max(phase, std::min(duration / step, 10 * run_.age) * std::pow(angle, power) / divisor);
  return fmt::format(
      "time.step = {:g} is too long by t = {:.4g}: the field of {} turns by {:.2g} radians or more in a step, and "
      "its frequency comes out wrong; lower time.step to {:.1g}{}{}.",
      problem_.time.step, look.time, problem_.species[fastest].name, angle,
      std::copysign(step * std::min(0.4, std::pow(0.02 / whole, 1 / (power - 1))), problem_.time.step),
      power < 4 ? ", or take an integrator of fourth order" : "",
      has_slow && traits_of(problem_.time.integrator).family == Family::gauss_legendre
          ? ". Far slower waves are not harmed"
          : "");
}

std::string ResolutionMonitor::doubt_of_tolerance(const Look& look) const {
  if (run_.solver_error < 0.5 || problem_.solver.tolerance <= Solver().tolerance) return {};
  int strongest = 0;
  for (int s = 1; s < count_; ++s)
    strongest = species_[s].peak_ripple > species_[strongest].peak_ripple ? s : strongest;
  return fmt::format(
      "solver.tolerance = {:g} is too loose by t = {:.4g}: it is a share of the whole of f, and what the solves "
      "have left adds up to the size of the wave in {}; lower it to {:.0e}.",
      problem_.solver.tolerance, look.time, problem_.species[strongest].name,
      std::max(1e-4 * problem_.solver.tolerance / std::max(run_.solver_error, 1.0), Solver().tolerance));
}

std::string ResolutionMonitor::doubt_of_energy(const Look& look, const Totals* seen) const {
  const double corrected = std::abs(seen[count_].energy.correction);
  const double error = corrected + std::abs(own_energy(seen) - run_.first_energy);
  const double field = engine_.system.domain.cell() * points_ * run_.peak_field / 2;
  // Without `exact` the summary shows the drift, and another warning has its cause.
  if (error < 0.3 * field || error < 1e-2 * run_.largest_energy || (corrected == 0 && !cause_.empty())) return {};
  return fmt::format(
      "{} {:.2g} by t = {:.4g}, on a total of {:.3g}{}; raise the species' modes and scale, or lower time.step.",
      corrected > 0 ? "conservation.exact has made a correction to the energy of" : "the energy has drifted by",
      error, look.time, run_.largest_energy,
      corrected > 0 ? ", which keeps the totals but does not mend the error" : "");
}

}  // namespace vlaskew
