#include "model/named_wave.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

std::map<std::string, WaveVariable> wave_variables(const Model& model) {
  std::map<std::string, WaveVariable> all;
  const auto add_field = [&](const std::string& map, int components) {
    if (components > 0) all[map] = {map, std::nullopt};
    for (int a = 0; a < components; ++a) all[map + "." + "xyz"[a]] = {map, a};
  };
  const FieldTraits& field = model.field_traits();
  add_field("electric_field", field.is_electromagnetic()         ? model.velocity_dimensions()
                              : field.coupling == Coupling::none ? 0
                                                                 : model.space.dimensions());
  add_field("magnetic_field", field.is_electromagnetic() ? 3 : 0);
  for (std::size_t s = 0; s < model.species.size(); ++s)
    all["density." + model.species[s].name] = {"density", static_cast<int>(s)};
  if (model.species.size() == 1) all["density"] = {"density", 0};
  return all;
}

}  // namespace

bool asks_for_wave(const Model& model) {
  return std::count(model.accuracy_of.begin(), model.accuracy_of.end(), wave_quantity) != 0;
}

WaveVariable wave_variable(const Model& model) {
  const std::string& name = model.wave.variable;
  if (name.empty()) return {};
  const std::map<std::string, WaveVariable> all = wave_variables(model);
  if (const auto found = all.find(name); found != all.end()) return found->second;
  std::vector<std::string> known;
  known.reserve(all.size());
  for (const auto& entry : all) known.push_back(entry.first);
  throw InputError("wave.variable", fmt::format("\"{}\" cannot be fitted in this problem; {}It has {}",
                                                printable(name), guess(name, known), joined(known)));
}

void validate_wave(const Model& model) {
  if (model.space.has_walls() && (model.wave.mode || !model.wave.variable.empty() || asks_for_wave(model))) {
    throw InputError(asks_for_wave(model) ? "accuracy_of" : "wave",
                     "a wave is fitted as a Fourier mode of a periodic box, and there are walls");
  }
  if (wave_variable(model).map.empty() && model.field_traits().coupling == Coupling::none &&
      (model.wave.mode || asks_for_wave(model))) {
    throw InputError(model.wave.mode ? "wave.mode" : "accuracy_of",
                     "there is no self-consistent field to fit a wave in; name a density in wave.variable");
  }
  if (!model.wave.mode) return;
  const std::array<int, 3>& mode = *model.wave.mode;
  if (mode == std::array<int, 3>{}) throw InputError("wave.mode", "must not be 0 along every axis");
  for (std::size_t a = 0; a < mode.size(); ++a) {
    const bool exists = a < model.space.axes.size();
    const int points = !exists                                  ? 1
                       : model.request && model.request->points ? limits::max_points
                                                                : model.space.axes[a].points;
    if (2 * std::abs(std::int64_t{mode[a]}) < points) continue;
    throw InputError("wave.mode", fmt::format("{} along {} is beyond the grid, whose highest mode there is {}",
                                              mode[a], "xyz"[a], (points - 1) / 2));
  }
}

NamedWave name_of(const PerturbedWave& wave, const Model& model) {
  const std::string part =
      wave.variable == "density" ? model.species.at(wave.index).name : std::string(1, "xyz"[wave.index]);
  return {wave.variable + "." + part, wave.mode};
}

Model with_wave(Model model, NamedWave wave) {
  model.wave = std::move(wave);
  return model;
}

}  // namespace vlaskew
