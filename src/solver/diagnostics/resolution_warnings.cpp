// The test for each cause of error, and its cure. Each limit was set from runs of known error, so that it is passed
// when the error is about 5% of the field energy's peak. Fine structure of f that does not reach the field passes
// none of them.
#include <fmt/format.h>

#include <cmath>

#include "settings/damping.hpp"
#include "solver/diagnostics/resolution_monitor.hpp"

namespace vlaskew {
namespace {

std::string along_axis(int dimensions, int axis, const char* prefix) {
  return dimensions > 1 ? fmt::format(" along {}{}", prefix, "xyz"[axis]) : "";
}

/// The result has the same parity.
int times_modes(int modes, double factor) {
  return 2 * static_cast<int>(std::min(modes * factor, 1e6) / 2) + modes % 2;
}

/// A value for one axis of a key that takes one for each. The others keep theirs.
template <class Value>
std::string suggest_along(int axis, int dimensions, const std::string& wanted, const Value& present) {
  if (dimensions == 1) return wanted;
  std::string list;
  for (int a = 0; a < dimensions; ++a)
    list += fmt::format("{}{}", a == 0 ? "[" : ", ", a == axis ? wanted : fmt::format("{}", present(a)));
  return list + "]";
}

}  // namespace

std::optional<Notice> ResolutionMonitor::check_reach(const Sample& sample, const SpeciesSample& now) const {
  const Model::Species& species = model_.species[now.species];
  for (int a = 0; a < dimensions_; ++a) {
    const int modes = plasma_.modes[now.species].count[a];
    const double edge = now.share(a, Indicators::edge), first = history_.species[now.species].along[a].first_edge;
    // A wall gives f an edge in velocity, whose ripples reach the ends of any basis.
    if (edge < (model_.space.has_walls() ? 3e-3 : 8e-4) + 3 * first) continue;
    // The flow that the field drives, if it swings at the plasma frequency.
    const Frame& frame = now.data.along[a];
    const double reach = frame.scale * std::sqrt(2.0 * modes);
    const double frequency = system_.field->properties.has_potential ? plasma_frequency(sample) : 0;
    const double flow =
        frequency > 0 ? std::abs(now.data.coupling / now.data.mass) * std::sqrt(2 * history_.peak_field) / frequency
                      : 0;
    if (edge < 0.2 * now.share(a, Indicators::high) && flow < reach) continue;
    const double factor = std::max(2.0, 1 + 1.3 * flow / reach);
    const std::string scale = fmt::format("{:.2g}", frame.scale * std::sqrt(factor));
    return Notice{
        Notice::Kind::basis_unsuited, species.key() + ".scale",
        fmt::format("{0} is leaving its basis{1} by t = {2:.4g}: it reaches only {3:.3g} from {4:.3g}; "
                    "raise species.{0}.scale "
                    "to {5} and its modes to {6}{7}.",
                    species.name, along_axis(dimensions_, a, "v"), sample.time, reach, frame.shift, scale,
                    times_modes(modes, factor),
                    model_.could_adapt(species) ? ". Or, if it drifts or heats as a whole, set adapt = true" : ""),
        suggest_along(a, species.by_degree() ? 1 : dimensions_, scale,
                      [&](int other) { return now.data.along[other].scale; })};
  }
  return {};
}

std::optional<Notice> ResolutionMonitor::check_modes(const Sample& sample, const SpeciesSample& now) const {
  const Model::Species& species = model_.species[now.species];
  const ResolutionHistory::OfSpecies& own = history_.species[now.species];
  const Modes& all_modes = plasma_.modes[now.species];
  const auto too_few = [&](int a, const char* symptom, const std::string& cure, double factor = 2) {
    return Notice{Notice::Kind::too_few_modes, species.key() + ".modes",
                  fmt::format("{0} is under-resolved in velocity{1} by t = {2:.4g}, with too few modes: {3}; raise "
                              "species.{0}.modes{4}.",
                              species.name, along_axis(dimensions_, a, "v"), sample.time, symptom, cure),
                  suggest_along(a, species.by_degree() ? 1 : dimensions_,
                                std::to_string(times_modes(all_modes.count[a], factor)),
                                [&](int other) { return all_modes.count[other]; })};
  };
  for (int a = 0; a < dimensions_; ++a) {
    const int modes = plasma_.modes[now.species].count[a];
    const ResolutionHistory::OfAxis& axis = own.along[a];
    const bool has_ripple = own.peak_ripple > 1e-24 * now.norm();
    const bool is_few = !species.can_damp(a);
    // The last of very few modes holds the pressure itself, and so its share of a wave.
    const bool has_reached = has_ripple && (!is_few || axis.wavenumber > 0) &&
                             now.of(a, Indicators::ripple_tail) > (0.05 + 3 * axis.first_tail) * own.peak_ripple;
    // What is reflected there acts on the field again once it has come all the way down.
    const double way_down = std::sqrt(2.0 * modes) / (axis.wavenumber * now.data.along[a].scale);
    // A start with an edge or heavy tails fills the last modes from the outset, and has had its own warning.
    const bool has_returned =
        (axis.detuning > 0.06 && axis.first_edge < 1e-9) ||
        (axis.arrival_time != 0 && std::abs(sample.time - axis.arrival_time) > 0.5 * way_down);
    if ((has_reached || has_returned) && !is_few && !species.hypercollisions) {
      // Damping cannot run backward.
      const bool can_damp = model_.time.step > 0;
      const std::string damping = input::suggested_damping(model_, species, {10, 8});
      return Notice{
          Notice::Kind::too_few_modes, species.key() + (can_damp ? ".collisions" : ".modes"),
          fmt::format(
              "{0} is under-resolved in velocity{1} by t = {2:.4g}: filaments have reached its last mode, and come "
              "back as a false wave (recurrence); {3} species.{0}.modes.",
              species.name, along_axis(dimensions_, a, "v"), sample.time,
              can_damp ? fmt::format("set species.{}.collisions = {}, or raise", species.name, damping) : "raise"),
          can_damp ? damping : ""};
    }
    // Collisions act once a step, and cannot keep up with one that is too long.
    if ((has_reached || has_returned) && (is_few || !warned_.step)) {
      return too_few(a, "the wave has reached the last of them, and is reflected (recurrence)",
                     is_few ? "" : ", or its collisions.rate");
    }
    if (now.share(a, Indicators::tail) > (is_few ? 1e-3 : 1e-2) + 3 * axis.first_tail)
      return too_few(a, "the last of them hold too much of f", "");
  }
  // Trapped particles keep a wave alive by structure of f that is much larger than the density shows.
  if (system_.field->properties.has_potential && own.bounce_phase > 10 && own.absorbed > 15 * own.peak_bunching) {
    return too_few(0, "its collisions are erasing the trapped particles that carry the wave",
                   fmt::format(" to {}, with a scale of {:.2g} if the tails stay empty",
                               times_modes(plasma_.modes[now.species].count[0], 2.55), now.data.along[0].scale / 2),
                   2.55);
  }
  return {};
}

std::optional<Notice> ResolutionMonitor::check_points(const Sample& sample) const {
  const double* fields = fields_of(sample).of;
  const int axes = system_.domain.mesh().dimensions;
  const double response = diagnostics_.response();
  const bool has_field = system_.field->properties.moments > 0;
  // In a plane or a volume B folds into thin sheets, which hold far more of it before the energy goes wrong.
  const double size = fields[SumFieldIndicators::size];
  const double folded = axes > 1 && size > 0 ? fields[SumFieldIndicators::magnetic_size] / size : 0;
  const double most_of_field = 2e-4 * std::pow(40, folded);
  for (int a = 0; a < axes && (history_.peak_field > 0 || !has_field); ++a) {
    // A wave that was near the grid scale from the start is judged with the input.
    const double gained = fields[SumFieldIndicators::roughness + 2 * a] -
                          1.5 * history_.first_roughness[a] * fields[SumFieldIndicators::size];
    const double of_field = has_field ? gained / (points_ * history_.peak_field * response) : 0;
    for (int s = 0; s < count_; ++s) {
      const double of_f = sample_of(sample, s).share(a, Indicators::rough) / response;
      if (!(of_field > most_of_field && of_f > 1e-4) && !((of_field > 1e-5 || !has_field) && of_f > 2e-2)) continue;
      const std::string points = std::to_string(times_modes(model_.space.axes[a].points, 2));
      return Notice{
          Notice::Kind::too_few_points, "space.points",
          fmt::format("{} is under-resolved in space{} by t = {:.4g}, with too few points: {} structure at "
                      "the grid scale; raise space.points to {} or more.",
                      model_.species[s].name, along_axis(axes, a, ""), sample.time,
                      has_field ? "it and the field have" : "it has", points),
          suggest_along(a, axes, points, [&](int other) { return model_.space.axes[other].points; })};
    }
  }
  return {};
}

// What is left of the fast waves flips its sign in each step, and bends the field by far more than its size. So
// only a bend that is large against the field's peak tells of the slow wave.
std::optional<Notice> ResolutionMonitor::check_long_step(const Sample& sample, double bend) const {
  const double angle = 2 * std::asin(std::min(std::pow(bend / (points_ * history_.peak_field), 0.25) / 2, 1.0));
  if (angle < 0.5) return {};
  const std::string shorter = fmt::format("{:.1g}", model_.time.step * 0.15 / angle);
  return Notice{Notice::Kind::step_too_long, "time.step",
                fmt::format("time.step = {:g} is too long by t = {:.4g}: even the slow wave turns by {:.2g} "
                            "radians or more in a step, "
                            "and its frequency and rate come out wrong; lower time.step to {}.",
                            model_.time.step, sample.time, angle, shorter),
                shorter};
}

std::optional<Notice> ResolutionMonitor::check_step(const Sample& sample) const {
  const double* fields = fields_of(sample).of;
  const double bend = fields[SumFieldIndicators::second_difference], size = fields[SumFieldIndicators::last_size];
  const double step = std::abs(model_.time.step);
  // A damped start changes the field at once, on purpose.
  const bool starts_damped = model_.solver.preconditioner == Preconditioner::plasma;
  if (starts_damped && std::abs(sample.time - timeline(model_).start) < 4.5 * step) return {};
  double noise = 0, lightest = 0, heaviest = HUGE_VAL;
  int fastest = 0;
  for (int s = 0; s < count_; ++s) {
    const SpeciesSample now = sample_of(sample, s);
    const double response = now.data.coupling * now.data.coupling / now.data.mass * std::abs(now.density);
    noise += 1e-12 * std::abs(now.data.coupling * now.density) * model_.space.axes[0].length;
    if (response > lightest) fastest = s;
    lightest = std::max(lightest, response);
    if (response > 0) heaviest = std::min(heaviest, std::abs(now.data.coupling / now.data.mass));
  }
  if (!sample.has_past_fields || !(history_.peak_field > noise * noise) || !(bend > 0)) return {};

  if (starts_damped) return check_long_step(sample, bend);

  // For one wave these are both its angle. At the nodes of a standing one, and between them, one is too large.
  const double by_size = 2 * std::asin(std::min(std::pow(bend / size, 0.25) / 2, 1.0));
  const double by_change = 2 * std::atan(std::sqrt(bend / fields[SumFieldIndicators::first_difference]) / 2);
  double angle = std::min(by_size, by_change);
  // A fast part beside a slow one is no larger than its own second difference allows.
  const double share = std::sqrt(std::min(size + fields[SumFieldIndicators::first_difference] / std::pow(angle, 2),
                                          bend / std::pow(2 * std::sin(angle / 2), 4)) /
                                 (points_ * history_.peak_field));
  // Over half a turn samples like less. Only a slow species is a reason to step over the plasma frequency.
  const double turn = plasma_frequency(sample) * step;
  const SpeciesData& fast = sample.totals[fastest].species;
  const bool has_slow = 10 * heaviest < std::abs(fast.coupling / fast.mass) || system_.forces.magnetic();
  const bool is_aliased = turn > 3 && (!has_slow || model_.integrator().splits());
  // A field that rises from nothing bends as sharply over its first steps, however short they are.
  if (is_aliased || has_just_arisen_) angle = is_aliased ? turn : std::min(angle, 2 * turn);

  const double power = model_.integrator().order + 1, divisor = model_.integrator().error_divisor;
  const double phase = history_.age * std::pow(angle, power) / divisor;
  if (!is_aliased && std::min(phase, 2.0) * std::min(share, 1.0) < 0.07) return {};
  const double duration = std::abs(model_.time.end - timeline(model_).start);
  const double whole =
      std::max(phase, std::min(duration / step, 10 * history_.age) * std::pow(angle, power) / divisor);
  const std::string shorter = fmt::format(
      "{:.1g}", std::copysign(step * std::min(0.4, std::pow(0.02 / whole, 1 / (power - 1))), model_.time.step));
  return Notice{
      Notice::Kind::step_too_long, "time.step",
      fmt::format("time.step = {:g} is too long by t = {:.4g}: the field of {} turns by {:.2g} radians or more in "
                  "a step, and "
                  "its frequency comes out wrong; lower time.step to {}{}{}.",
                  model_.time.step, sample.time, model_.species[fastest].name, angle, shorter,
                  power < 4 ? ", or take an integrator of fourth order" : "",
                  has_slow && model_.integrator().is_implicit() ? ". Far slower waves are not harmed" : ""),
      shorter};
}

std::optional<Notice> ResolutionMonitor::check_tolerance(const Sample& sample) const {
  if (history_.solver_error < 0.5 || model_.solver.tolerance <= Solver().tolerance) return {};
  int strongest = 0;
  for (int s = 1; s < count_; ++s)
    strongest = history_.species[s].peak_ripple > history_.species[strongest].peak_ripple ? s : strongest;
  const std::string tighter = fmt::format(
      "{:.0e}",
      std::max(1e-4 * model_.solver.tolerance / std::max(history_.solver_error, 1.0), Solver().tolerance));
  return Notice{Notice::Kind::tolerance_too_loose, "solver.tolerance",
                fmt::format("solver.tolerance = {:g} is too loose by t = {:.4g}: it is a share of the whole of f, "
                            "and what the solves "
                            "have left adds up to the size of the wave in {}; lower it to {}.",
                            model_.solver.tolerance, sample.time, model_.species[strongest].name, tighter),
                tighter};
}

std::optional<Notice> ResolutionMonitor::check_energy(const Sample& sample) const {
  const double corrected = std::abs(fields_of(sample).energy.correction);
  const double error = corrected + std::abs(own_energy(sample) - history_.first_energy);
  const double field = system_.domain.cell() * points_ * history_.peak_field / 2;
  // Without `exact` the summary shows the drift, and another warning has its cause.
  if (error < 0.3 * field || error < 1e-2 * history_.largest_energy || (corrected == 0 && !cause_.empty()))
    return {};
  return Notice{Notice::Kind::energy_drift,
                {},
                fmt::format("{} {:.2g} by t = {:.4g}, on a total of {:.3g}{}; raise the species' modes and scale, "
                            "or lower time.step.",
                            corrected > 0 ? "conservation.exact has made a correction to the energy of"
                                          : "the energy has drifted by",
                            error, sample.time, history_.largest_energy,
                            corrected > 0 ? ", which keeps the totals but does not mend the error" : "")};
}

}  // namespace vlaskew
