#include "settings/input_waves.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "settings/guide_field.hpp"
#include "settings/open_settings.hpp"
#include "support/constants.hpp"

namespace vlaskew::input {
namespace {

Vector3 wave_vector_of(const Model& model, const std::array<int, 3>& mode) {
  Vector3 vector = {};
  for (std::size_t a = 0; a < model.space.axes.size(); ++a)
    vector[a] = 2 * pi * mode.at(a) / model.space.axes[a].length;
  return vector;
}

double length_of(const Vector3& vector) { return std::hypot(vector[0], vector[1], vector[2]); }

}  // namespace

double InputWave::along(const Vector3& direction) const {
  return std::inner_product(wave_vector.begin(), wave_vector.end(), direction.begin(), 0.0);
}

double InputWave::across(const Vector3& direction) const {
  return std::sqrt(std::max(std::pow(length_of(wave_vector), 2) - std::pow(along(direction), 2), 0.0));
}

bool InputWave::is_oblique_to(const Vector3& direction) const {
  return std::min(std::abs(along(direction)), across(direction)) > 0.02 * length_of(wave_vector);
}

bool has_oblique_wave(const Model& model) {
  const Vector3 b = GuideField(model).direction();
  // Many problems have their only space axis along the field, and finding their waves can take long.
  if (b == Vector3{} || (model.space.dimensions() == 1 && (b[0] == 0 || (b[1] == 0 && b[2] == 0)))) return false;
  const std::vector<InputWave> waves = input_waves(model);
  return std::any_of(waves.begin(), waves.end(), [&](const InputWave& wave) { return wave.is_oblique_to(b); });
}

std::vector<InputWave> input_waves(const Model& model) {
  std::vector<InputWave> waves;
  Model rest = model;
  double strongest = 0;
  for (Model::Species& species : rest.species) {
    for (Model::Perturbation& cosine : species.perturbations) {
      const Vector3 vector = wave_vector_of(model, cosine.mode);
      if (cosine.amplitude == 0 || length_of(vector) == 0) continue;
      waves.push_back({vector, std::pow(species.density * cosine.amplitude / length_of(vector), 2)});
      strongest = std::max(strongest, waves.back().share);
      cosine.amplitude = 0;
    }
  }
  for (InputWave& wave : waves) wave.share /= strongest;

  const std::vector<WaveContent> content = spatial_content(rest);
  std::set<std::array<int, 3>> modes;
  for (int signs = 0; signs < 27; ++signs) {
    std::array<int, 3> mode = {signs % 3 - 1, signs / 3 % 3 - 1, signs / 9 - 1};
    for (std::size_t a = 0; a < 3; ++a) mode[a] *= a < content.size() ? content[a].strongest : 0;
    // Of a wave and its opposite, this keeps one.
    if (mode > std::array<int, 3>{}) modes.insert(mode);
  }
  for (const std::array<int, 3>& mode : modes) waves.push_back({wave_vector_of(model, mode), 1});
  return waves;
}

}  // namespace vlaskew::input
