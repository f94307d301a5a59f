#include "settings/guide_field.hpp"

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {

namespace {

/// Zero for a state of which this rank has only a part, since all ranks must find the same field.
double mean_field_of_state(const Model& model, std::size_t component) {
  if (model.initial == nullptr || model.initial->fields.empty() || !model.initial->part.empty()) return 0;
  const std::size_t points = points_held(*model.initial);
  const double* const first = &model.initial->fields[(3 + component) * points];
  return mean_of({first, first + points});
}

}  // namespace

GuideField::GuideField(const Model& model) {
  // A prime number of points, so that a wave averages out whatever its mode number.
  std::vector<Axis> box = model.space.axes;
  for (Axis& axis : box) axis.points = box.size() == 1 ? 127 : 13;
  const GridPlaces grid(box);
  const Places places = grid.at(model.start_time());
  Vector3 mean = {};
  double mean_square = 0;
  for (std::size_t a = 0; a < 3; ++a) {
    std::vector<double> values = values_at(model.field.external_magnetic[a], places);
    // A state to start from has its own field, and the function that gave it may be lost.
    const std::vector<double> own =
        values_at(model.initial == nullptr ? model.field.initial_magnetic[a] : Function(), places);
    const double of_state = mean_field_of_state(model, a);
    for (double& value : values) value += of_state;
    std::transform(own.begin(), own.end(), values.begin(), values.begin(), std::plus<>());
    mean[a] = mean_of(values);
    for (const double value : values) mean_square += value * value / static_cast<double>(values.size());
  }
  const double strength = std::hypot(mean[0], mean[1], mean[2]);
  if (!(strength > 0.7 * std::sqrt(mean_square))) return;
  strength_ = strength;
  for (std::size_t a = 0; a < 3; ++a) direction_[a] = mean[a] / strength;
}

std::optional<std::array<std::size_t, 2>> GuideField::axes_across(const Model::Species& species) const {
  for (std::size_t along = 0; along < 3 && gyrofrequency(species) != 0; ++along) {
    const std::array<std::size_t, 2> others = {along == 0 ? 1U : 0U, along == 2 ? 1U : 2U};
    if (std::abs(direction_[along]) > 1 - 1e-4 && others[1] < species.axes.size()) return others;
  }
  return std::nullopt;
}

}  // namespace vlaskew::input
