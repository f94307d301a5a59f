#include <fmt/core.h>

#include "model/given_fields.hpp"
#include "model/validate.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {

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
