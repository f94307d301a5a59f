// Numbers are written with the fewest digits that read back as the same double. A scan's folder is known by a
// checksum of this text, so a key that a 1D1V Poisson problem can do without is written only where it is not at
// its default.
#include <fmt/core.h>

#include <algorithm>

#include "config/schema.hpp"
#include "initial/relaxation.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew {
namespace {

using namespace config;

template <class Enumeration>
std::string word(const std::vector<std::string>& names, Enumeration value) {
  return toml_string(names[static_cast<int>(value)]);
}

/// A list of `entry(i)`, or its only entry.
template <class Entry>
std::string list_of(std::size_t count, const Entry& entry) {
  std::vector<std::string> entries;
  entries.reserve(count);
  for (std::size_t i = 0; i < count; ++i) entries.push_back(fmt::format("{}", entry(i)));
  return count == 1 ? entries[0] : "[" + joined(entries) + "]";
}

std::string function_or(const Function& function, double number) {
  if (!function) return fmt::format("{}", number);
  return toml_string(function.text.empty() ? code_marker : function.text);
}

std::string perturbation_table(const Perturbation& wave, int space_axes) {
  const std::string mode = list_of(space_axes, [&](auto a) { return a == 0 ? wave.mode : wave.transverse[a - 1]; });
  return fmt::format("{{ amplitude = {}, mode = {}{} }}", wave.amplitude, mode,
                     wave.phase != 0 ? fmt::format(", phase = {}", wave.phase) : "");
}

std::string perturbation_line(const Species& species, int space_axes) {
  const std::vector<Perturbation> waves = perturbations_of(species);
  return fmt::format("perturbation = {}\n",
                     list_of(waves.size(), [&](auto i) { return perturbation_table(waves[i], space_axes); }));
}

std::string noise_line(const std::optional<Noise>& noise, int space_axes) {
  if (!noise) return {};
  return fmt::format("noise = {{ amplitude = {}, seed = {}, modes = {} }}\n", noise->amplitude, noise->seed,
                     list_of(space_axes, [&](auto a) { return noise->modes[a]; }));
}

std::string fixed_table(const Species& species, int space_axes) {
  return fmt::format("\n[species.{}]\nfixed = true\ncharge = {}\ndensity = {}\n", toml_key(species.name),
                     species.charge, function_or(species.profiles.density, species.density)) +
         perturbation_line(species, space_axes) + noise_line(species.noise, space_axes);
}

std::string maxwellian_lines(const Species& species, int space_axes) {
  const std::vector<VelocityAxis> axes = axes_of(species);
  const Profiles& profiles = species.profiles;
  return fmt::format(
      "density = {}\ndrift = {}\nthermal_speed = {}\n{}", function_or(profiles.density, species.density),
      list_of(axes.size(), [&](auto a) { return function_or(profiles.drift[a], axes[a].drift); }),
      list_of(axes.size(), [&](auto a) { return function_or(profiles.thermal_speed[a], axes[a].thermal_speed); }),
      perturbation_line(species, space_axes));
}

// Left out, a shift or scale follows the distribution and the formulation when either is overridden.
std::string basis_line(const char* name, const std::vector<VelocityAxis>& axes,
                       std::optional<double> VelocityAxis::*member) {
  std::vector<std::string> given;
  for (std::size_t a = 0; a < axes.size(); ++a) {
    if (const auto& value = axes[a].*member) given.push_back(fmt::format("{} = {}", "xyz"[a], *value));
  }
  if (given.empty()) return {};
  if (given.size() < axes.size()) return fmt::format("{} = {{ {} }}\n", name, joined(given));
  return fmt::format("{} = {}\n", name, list_of(axes.size(), [&](auto a) { return *(axes[a].*member); }));
}

std::string species_table(const Species& species, int space_axes, Request::Open open, bool has_request) {
  const std::vector<VelocityAxis> axes = axes_of(species);
  std::string text =
      fmt::format("\n[species.{}]\ncharge = {}\nmass = {}\n", toml_key(species.name), species.charge, species.mass);
  if (!species.distribution) {
    text += maxwellian_lines(species, space_axes);
  } else if (species.distribution.text.empty()) {
    text += fmt::format("distribution = \"{}\"  # given as code, which a rerun must supply again\n", code_marker);
  } else {
    text += fmt::format("distribution = {}\n", toml_string(species.distribution.text));
  }
  text += noise_line(species.noise, space_axes);
  for (const auto& [name, rate] : input::rates_of(species)) {
    if (*rate) text += fmt::format("{} = {}\n", name, function_or(rate->profile, rate->value));
  }
  if (!open.modes) text += fmt::format("modes = {}\n", list_of(axes.size(), [&](auto a) { return axes[a].modes; }));
  text += basis_line("shift", axes, &VelocityAxis::shift) + basis_line("scale", axes, &VelocityAxis::scale);
  if (species.collisions) {
    text += fmt::format("collisions = {{ rate = {}, power = {} }}\n", species.collisions->rate,
                        species.collisions->power);
  } else if (has_request && !open.collisions) {
    text += "collisions = false\n";
  }
  if (species.adapt) text += fmt::format("adapt = {{ tolerance = {} }}\n", species.adapt->tolerance);
  return text;
}

std::string space_tables(const Problem& problem) {
  const std::vector<Axis> axes = axes_of(problem.space);
  const int order = problem.space.order;
  const auto& request = problem.request;
  std::string text =
      fmt::format("\n[space]\nlength = {}\n", list_of(axes.size(), [&](auto a) { return axes[a].length; }));
  if (!request || !request->points)
    text += fmt::format("points = {}\n", list_of(axes.size(), [&](auto a) { return axes[a].points; }));
  if (!request || !request->order) {
    text += fmt::format("order = {}\n", order == fourier_order    ? "\"fourier\""
                                        : order == spectral_order ? "\"spectral\""
                                                                  : std::to_string(order));
  }
  const int velocity_axes = velocity_dimensions(problem);
  if (velocity_axes > 1) text += fmt::format("\n[velocity]\ndimensions = {}\n", velocity_axes);
  return text;
}

std::string solver_table(const Solver& solver) {
  std::string text = fmt::format("\n[solver]\ntolerance = {}\npreconditioner = {}\n", solver.tolerance,
                                 word(preconditioner_names, solver.preconditioner));
  if (solver.restart != Solver().restart) text += fmt::format("restart = {}\n", solver.restart);
  if (solver.history != Solver().history) text += fmt::format("history = {}\n", solver.history);
  return text;
}

std::string vector_line(const char* name, const VectorFunction& vector, std::size_t entries = 3) {
  if (!is_set(vector)) return {};
  return fmt::format("{} = {}\n", name, list_of(entries, [&](auto a) { return function_or(vector[a], 0); }));
}

std::string field_table(const Problem& problem) {
  const Field& field = problem.field;
  std::string text;
  if (field.model != FieldModel::poisson) {
    text += fmt::format("model = {}\nlight_speed = {}\n", word(model_names, field.model), field.light_speed);
  }
  const VectorFunction electric = external_electric(problem);
  text += vector_line("external", electric, electric[1] || electric[2] ? 3 : 1);
  text += vector_line("external_magnetic", field.external_magnetic);
  text += vector_line("external_current", field.external_current);
  text += vector_line("initial_electric", field.initial_electric);
  text += vector_line("initial_magnetic", field.initial_magnetic);
  return text.empty() ? text : "\n[field]\n" + text;
}

}  // namespace

std::string to_toml(const Configuration& configuration) {
  const Problem& problem = configuration.problem;
  std::string text = fmt::format("formulation = {}\n", word(formulation_names, problem.formulation));
  const auto& request = problem.request;
  if (request) text += fmt::format("accuracy = {}  # chooses the settings that are left out\n", request->accuracy);
  if (!configuration.constants.empty())
    text += "\n[constants]  # for the record: their values are written out below\n";
  for (const auto& [name, value] : configuration.constants) text += fmt::format("{} = {}\n", name, value);
  if (const auto& units = problem.units) {
    text += fmt::format(
        "\n[units]  # all other numbers here are normalised\ndensity = \"{} m^-3\"\ntemperature = \"{} eV\"\n",
        units->density, units->temperature);
  }
  text += space_tables(problem);
  text += "\n[time]\n";
  if (!request || !request->step) text += fmt::format("step = {}\n", problem.time.step);
  text += fmt::format("end = {}\n", problem.time.end);
  if (!request || !request->integrator)
    text += fmt::format("integrator = {}\n", word(integrator_names, problem.time.integrator));
  if (is_implicit(problem.time.integrator)) text += solver_table(problem.solver);
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const Request::Open open = request ? request->species.at(s) : Request::Open{false, false};
    text += species_table(problem.species[s], space_dimensions(problem), open, request.has_value());
  }
  for (const Species& species : problem.fixed_species) text += fixed_table(species, space_dimensions(problem));
  text += field_table(problem);
  text += fmt::format("\n[conservation]\nexact = {}\n", problem.exact_conservation);
  if (!configuration.initial_file.empty()) {
    text += fmt::format("\n[initial]\nfile = {}\n", toml_string(configuration.initial_file));
  }
  const OutputSettings& output = configuration.output;
  text += "\n[output]\n";
  if (output.every > 0 || !request) text += fmt::format("every = {}\n", output.every);
  if (output.snapshot_every > 0 || !request) text += fmt::format("snapshot_every = {}\n", output.snapshot_every);
  text += fmt::format("checkpoint_seconds = {}\n", output.checkpoint_seconds);
  if (output.fields_every > 0) text += fmt::format("fields_every = {}\n", output.fields_every);
  return text;
}

}  // namespace vlaskew
