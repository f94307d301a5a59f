#include "model/given_fields.hpp"

#include <algorithm>

#include "model/walls.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {

std::vector<GivenField> given_fields(const Model& model) {
  const Model::Field& field = model.field;
  std::vector<GivenField> all = {{"field.external", field.external_electric, 'E', false, false},
                                 {"field.external_magnetic", field.external_magnetic, 'B', false, false},
                                 {"field.external_current", field.external_current, 'J', false, true},
                                 {"field.initial_electric", field.initial_electric, 'E', true, true},
                                 {"field.initial_magnetic", field.initial_magnetic, 'B', true, true}};
  for (const Model::Species& species : model.species)
    all.push_back({species.key() + ".acceleration", species.acceleration, 'a', false, false});
  all.erase(std::remove_if(all.begin(), all.end(), [](const GivenField& one) { return !is_set(one.components); }),
            all.end());
  return all;
}

std::vector<Drive> drives_of(const Model& model) {
  std::vector<Drive> all;
  const auto add = [&](Drive drive) {
    if (drive.function) all.push_back(std::move(drive));
  };
  for (const PlacedWall& own : walls_of(model.space)) {
    const std::vector<Axis> face = face_of(model.space.axes, own.place);
    add({own.key() + ".potential", own.wall.potential.profile, face, false});
    for (const Function& component : own.wall.laser) add({own.key() + ".laser", component, face, false, true});
    for (const Emitter& emitter : own.wall.emitters)
      add({own.key_of(emitter) + ".density", emitter.density.profile, face, true});
  }
  for (const Model::Species& species : model.species) {
    if (species.source) add({species.key() + ".source.rate", species.source->rate.profile, model.space.axes, true});
  }
  return all;
}

}  // namespace vlaskew::input
