// Numbers are written with the fewest digits that read back as the same double.
#include <fmt/core.h>

#include "config/schema.hpp"
#include "config/text.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew {
namespace {

using namespace config;

template <class Enumeration>
std::string word(const std::vector<std::string>& names, Enumeration value) {
  return toml_string(names[static_cast<int>(value)]);
}

std::string species_table(const Species& species) {
  std::string text =
      fmt::format("\n[species.{}]\ncharge = {}\nmass = {}\n", toml_key(species.name), species.charge, species.mass);
  if (!species.distribution) {
    text += fmt::format("density = {}\ndrift = {}\nthermal_speed = {}\n", species.density, species.drift,
                        species.thermal_speed);
    text += fmt::format("perturbation = {{ amplitude = {}, mode = {} }}\n", species.perturbation.amplitude,
                        species.perturbation.mode);
  } else if (species.distribution.text.empty()) {
    text += fmt::format("distribution = \"{}\"  # given as code, which a rerun must supply again\n", code_marker);
  } else {
    text += fmt::format("distribution = {}\n", toml_string(species.distribution.text));
  }
  text += fmt::format("modes = {}\n", species.modes);
  // Left out, these follow the distribution and the formulation when either is overridden.
  if (species.shift) text += fmt::format("shift = {}\n", *species.shift);
  if (species.scale) text += fmt::format("scale = {}\n", *species.scale);
  if (species.collisions) {
    text += fmt::format("collisions = {{ rate = {}, power = {} }}\n", species.collisions->rate,
                        species.collisions->power);
  }
  if (species.adapt) text += fmt::format("adapt = {{ tolerance = {} }}\n", species.adapt->tolerance);
  return text;
}

}  // namespace

std::string to_toml(const Configuration& configuration) {
  const Problem& problem = configuration.problem;
  const Space& space = problem.space;
  std::string text = fmt::format("formulation = {}\n", word(formulation_names, problem.formulation));
  text += fmt::format("\n[space]\nlength = {}\npoints = {}\norder = {}\n", space.length, space.points,
                      space.order == fourier_order ? "\"fourier\"" : std::to_string(space.order));
  text += fmt::format("\n[time]\nstep = {}\nend = {}\nintegrator = {}\n", problem.time.step, problem.time.end,
                      word(integrator_names, problem.time.integrator));
  if (is_implicit(problem.time.integrator)) {
    text += fmt::format("\n[solver]\ntolerance = {}\npreconditioner = {}\n", problem.solver.tolerance,
                        word(preconditioner_names, problem.solver.preconditioner));
  }
  for (const Species& species : problem.species) text += species_table(species);
  if (const Function& field = problem.external_field) {
    text += fmt::format("\n[field]\nexternal = {}\n", toml_string(field.text.empty() ? code_marker : field.text));
  }
  text += fmt::format("\n[conservation]\nexact = {}\n", problem.exact_conservation);
  if (!configuration.initial_file.empty()) {
    text += fmt::format("\n[initial]\nfile = {}\n", toml_string(configuration.initial_file));
  }
  const OutputSettings& output = configuration.output;
  return text + fmt::format("\n[output]\nevery = {}\nsnapshot_every = {}\ncheckpoint_seconds = {}\n", output.every,
                            output.snapshot_every, output.checkpoint_seconds);
}

}  // namespace vlaskew
