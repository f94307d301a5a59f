#include "vlaskew/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/accuracy/searched_run.hpp"
#include "config/schema.hpp"
#include "config/sections.hpp"
#include "initial/relaxation.hpp"
#include "inspection/measures.hpp"
#include "ranks/partition.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/simulation.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew {
namespace {

using namespace config;

std::string memory_note(const Problem& problem) {
  const double megabytes = static_cast<double>(memory_estimate(problem)) / 1e6;
  const std::string size =
      megabytes < 999 ? fmt::format("{:.3g} MB", megabytes) : fmt::format("{:.3g} GB", megabytes / 1e3);
  return fmt::format("The run takes {} steps, and about {} of memory.", timeline(problem).steps(), size);
}

std::string scales_note(const Units& units) {
  const Scales scales = scales_of(units);
  return fmt::format(
      "The Debye length is {:.6g} m, and the plasma frequency {:.6g} rad/s. The thermal speed is {:.6g} m/s, so c "
      "is "
      "{:.6g}. A field of 1 is {:.6g} V/m, or {:.6g} T.",
      scales.debye_length, scales.plasma_frequency, scales.thermal_speed, scales.light_speed,
      si_unit(units, "T_e/(e lambda_D)").factor, si_unit(units, "m_e omega_pe/e").factor);
}

bool has_magnetism(const Problem& problem) {
  return problem.field.model == FieldModel::maxwell || is_set(problem.field.external_magnetic);
}

// Only the force breaks conservation, so uncharged species do not count, nor do axes along which none acts.
std::string conservation_note(const Problem& problem, const Snapshot& start) {
  const VectorFunction external = external_electric(problem);
  bool odd = true, even = true, centred = true, forced = false, damped = false, absorbs = false;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const Species& species = problem.species[s];
    damped = damped || species.collisions || species.adapt || input::relaxes(species);
    absorbs = absorbs || species.krook;
    if (species.charge == 0) continue;
    forced = true;
    const std::vector<Basis> bases = axes_of(start.species[s]);
    for (std::size_t a = 0; a < bases.size(); ++a) {
      if (a > problem.space.transverse.size() && !has_magnetism(problem) && !external[a]) continue;
      (bases[a].modes % 2 == 0 ? odd : even) = false;
      centred = centred && std::abs(bases[a].shift) <= 1e-14 * bases[a].scale && !species.adapt;
    }
  }
  const bool sw = problem.formulation == Formulation::sw;
  const bool exact = problem.exact_conservation;
  const bool implicit = is_implicit(problem.time.integrator);
  const bool keeps_norm = problem.time.integrator != Integrator::rk3 && problem.time.integrator != Integrator::rk4;
  std::vector<std::string> kept, drifting;
  const auto add = [&](const char* name, bool is_kept) { (is_kept ? kept : drifting).emplace_back(name); };
  add("particles", exact || (sw ? odd : keeps_norm));
  // One axis' momentum wants an even count there, and an odd one on the others.
  if (!has_magnetism(problem)) {
    add("momentum", exact || (sw ? !forced || (even && centred && is_classic(problem)) : !forced && keeps_norm));
  }
  add("energy", exact || (sw ? odd && centred && (implicit || !forced) : !forced && keeps_norm));
  add("the L2 norm", keeps_norm && !absorbs && (!sw || !(damped || exact)));
  if (problem.field.model == FieldModel::maxwell) kept.insert(kept.end(), {"Gauss's law", "div B"});

  std::string note = fmt::format("Conserved to round-off: {}.", kept.empty() ? "nothing" : joined(kept));
  if (!drifting.empty()) note += fmt::format(" Free to drift: {}.", joined(drifting));
  if (has_magnetism(problem)) note += " The particles trade momentum with the field.";
  if (is_set(external)) note += " The external field adds its impulse and work, which the output records.";
  if (is_set(problem.field.external_current))
    note += " The external current adds its work, which the output records.";
  if (absorbs) note += " All this is apart from what krook adds and takes, which the output records.";
  if (!problem.fixed_species.empty() && problem.field.model != FieldModel::maxwell)
    note += " The fixed species give an impulse, which the output records as external.";
  return note + (sw ? " f may turn negative." : " f cannot turn negative.");
}

/// The mode numbers of the perturbation that carries the most charge.
std::array<int, 3> strongest_mode(const Problem& problem) {
  Perturbation strongest = problem.species.front().perturbation;
  double largest = 0;
  for (const Species& species : problem.species) {
    for (const Perturbation& wave : perturbations_of(species)) {
      const double charge = std::abs(species.charge * species.density * wave.amplitude);
      if (species.distribution || charge <= largest) continue;
      largest = charge;
      strongest = wave;
    }
  }
  return {strongest.mode, strongest.transverse[0], strongest.transverse[1]};
}

// Streaming carries a wave up the modes as sqrt(2 n) = k scale t. It reflects off the last and comes back.
double recurrence_time(const Space& space, int axis, int mode, const Basis& basis) {
  return 2 * std::sqrt(2.0 * basis.modes) / (std::abs(effective_wavenumber(space, axis, mode)) * basis.scale);
}

// The share of a wave's amplitude that collisions leave, on its way up the modes and back.
double surviving_share(const Species& species, int modes, double recurrence) {
  const auto& collisions = species.collisions;
  // Mode n goes as the square of the time, and Dougherty's operator damps it at n times its rate.
  const double physical = species.dougherty.value * modes / 3 + species.bgk.value + species.krook.value;
  const bool is_damped = collisions && modes >= limits::min_modes_to_restore_moments;
  return std::exp(-recurrence * (physical + (is_damped ? collisions->rate / (2 * collisions->power + 1) : 0)));
}

void advise_on_recurrence(const Problem& problem, const Snapshot& start, Advice& advice) {
  const Species* first = nullptr;
  const std::array<int, 3> mode = strongest_mode(problem);
  double earliest = HUGE_VAL, share = 1;
  int axis = 0;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    for (int a = 0; a < space_dimensions(problem); ++a) {
      if (mode[a] == 0) continue;
      const Basis basis = axes_of(start.species[s])[a];
      const double time = recurrence_time(problem.space, a, mode[a], basis);
      const double left = surviving_share(problem.species[s], basis.modes, time);
      if (left < 0.01 || time >= earliest) continue;
      earliest = time;
      share = left;
      axis = a;
      first = &problem.species[s];
    }
  }
  if (!first) {
    advice.notes.emplace_back(
        "No recurrence is expected: collisions absorb filaments before they reach the last mode.");
    return;
  }
  std::string note = fmt::format("The recurrence time is about {:.3g} (species {}, mode {} in {}).", earliest,
                                 first->name, mode[axis], "xyz"[axis]);
  if (first->collisions && share < 1) {
    note +=
        fmt::format(" About {:.0f}% of a wave returns then; a higher collisions.rate absorbs more.", 100 * share);
  } else if (std::abs(problem.time.end - start.time) > earliest / 2) {
    note +=
        " Filaments reach the last mode in half that time, within this run; more modes delay that, and "
        "collisions absorb them.";
  }
  if (is_set(problem.field.external_magnetic)) note += " A magnetic field across the wave holds them back.";
  advice.notes.push_back(note);
}

void advise_on_speed(const Problem& problem, const Snapshot& start, Advice& advice) {
  double plasma_frequency_squared = 0;
  for (const Species& species : problem.species) {
    plasma_frequency_squared += species.charge * species.charge * species.density / species.mass;
  }
  const double plasma_frequency = std::sqrt(plasma_frequency_squared);
  const bool splits = problem.time.integrator == Integrator::split4;
  if (!splits && !has_magnetism(problem) && problem.space.order != fourier_order && plasma_frequency > 0 &&
      std::abs(problem.time.step) * plasma_frequency <= 0.2 && timeline(problem).steps() >= 100) {
    advice.notes.push_back(
        fmt::format("For a faster answer, try time.integrator = \"split4\" with a step near {:.2g}, "
                    "and space.order = 8 on fewer points; the example fast_two_stream shows "
                    "such settings.",
                    0.5 / plasma_frequency));
  }
  // Only a lone Maxwellian: beams and trapped particles need the tails that a smaller scale gives up.
  const Species& species = problem.species.front();
  if (problem.species.size() == 1 && is_classic(problem) && !species.profiles.drift[0] &&
      !species.profiles.thermal_speed[0] && problem.formulation == Formulation::sw && !problem.initial &&
      !problem.external_field && !species.scale && !species.adapt && !species.distribution &&
      !input::collides(species) && species.modes >= 60) {
    advice.notes.push_back(
        fmt::format("The basis reaches {:.0f} thermal speeds. If the tails stay empty, "
                    "species.{}.scale = {:.3g} resolves finer filaments with the same modes.",
                    std::sqrt(2.0 * species.modes), species.name, 0.6 * start.species[0].scale));
  }
}

void advise_on_charge(const Configuration& configuration, const Snapshot& start, Advice& advice) {
  const Problem& problem = configuration.problem;
  std::vector<double> densities;
  double net = 0;
  bool all_plain = true;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    densities.push_back(problem.species[s].charge *
                        input::mean_of(input::local_moment(start.species[s], start.formulation)));
    net += densities.back();
    all_plain = all_plain && has_plain_density(problem, problem.species[s]);
  }
  for (const Species& species : problem.fixed_species) {
    densities.push_back(species.charge * input::mean_of(input::fixed_density(problem, species)));
    net += densities.back();
    all_plain = all_plain && has_plain_density(problem, species);
  }
  const auto [least, most] = std::minmax_element(densities.begin(), densities.end());
  if (net != 0 && *least * *most >= 0) {
    advice.notes.push_back(
        fmt::format("A fixed uniform background cancels the mean charge density of {:.6g}.", net));
  } else if (const std::string warning = net_charge_warning(densities); !all_plain && !warning.empty()) {
    advice.warnings.push_back(warning);
  }
}

}  // namespace

Advice advise(const Configuration& configuration) {
  const Problem& problem = configuration.problem;
  if (problem.request) return accuracy::advise_on_search(configuration);
  require_memory(problem);
  const InitialState initial = initial_state(problem);
  const Snapshot& start = initial.snapshot;
  require_stable_step(problem, start);
  input::require_held_maxwellians(problem, start, {axes_of(problem.space), nullptr});

  Advice advice{{memory_note(problem), conservation_note(problem, start)}, initial.warnings};
  if (problem.units) advice.notes.push_back(scales_note(*problem.units));
  advise_on_recurrence(problem, start, advice);
  advise_on_charge(configuration, start, advice);
  for (std::size_t s = 0; s < problem.species.size() && !problem.initial; ++s) {
    if (initial.projection_error[s] == 0 && !problem.species[s].shift && !problem.species[s].scale) continue;
    std::vector<double> shifts, scales;
    for (const Basis& basis : axes_of(start.species[s])) {
      shifts.push_back(basis.shift);
      scales.push_back(basis.scale);
    }
    advice.notes.push_back(fmt::format(
        "Species {} has shift {:.6g} and scale {:.6g}; its projection error is {:.1e}.", problem.species[s].name,
        fmt::join(shifts, ", "), fmt::join(scales, ", "), initial.projection_error[s]));
  }
  advise_on_speed(problem, start, advice);
  return advice;
}

}  // namespace vlaskew
