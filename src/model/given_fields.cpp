#include "model/given_fields.hpp"

#include <algorithm>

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

}  // namespace vlaskew::input
