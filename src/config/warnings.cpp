// Warnings about input that is valid, but likely not what was meant.
#include "config/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/stages.hpp"
#include "settings/damping.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::config {
namespace {

void warn(const ReadContext& context, std::string key, std::string text, std::string suggested = {}) {
  context.warnings.push_back({Notice::Kind::doubtful_input, std::move(key), std::move(text), std::move(suggested)});
}

const Node& table_of(const ReadContext& context, const Model::Species& species) {
  return context.root.required("species").required(species.name);
}

bool has_electric_self_field(const Model& model) { return model.field_traits().coupling == Coupling::charge; }

void warn_of_last_step(const ReadContext& context) {
  const Model& model = context.document;
  const double last_step = timeline(model).last_step;
  if (last_step == 0) return;
  warn(context, "time.end",
       fmt::format("time.end = {:g} is not a whole number of steps of {:g} from the start; the last "
                   "step is shortened to {:g}.",
                   model.time.end, model.time.step, last_step));
}

void warn_of_unresolved_mode(const ReadContext& context, int axis, int signed_mode, const std::string& key) {
  const Model::Space& space = context.document.space;
  const auto [length, points] = space.axes[axis];
  const int mode = std::abs(signed_mode);
  if (mode == 0) return;
  const std::string setting = fmt::format("{} = {}{}", key, signed_mode,
                                          space.dimensions() == 1 ? "" : fmt::format(" along {}", "xyz"[axis]));
  if (2 * mode >= points) {
    const int alias = std::min(mode % points, points - mode % points);
    const std::string fate =
        2 * mode == points ? "is a sawtooth that makes no field" : fmt::format("is aliased to mode {}", alias);
    context.warnings.push_back(
        {Notice::Kind::too_few_points, "space.points",
         fmt::format("{} is not resolved: on {} points it {}. Raise space.points well above {}.", setting, points,
                     fate, 2 * mode)});
    return;
  }
  const double error = 1 - effective_wavenumber(space, axis, mode) * length / (2 * pi * mode);
  if (error > 0.02) {
    context.warnings.push_back(
        {Notice::Kind::too_few_points, "space.points",
         fmt::format("{} is poorly resolved: with {:.3g} points per wavelength, the grid makes its "
                     "wavenumber {:.0f}% too small. Raise space.points{}.",
                     setting, 1.0 * points / mode, 100 * error, space.order < 8 ? " or space.order" : "")});
  }
}

void warn_of_unresolved_waves(const ReadContext& context, const Model::Species& species) {
  const Model& model = context.document;
  if (model.request && model.request->points) return;
  for (int a = 0; a < model.space.dimensions(); ++a) {
    int shortest = 0;
    for (const Model::Perturbation& wave : species.perturbations) {
      if (wave.amplitude != 0 && std::abs(wave.mode[a]) > std::abs(shortest)) shortest = wave.mode[a];
    }
    warn_of_unresolved_mode(context, a, shortest, species.key() + ".perturbation.mode");
    // Noise only seeds an instability, so its shortest waves need not move at the right speed. They must not alias.
    if (species.noise && 2 * species.noise->modes[a] >= model.space.axes[a].points)
      warn_of_unresolved_mode(context, a, species.noise->modes[a], species.key() + ".noise.modes");
  }
}

// The default charge and thermal speed are those of electrons, and seldom suit a heavy species.
void warn_of_electron_defaults(const ReadContext& context, const Model::Species& species) {
  if (species.mass < 2) return;
  const Model& model = context.document;
  const Node& table = table_of(context, species);
  const bool charge_matters = has_electric_self_field(model) || is_set(model.field.external_electric) ||
                              is_set(model.field.external_magnetic);
  if (charge_matters && !table.find("charge")) {
    warn(context, table.key_of("charge"),
         fmt::format("{0} has mass {1:g} but the electrons' charge of -1, which is the default; set {0}.charge.",
                     table.key, species.mass));
  }
  // Under gravity, bodies of all masses fall alike and so have like speeds.
  if (model.field_traits().coupling == Coupling::mass) return;
  if (!species.distribution && !species.starts_empty() && !table.find("thermal_speed") &&
      !table.find("temperature")) {
    warn(context, table.key_of("temperature"),
         fmt::format("{0} has the electrons' thermal speed of 1, which is the default, and so {1:g} times their "
                     "temperature; set {0}.temperature, or its thermal_speed.",
                     table.key, species.mass));
  }
}

void warn_of_like_species(const ReadContext& context) {
  const Model& model = context.document;
  const std::vector<Model::Species>& all = context.document.species;
  std::vector<bool> is_grouped(all.size());
  for (std::size_t s = 0; s < all.size(); ++s) {
    if (is_grouped[s]) continue;
    std::vector<std::string> names;
    bool collides = false, all_mix = true;
    for (std::size_t other = s; other < all.size(); ++other) {
      if (all[other].charge != all[s].charge || all[other].mass != all[s].mass) continue;
      is_grouped[other] = true;
      names.push_back(all[other].name);
      collides = collides || model.collides(all[other]);
      all_mix = all_mix && model.mixes(all[other]);
    }
    if (names.size() < 2 || !collides || all_mix) continue;
    warn(context, "species",
         fmt::format(
             "The species {} have the same charge and mass, but each collides only with itself, so they never "
             "come to one drift or temperature. For that, set collides, or make them one species with a "
             "distribution.",
             joined(names)));
  }
}

void warn_of_fixed_species(const ReadContext& context, const Model::Species& species) {
  const Node& table = table_of(context, species);
  if (has_electric_self_field(context.document) && !table.find("charge")) {
    warn(context, table.key_of("charge"),
         fmt::format("{0} is fixed, and has the electrons' charge of -1, which is the default; set {0}.charge.",
                     table.key));
  }
  std::vector<std::string> ignored;
  for (const Key& key : species_rows()) {
    const Node* node = table.find(key.name);
    if (node && key.if_fixed != IfFixed::refused && !key.counts_if_fixed(context.document))
      ignored.emplace_back(node->given_name());
  }
  if (!ignored.empty())
    warn(context, table.key, fmt::format("{} is fixed, so these have no effect: {}.", table.key, joined(ignored)));
}

// Where a density is not plain it is known only from the initial state, and `advise` gives this warning instead.
void warn_of_net_charge(const ReadContext& context) {
  const Model& model = context.document;
  if (!has_electric_self_field(model) || model.has_fluid_electrons() || model.states_background()) return;
  std::vector<double> charge_densities;
  for (const auto* list : {&model.species, &model.fixed_species}) {
    for (const Model::Species& species : *list) {
      if (!has_plain_density(model, species)) return;
      charge_densities.push_back(species.charge * species.density);
    }
  }
  if (const std::optional<Notice> warning = net_charge_warning(charge_densities))
    context.warnings.push_back(*warning);
}

// These are no errors, so that `magnetised` and the field can each be switched or scanned alone.
void warn_of_unmagnetised_species(const ReadContext& context) {
  const Model& model = context.document;
  const bool has_external = is_set(model.field.external_magnetic);
  const auto feels_it = [](const Model::Species& species) { return species.magnetised && species.charge != 0; };
  if (has_external && std::none_of(model.species.begin(), model.species.end(), feels_it)) {
    warn(context, "field.external_magnetic",
         "field.external_magnetic has no effect, because no charged species is magnetised.");
  }
  if (has_external || model.field_traits().is_electromagnetic()) return;
  for (const Model::Species& species : model.species) {
    const std::string key = species.key() + ".magnetised";
    if (!species.magnetised)
      warn(context, key, key + " has no effect, because there is no magnetic field.", "true");
  }
}

void warn_of_undamped_conservation(const ReadContext& context) {
  const Model& model = context.document;
  if (!model.exact_conservation) return;
  std::vector<std::string> undamped;
  std::string cure;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const bool is_open = model.request && model.request->species[s].collisions;
    if (species.hypercollisions || model.collides(species) || is_open) continue;
    if (undamped.empty()) cure = input::suggested_damping(model, species);
    undamped.push_back(species.name);
  }
  if (undamped.empty()) return;
  warn(context, "species." + undamped[0] + ".hypercollisions",
       fmt::format("conservation.exact is on without collisions for {}. Once filaments outrun the "
                   "modes, its corrections can make the solution less accurate; add collisions = {}.",
                   joined(undamped), cure),
       cure);
}

}  // namespace

// The stencil's symbol is sin(theta) (1 + (2/3) z + (8/15) z^2 + ...) / dx, with z = sin^2(theta / 2).
double effective_wavenumber(const Model::Space& space, int axis, int mode) {
  const auto [length, points] = space.axes[axis];
  if (space.order == fourier_order || space.order == spectral_order) return 2 * pi * mode / length;
  const double theta = 2 * pi * mode / points;
  const double z = std::pow(std::sin(theta / 2), 2);
  double series = 0;
  double term = 1;
  for (int n = 1; n <= space.order / 2; ++n) {
    series += term;
    term *= z * 2 * n / (2 * n + 1);
  }
  return std::sin(theta) * series * points / length;
}

bool has_plain_density(const Model& model, const Model::Species& species) {
  return model.initial == nullptr && !species.distribution && !species.profiles.density;
}

std::optional<Notice> net_charge_warning(const std::vector<double>& charge_densities) {
  double positive = 0;
  double negative = 0;
  for (const double density : charge_densities) (density > 0 ? positive : negative) += density;
  if (positive == 0 || negative == 0 || std::abs(positive + negative) <= 1e-9 * positive) return std::nullopt;
  return Notice{
      Notice::Kind::doubtful_input, "species",
      fmt::format("The species carry a net charge density of {:.6g} ({:.6g} positive, {:.6g} negative), which "
                  "a fixed uniform background cancels. For a neutral plasma, balance charge times density.",
                  positive + negative, positive, -negative)};
}

void warn_of_doubtful_input(const ReadContext& context) {
  const Model& model = context.document;
  warn_of_last_step(context);
  if (model.initial == nullptr) {
    for (const Model::Species& species : model.species) {
      warn_of_unresolved_waves(context, species);
      warn_of_electron_defaults(context, species);
    }
  }
  for (const Model::Species& species : model.fixed_species) warn_of_unresolved_waves(context, species);
  warn_of_like_species(context);
  for (const Model::Species& species : model.fixed_species) warn_of_fixed_species(context, species);
  warn_of_net_charge(context);
  warn_of_unmagnetised_species(context);
  warn_of_undamped_conservation(context);
}

}  // namespace vlaskew::config
