// What the writer of an output file needs from the folders above its own.
#pragma once

#include "initial/fixed_species.hpp"
#include "io/format.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew {

inline output::Provenance provenance_of(const Configuration& configuration) {
  const BuildInfo build = build_info();
  return {to_toml(configuration), build.version, build.backend};
}

inline output::FixedDensity fixed_density_of(const Model& model) {
  return [model](std::size_t index) { return input::fixed_density(model, model.fixed_species.at(index)); };
}

}  // namespace vlaskew
