#include "vlaskew/advice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "basis/constants.hpp"
#include "config/schema.hpp"
#include "config/sections.hpp"
#include "config/text.hpp"
#include "vlaskew/simulation.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew {
namespace {

using namespace config;

std::string memory_note(const Problem& problem) {
  const double megabytes = static_cast<double>(memory_estimate(problem)) / 1e6;
  const std::string size =
      megabytes < 999 ? fmt::format("{:.3g} MB", megabytes) : fmt::format("{:.3g} GB", megabytes / 1e3);
  return fmt::format("The run takes {} steps, and about {} of memory.", timeline(problem).steps(), size);
}

// Only the force breaks conservation, so uncharged species do not count.
std::string conservation_note(const Problem& problem, const Snapshot& start) {
  bool odd = true, even = true, centred = true, forced = false, damped = false;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const Species& species = problem.species[s];
    damped = damped || species.collisions || species.adapt;
    if (species.charge == 0) continue;
    forced = true;
    (species.modes % 2 == 0 ? odd : even) = false;
    centred = centred && std::abs(start.species[s].shift) <= 1e-14 * start.species[s].scale && !species.adapt;
  }
  const bool sw = problem.formulation == Formulation::sw;
  const bool exact = problem.exact_conservation;
  const bool implicit = is_implicit(problem.time.integrator);
  const bool keeps_norm = problem.time.integrator != Integrator::rk3;
  std::vector<std::string> kept, drifting;
  const auto add = [&](const char* name, bool is_kept) { (is_kept ? kept : drifting).emplace_back(name); };
  add("particles", exact || (sw ? odd : keeps_norm));
  add("momentum", exact || (sw ? even && centred : !forced && keeps_norm));
  add("energy", exact || (sw ? odd && centred && (implicit || !forced) : !forced && keeps_norm));
  add("the L2 norm", keeps_norm && (!sw || !(damped || exact)));

  std::string note = fmt::format("Conserved to round-off: {}.", kept.empty() ? "nothing" : joined(kept));
  if (!drifting.empty()) note += fmt::format(" Free to drift: {}.", joined(drifting));
  if (problem.external_field) note += " The external field adds its impulse and work, which the output records.";
  return note + (sw ? " f may turn negative." : " f cannot turn negative.");
}

// Streaming carries a wave up the modes as sqrt(2 n) = k scale t. It reflects off the last and comes back.
double recurrence_time(const Problem& problem, const Expansion& expansion) {
  const double wavenumber = std::abs(effective_wavenumber(problem.space, perturbed_mode(problem)));
  return 2 * std::sqrt(2.0 * expansion.modes) / (wavenumber * expansion.scale);
}

// The share of a wave's amplitude that collisions leave, on its way up the modes and back.
double surviving_share(const Species& species, double recurrence) {
  const auto& collisions = species.collisions;
  return collisions ? std::exp(-collisions->rate * recurrence / (2 * collisions->power + 1)) : 1.0;
}

void advise_on_recurrence(const Problem& problem, const Snapshot& start, Advice& advice) {
  const Species* first = nullptr;
  double earliest = HUGE_VAL;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const double time = recurrence_time(problem, start.species[s]);
    if (surviving_share(problem.species[s], time) < 0.01 || time >= earliest) continue;
    earliest = time;
    first = &problem.species[s];
  }
  if (!first) {
    advice.notes.emplace_back(
        "No recurrence is expected: collisions absorb filaments before they reach the last mode.");
    return;
  }
  std::string note = fmt::format("The recurrence time is about {:.3g} (species {}, mode {} in x).", earliest,
                                 first->name, perturbed_mode(problem));
  if (first->collisions) {
    note += fmt::format(" About {:.0f}% of a wave returns then; a higher collisions.rate absorbs more.",
                        100 * surviving_share(*first, earliest));
  } else if (std::abs(problem.time.end - start.time) > earliest / 2) {
    note +=
        " Filaments reach the last mode in half that time, within this run; more modes delay that, and "
        "collisions absorb them.";
  }
  advice.notes.push_back(note);
}

void advise_on_speed(const Problem& problem, const Snapshot& start, Advice& advice) {
  double plasma_frequency_squared = 0;
  for (const Species& species : problem.species) {
    plasma_frequency_squared += species.charge * species.charge * species.density / species.mass;
  }
  const double plasma_frequency = std::sqrt(plasma_frequency_squared);
  const bool splits = problem.time.integrator == Integrator::split4;
  if (!splits && problem.space.order != fourier_order && plasma_frequency > 0 &&
      std::abs(problem.time.step) * plasma_frequency <= 0.2 && timeline(problem).steps() >= 100) {
    advice.notes.push_back(
        fmt::format("For a faster answer, try time.integrator = \"split4\" with a step near {:.2g}, "
                    "and space.order = 8 on fewer points; `vlaskew example fast_two_stream` shows "
                    "such settings.",
                    0.5 / plasma_frequency));
  }
  // Only a lone Maxwellian: beams and trapped particles need the tails that a smaller scale gives up.
  const Species& species = problem.species.front();
  if (problem.species.size() == 1 && problem.formulation == Formulation::sw && !problem.initial &&
      !problem.external_field && !species.scale && !species.adapt && !species.distribution && species.modes >= 60) {
    advice.notes.push_back(
        fmt::format("The basis reaches {:.0f} thermal speeds. If the tails stay empty, "
                    "species.{}.scale = {:.3g} resolves finer filaments with the same modes.",
                    std::sqrt(2.0 * species.modes), species.name, 0.6 * start.species[0].scale));
  }
}

// Density is alpha sum I_n C_n for SW, and alpha sum C_n^2 for the square root.
double mean_density(const Snapshot& snapshot, const Expansion& expansion) {
  double sum = 0;
  double integral = std::sqrt(2 * std::sqrt(pi));
  for (int n = 0; n < expansion.modes; ++n) {
    if (n >= 2 && n % 2 == 0) integral *= std::sqrt((n - 1.0) / n);
    for (int j = 0; j < snapshot.points; ++j) {
      const double coefficient = expansion.coefficients[static_cast<std::size_t>(n) * snapshot.points + j];
      sum += coefficient * (snapshot.formulation == Formulation::sqrt ? coefficient : n % 2 == 0 ? integral : 0);
    }
  }
  return expansion.scale * sum / snapshot.points;
}

void advise_on_charge(const Configuration& configuration, const Snapshot& start, Advice& advice) {
  const Problem& problem = configuration.problem;
  std::vector<double> densities;
  double net = 0;
  bool all_maxwellian = !problem.initial;
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    densities.push_back(problem.species[s].charge * mean_density(start, start.species[s]));
    net += densities.back();
    all_maxwellian = all_maxwellian && !problem.species[s].distribution;
  }
  const auto [least, most] = std::minmax_element(densities.begin(), densities.end());
  if (net != 0 && *least * *most >= 0) {
    advice.notes.push_back(
        fmt::format("A fixed uniform background cancels the mean charge density of {:.6g}.", net));
  } else if (const std::string warning = net_charge_warning(densities); !all_maxwellian && !warning.empty()) {
    advice.warnings.push_back(warning);
  }
}

}  // namespace

Advice advise(const Configuration& configuration) {
  const Problem& problem = configuration.problem;
  require_memory(problem);
  const InitialState initial = initial_state(problem);
  const Snapshot& start = initial.snapshot;
  require_stable_step(problem, start);

  Advice advice{{memory_note(problem), conservation_note(problem, start)}, initial.warnings};
  advise_on_recurrence(problem, start, advice);
  advise_on_charge(configuration, start, advice);
  for (std::size_t s = 0; s < problem.species.size() && !problem.initial; ++s) {
    if (!problem.species[s].distribution && !problem.species[s].shift && !problem.species[s].scale) continue;
    advice.notes.push_back(fmt::format(
        "Species {} has shift {:.6g} and scale {:.6g}; its projection error is {:.1e}.", problem.species[s].name,
        start.species[s].shift, start.species[s].scale, initial.projection_error[s]));
  }
  advise_on_speed(problem, start, advice);
  return advice;
}

}  // namespace vlaskew
