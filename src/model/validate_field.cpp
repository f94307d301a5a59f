#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "model/given_fields.hpp"
#include "model/validate.hpp"
#include "model/walls.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

void refuse_fluid_electrons(const Model& model) {
  const FluidElectrons &given = model.field.electrons, usual;
  const bool has_electrons = std::tie(given.temperature, given.gamma, given.mass, given.floor) !=
                             std::tie(usual.temperature, usual.gamma, usual.mass, usual.floor);
  for (const auto& [key, is_given] : {std::pair("field.electrons", has_electrons),
                                      {"field.resistivity", model.field.resistivity != 0},
                                      {"field.hyper_resistivity", model.field.hyper_resistivity != 0}}) {
    if (!is_given) continue;
    throw InputError(key, fmt::format(R"(has no effect with {}; set field.model = "hybrid", or remove it)",
                                      model.field_traits().description));
  }
}

void validate_fluid_electrons(const Model& model) {
  const Model::Field& field = model.field;
  for (const auto& [key, value] : {std::pair("field.electrons.temperature", field.electrons.temperature),
                                   {"field.electrons.mass", field.electrons.mass},
                                   {"field.resistivity", field.resistivity},
                                   {"field.hyper_resistivity", field.hyper_resistivity}}) {
    require_finite(key, value);
    if (value < 0) throw InputError(key, fmt::format("must not be negative; it is {}", value));
  }
  require_positive("field.electrons.floor", field.electrons.floor);
  if (!(field.electrons.gamma >= 1 && field.electrons.gamma <= 10))
    throw InputError("field.electrons.gamma",
                     fmt::format("must be from 1, which is isothermal, to 10, not {}", field.electrons.gamma));
  if (field.resistivity == 0 && field.hyper_resistivity == 0) return;
  const char* const key = field.resistivity > 0 ? "field.resistivity" : "field.hyper_resistivity";
  if (model.time.step < 0)
    throw InputError(key, "damping cannot be undone, so it cannot run with a negative time.step; set it to 0");
  if (model.velocity_dimensions() == 1)
    throw InputError(key, "has no effect with one velocity axis, where there is no magnetic field");
}

void validate_background(const Model& model) {
  const Model::Field& field = model.field;
  require_finite("field.background", field.background);
  if (field.background == 0) return;
  if (field.neutralising)
    throw InputError("field.background", "is either neutralising or a given number, not both");
  if (model.field_traits().coupling != Coupling::charge || model.is_hybrid()) {
    throw InputError("field.background", fmt::format("is a charge density, which has no effect with {}; remove it",
                                                     model.field_traits().description));
  }
}

void validate_boltzmann(const Model& model, const BoltzmannElectrons& electrons) {
  require_positive("field.boltzmann.temperature", electrons.temperature);
  require_positive("field.boltzmann.density", electrons.density);
  const auto refuse_if = [](bool holds, const std::string& key, const std::string& cause) {
    if (holds) throw InputError(key, cause);
  };
  refuse_if(model.field.model != FieldModel::poisson, "field.boltzmann",
            fmt::format(R"(needs a potential, which there is not with {}; set field.model = "poisson")",
                        model.field_traits().description));
  refuse_if(model.space.order == fourier_order, "space.order",
            R"("fourier" cannot take the exponential of Boltzmann's electrons; use "spectral")");
  refuse_if(model.space.axes[0].points > limits::max_dense_points, "space.points",
            fmt::format("must be at most {} with Boltzmann's electrons", limits::max_dense_points));
  refuse_if(
      electrons.density != 1 && !holds_net_charge(model), "field.boltzmann.density",
      "has no effect unless a wall has a given potential, since the electrons then just cancel the other charges");
  refuse_if(
      model.field.neutralising || (model.field.background != 0 && !holds_net_charge(model)), "field.background",
      "cannot be used here, since Boltzmann's electrons cancel the other charges; give a fixed species instead");
  for (const PlacedWall& own : walls_of(model.space)) {
    refuse_if(collects_charge(electrode_of(model, own.wall)), own.key() + ".potential",
              "cannot float with Boltzmann's electrons, which have no mass and so no flux; give its potential");
  }
}

void validate_hybrid(const Model& model) {
  validate_fluid_electrons(model);
  const auto refuse_if = [](bool holds, const std::string& key, const char* cause) {
    if (holds) throw InputError(key, fmt::format("cannot be used with the hybrid model, {}", cause));
  };
  refuse_if(is_set(model.field.initial_electric), "field.initial_electric", "whose E follows from Ohm's law");
  refuse_if(is_set(model.field.external_current), "field.external_current",
            "which has no waves in a vacuum for an antenna to launch; drive it with field.external_magnetic or "
            "field.external");
  refuse_if(model.square_root(), "formulation",
            "whose energy needs a density that moves with the true current; use \"sw\"");
  refuse_if(model.exact_conservation, "conservation.exact",
            "whose electrons hold energy that the corrections do not count");
  for (const Model::Species& species : model.species) {
    if (species.charge == 0 || species.mode_count() % 2 != 0) continue;
    throw InputError(species.key() + ".modes",
                     "must be odd on every axis with the hybrid model, whose energy needs a density that moves "
                     "with the true current");
  }
  const auto is_ion = [](const Model::Species& species) { return species.charge > 0; };
  if (!model.species.empty() && std::none_of(model.species.begin(), model.species.end(), is_ion)) {
    throw InputError(model.species[0].key() + ".charge",
                     "must be positive for some species, because the hybrid model's species are its ions; "
                     "field.electrons describes its electrons",
                     Notice::Kind::invalid_input, "1");
  }
}

}  // namespace

void validate_field(const Model& model) {
  const FieldTraits& traits = model.field_traits();
  const std::string only_maxwell =
      fmt::format("has no effect with {}; set field.model = \"maxwell\", or remove it", traits.description);
  if (traits.is_electromagnetic()) {
    require_positive("field.light_speed", model.field.light_speed);
  } else if (model.field.light_speed != 0) {
    throw InputError("field.light_speed", only_maxwell);
  }
  if (traits.coupling == Coupling::mass && model.units) {
    throw InputError(
        "field.model",
        "gravity is normalised to 4 pi G = 1, which the reference plasma of [units] does not describe; "
        "remove [units], and give every value as a normalised number");
  }

  (model.is_hybrid() ? validate_hybrid : refuse_fluid_electrons)(model);
  validate_background(model);
  if (model.field.boltzmann) validate_boltzmann(model, *model.field.boltzmann);

  const int axes = model.velocity_dimensions();
  for (const GivenField& field : given_fields(model)) {
    if (field.symbol == 'a') continue;  // An acceleration is checked with its species.
    if (field.needs_maxwell && !traits.is_electromagnetic()) throw InputError(field.key, only_maxwell);
    for (int a = 0; a < 3; ++a) {
      // B turns the velocity in the plane of the other two axes.
      const int needed = field.symbol != 'B' ? a + 1 : a == 2 ? 2 : 3;
      if (!field.components[a] || axes >= needed) continue;
      throw InputError(field.key,
                       fmt::format("{}_{} cannot act with {}; set velocity.dimensions = {}, or make that entry 0",
                                   field.symbol, "xyz"[a],
                                   axes == 1 ? "one velocity axis, where only E_x does"
                                             : "two velocity axes, where only E_x, E_y and B_z do",
                                   needed));
    }
  }
  if (model.integrator().splits() && (traits.is_electromagnetic() || is_set(model.field.external_magnetic))) {
    throw InputError("time.integrator",
                     fmt::format("split2 and split4 cannot run with {}; use rk4, or midpoint for long steps",
                                 traits.is_electromagnetic() ? traits.description : "a magnetic field"),
                     Notice::Kind::invalid_input, "\"rk4\"");
  }
}

}  // namespace vlaskew::input
