// What `check` says about a configuration: its memory, what it conserves, its recurrence time, and faster settings.
#include "vlaskew/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "app/recording/forecast.hpp"
#include "app/run/searched_run.hpp"
#include "config/warnings.hpp"
#include "initial/collision_setup.hpp"
#include "initial/fixed_species.hpp"
#include "initial/net_charge.hpp"
#include "initial/start.hpp"
#include "inspection/measures.hpp"
#include "model/validate.hpp"
#include "model/walls.hpp"
#include "ranks/partition.hpp"
#include "settings/forces.hpp"
#include "settings/mixture_course.hpp"
#include "settings/setting_warnings.hpp"
#include "settings/stability.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/simulation.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew {
namespace {

std::string memory_note(const Model& model) {
  const double megabytes = static_cast<double>(memory_estimate(model)) / 1e6;
  const std::string size =
      megabytes < 999 ? fmt::format("{:.3g} MB", megabytes) : fmt::format("{:.3g} GB", megabytes / 1e3);
  return fmt::format("The run takes {} steps, and about {} of memory.", timeline(model).steps(), size);
}

std::string scales_note(const Units& units) {
  const Scales scales = scales_of(units);
  return fmt::format(
      "The Debye length is {:.6g} m, and the plasma frequency {:.6g} rad/s. The thermal speed is {:.6g} m/s, so c "
      "is {:.6g}. A field of 1 is {:.6g} V/m, or {:.6g} T.",
      scales.debye_length, scales.plasma_frequency, scales.thermal_speed, scales.light_speed,
      si_unit(units, "T_e/(e lambda_D)").factor, si_unit(units, "m_e omega_pe/e").factor);
}

/// Whether a magnetic field takes up momentum. Maxwell's fields hold some even if they turn no species.
bool exchanges_momentum_with_field(const Model& model) {
  const auto is_magnetised = [](const Model::Species& species) { return species.magnetised; };
  return model.field_traits().is_electromagnetic() ||
         (has_magnetic_field(model) && std::any_of(model.species.begin(), model.species.end(), is_magnetised));
}

// The table of conserved quantities is in docs/method.md. Streaming keeps them all, so only the bases of the axes
// along which a force acts matter: whether their modes are all odd or all even in number, and their shifts zero.
std::string conservation_note(const Model& model, const Snapshot& start) {
  bool odd = true, even = true, centred = true, forced = false, damped = false;
  std::vector<std::string> accelerated;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    damped = damped || species.hypercollisions || species.adapt || model.relaxes(species);
    if (is_set(species.acceleration)) accelerated.push_back(species.name);
    const std::vector<Basis> bases = axes_of(start.species[s]);
    for (std::size_t a = 0; a < bases.size(); ++a) {
      if (!feels_force(model, species, a)) continue;
      forced = true;
      (bases[a].modes % 2 == 0 ? odd : even) = false;
      centred = centred && std::abs(bases[a].shift) <= 1e-14 * bases[a].scale && !species.adapt;
    }
  }
  const bool sw = !model.square_root(), exact = model.exact_conservation, absorbs = model.has_rate(RateKind::krook);
  const bool implicit = model.integrator().is_implicit(), keeps_norm = model.integrator().keeps_norm();
  const bool is_electromagnetic = model.field_traits().is_electromagnetic();
  std::vector<std::string> kept, drifting;
  const auto add = [&](const char* name, bool is_kept) { (is_kept ? kept : drifting).emplace_back(name); };
  add("particles", exact || (sw ? odd : keeps_norm));
  // The momentum along an axis needs an even count of modes there and an odd one on the others, so with several
  // axes it is never kept along all.
  const bool is_open = model.space.has_walls() || model.space.is_filtered() || model.has_sources();
  if (!exchanges_momentum_with_field(model) && !model.space.has_walls()) {
    add("momentum", exact || (sw ? !forced || (even && centred && model.is_classic() && !model.field.boltzmann)
                                 : !forced && keeps_norm));
  }
  add("energy", exact || (sw ? odd && centred && ((implicit && !model.has_fluid_electrons()) || !forced)
                             : !forced && keeps_norm));
  add("the L2 norm", keeps_norm && !absorbs && !is_open && (!sw || !(damped || exact)));
  if (is_electromagnetic && !model.is_hybrid()) kept.emplace_back("Gauss's law");
  if (is_electromagnetic) kept.emplace_back("div B");

  std::string note = fmt::format("Conserved to round-off: {}.", kept.empty() ? "nothing" : joined(kept));
  if (!drifting.empty()) note += fmt::format(" Free to drift: {}.", joined(drifting));
  if (exchanges_momentum_with_field(model)) note += " The particles trade momentum with the field.";
  if (is_set(model.field.external_electric))
    note += " The external field adds its impulse and work, which the output records.";
  if (is_set(model.field.external_current))
    note += " The external current adds its work, which the output records.";
  if (!accelerated.empty()) {
    note += fmt::format(" The acceleration of {} adds its impulse and work, which the output records as external.",
                        joined(accelerated));
  }
  if (model.has_fluid_electrons())
    note += " The energy drifts only by the step's error, apart from what the output records.";
  if (is_open)
    note += " All this is apart from what walls, sources and the filter add and take, which the output records.";
  if (absorbs) note += " All this is apart from what krook adds and takes, which the output records.";
  if (!model.fixed_species.empty() && !is_electromagnetic && !model.space.has_walls())
    note += " The fixed species give an impulse, which the output records as external.";
  return note + (sw ? " f may turn negative." : " f cannot turn negative.");
}

/// The mode numbers of the perturbation that gives the largest field; or, without a field, the largest density.
std::array<int, 3> strongest_mode(const Model& model) {
  std::array<int, 3> strongest = model.species.front().perturbations.front().mode;
  double largest = 0;
  for (const Model::Species& species : model.species) {
    const double weight = model.field_traits().coupling == Coupling::none ? 1 : model.coupling(species);
    for (const Model::Perturbation& wave : species.perturbations) {
      const double size = std::abs(weight * species.density * wave.amplitude);
      if (species.distribution || size <= largest) continue;
      largest = size;
      strongest = wave.mode;
    }
  }
  return strongest;
}

/// Streaming carries a wave up the Hermite modes n as sqrt(2 n) = k scale t. It reflects off the last and comes
/// back.
double recurrence_time(const Model& model, int axis, int mode, const Basis& basis) {
  const double wavenumber = config::effective_wavenumber(model.space, axis, mode);
  return 2 * std::sqrt(2.0 * basis.modes) / (std::abs(wavenumber) * basis.scale);
}

/// The share of a wave's amplitude that all damping leaves, on its way up the modes and back.
double surviving_share(const Model::Species& species, int modes, double recurrence) {
  double mean_rate = 0;
  for (const RateTraits& row : rate_table) {
    // Dougherty's operator damps mode n at n times its rate. As n goes with the square of the time, its mean is a
    // third of the modes. The others damp all modes alike.
    const double rate = species.rate(row.kind).value;
    mean_rate += row.kind == RateKind::dougherty ? rate * modes / 3 : rate;
  }
  if (const auto& hyper = species.hypercollisions;
      hyper && (species.by_degree() || modes >= limits::min_modes_to_restore_moments))
    mean_rate += hyper->rate / (2 * hyper->power + 1);
  return std::exp(-recurrence * mean_rate);
}

void advise_on_recurrence(const Model& model, const Snapshot& start, Advice& advice) {
  const Model::Species* first = nullptr;
  const std::array<int, 3> mode = strongest_mode(model);
  double earliest = HUGE_VAL, share = 1;
  int axis = 0;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    for (int a = 0; a < model.space.dimensions(); ++a) {
      if (mode[a] == 0) continue;
      const Basis basis = axes_of(start.species[s])[a];
      const double time = recurrence_time(model, a, mode[a], basis);
      const double left = surviving_share(model.species[s], basis.modes, time);
      if (left < 0.01 || time >= earliest) continue;
      earliest = time;
      share = left;
      axis = a;
      first = &model.species[s];
    }
  }
  if (!first) {
    advice.notes.emplace_back(
        "No recurrence is expected: collisions absorb filaments before they reach the last mode.");
    return;
  }
  std::string note = fmt::format("The recurrence time is about {:.3g} (species {}, mode {} in {}).", earliest,
                                 first->name, mode[axis], "xyz"[axis]);
  if (first->hypercollisions && share < 1) {
    note +=
        fmt::format(" About {:.0f}% of a wave returns then; a higher collisions.rate absorbs more.", 100 * share);
  } else if (std::abs(model.time.end - start.time) > earliest / 2) {
    note +=
        " Filaments reach the last mode in half that time, within this run; more modes delay that, and "
        "collisions absorb them.";
  }
  if (is_set(model.field.external_magnetic) && first->magnetised)
    note += " A magnetic field across the wave holds them back.";
  advice.notes.push_back(note);
}

void advise_on_speed(const Model& model, const Snapshot& start, Advice& advice) {
  const double frequency = collective_frequency(model);
  const bool is_fastest = model.integrator().splits() && model.integrator().order >= 4;
  if (!is_fastest && !model.space.has_walls() && !has_magnetic_field(model) && model.space.order != fourier_order &&
      frequency > 0 && std::abs(model.time.step) * frequency <= 0.2 && timeline(model).steps() >= 100) {
    advice.notes.push_back(
        fmt::format("For a faster answer, try time.integrator = \"split4\" with a step near {:.2g}, "
                    "and space.order = 8 on fewer points; the example fast_two_stream shows "
                    "such settings.",
                    0.5 / frequency));
  }
  // A smaller scale suits only a single Maxwellian that no drive pushes. Beams and trapped particles need the reach
  // that it gives up, and so does a gravitational collapse.
  const Model::Species& species = model.species.front();
  const VelocityAxis& axis = species.axes[0];
  const bool is_one_maxwellian = model.species.size() == 1 && !species.distribution && !species.profiles.drift[0] &&
                                 !species.profiles.thermal_speed[0] && model.initial == nullptr;
  const bool may_gain_speed =
      model.field.external_electric[0] || species.acceleration[0] || model.field_traits().sign < 0;
  if (is_one_maxwellian && !may_gain_speed && model.is_classic() && !model.square_root() && !axis.scale &&
      !species.adapt && !model.collides(species) && axis.modes >= 60) {
    advice.notes.push_back(
        fmt::format("The basis reaches {:.0f} thermal speeds. If the tails stay empty, "
                    "species.{}.scale = {:.3g} resolves finer filaments with the same modes.",
                    std::sqrt(2.0 * axis.modes), species.name, 0.6 * start.species[0].scale));
  }
}

/// In a periodic box the field's source must have a mean of zero, so the solver subtracts its mean.
void advise_on_background(const Model& model, const Snapshot& start, Advice& advice) {
  std::vector<double> sources;
  // If each mean density is a number in the configuration, its reader has already warned of a net charge.
  bool reader_knew_all = true;
  const auto add = [&](const Model::Species& species, const std::vector<double>& density) {
    sources.push_back(model.coupling(species) * input::mean_of(density));
    reader_knew_all = reader_knew_all && config::has_plain_density(model, species);
  };
  for (std::size_t s = 0; s < model.species.size(); ++s)
    add(model.species[s], input::local_moment(start.species[s], start.formulation));
  for (const Model::Species& species : model.fixed_species) add(species, input::fixed_density(model, species));

  const double net = std::accumulate(sources.begin(), sources.end(), 0.0);
  const auto [least, most] = std::minmax_element(sources.begin(), sources.end());
  if (model.is_hybrid()) {
    advice.notes.push_back(fmt::format(
        "The fluid electrons have a mean density of {:.6g}; their inertia is that of a density of 1.", net));
  } else if (model.field.boltzmann) {
    advice.notes.push_back(fmt::format("Boltzmann's electrons have a mean density of {:.6g}.", net));
  } else if (model.field_traits().coupling == Coupling::mass) {
    advice.notes.push_back(fmt::format(
        "Only departures from the mean mass density of {:.6g} attract, and the field's energy is negative.", net));
  } else if (net != 0 && *least * *most >= 0) {
    advice.notes.push_back(
        fmt::format("A fixed uniform background cancels the mean charge density of {:.6g}.", net));
  } else if (const auto warning = config::net_charge_warning(sources); warning && !reader_knew_all) {
    advice.notices.push_back(*warning);
  }
}

void advise_on_walls(const Model& model, const Snapshot& start, Advice& advice) {
  if (!model.space.has_walls() || model.field_traits().coupling != Coupling::charge) return;
  const double background =
      input::may_have_background(model) ? input::background_of_walls(model, start, {model.space.axes, nullptr}) : 0;
  advice.notes.push_back(background != 0
                             ? fmt::format("A fixed uniform background has the charge density {:.6g}.", background)
                             : "There is no background charge.");
  for (const PlacedWall& own : walls_of(model.space)) {
    if (model.space.dimensions() == 1 || electrode_of(model, own.wall) != WallPotential::floating) continue;
    advice.notes.push_back(fmt::format(
        R"({} floats at each point by itself, like an insulator; "isolated" makes it one conductor.)", own.key()));
  }
}

void advise_on_projection(const Model& model, const InitialState& initial, Advice& advice) {
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const VelocityAxis& given = model.species[s].axes[0];
    if (initial.projection_error[s] == 0 && !given.shift && !given.scale) continue;
    std::vector<double> shifts, scales;
    for (const Basis& basis : axes_of(initial.snapshot.species[s])) {
      shifts.push_back(basis.shift);
      scales.push_back(basis.scale);
    }
    advice.notes.push_back(fmt::format(
        "Species {} has shift {:.6g} and scale {:.6g}; its projection error is {:.1e}.", model.species[s].name,
        fmt::join(shifts, ", "), fmt::join(scales, ", "), initial.projection_error[s]));
  }
}

}  // namespace

Advice advise(const Configuration& configuration) {
  const Model model = model_of(configuration.problem);
  if (model.request) return accuracy::advise_on_search(configuration);
  require_memory(model);
  const InitialState initial = initial_state(model);
  const Snapshot& start = initial.snapshot;
  require_stable_step(model, start);
  input::require_held_maxwellians(model, start, {model.space.axes, nullptr});

  Advice advice{{memory_note(model), conservation_note(model, start)}, {}, initial.notices};
  for (Notice& warning : input::setting_warnings(model, start, {model.space.axes, nullptr}))
    advice.notices.push_back(std::move(warning));
  if (model.units) advice.notes.push_back(scales_note(*model.units));
  for (std::string& note : input::describe_mixture(model, start)) advice.notes.push_back(std::move(note));
  if (!model.space.has_walls()) advise_on_recurrence(model, start, advice);
  if (!model.states_background()) advise_on_background(model, start, advice);
  advise_on_walls(model, start, advice);
  if (model.initial == nullptr) advise_on_projection(model, initial, advice);
  advise_on_speed(model, start, advice);
  advice.warnings = texts_of(advice.notices);
  return advice;
}

Forecast forecast(const Configuration& configuration, const Execution& execution) {
  const Model model = model_of(configuration.problem);
  validate(model);
  if (model.request) return accuracy::forecast_search(configuration, execution);
  const double seconds = predicted_seconds(configuration, execution);
  return {timeline(model).steps(), seconds, describe_cost("On this machine, the run", model, seconds)};
}

}  // namespace vlaskew
