// `accuracy`, and the settings that it leaves open.
#include <fmt/core.h>

#include <cmath>

#include "config/schema.hpp"
#include "config/sections.hpp"

namespace vlaskew::config {

std::optional<Request> read_request(const Node& root) {
  const Node space = section(root, "space"), time = section(root, "time");
  Request request;
  request.integrator = !time.find("integrator");
  request.step = !time.find("step");
  request.points = !space.find("points");
  request.order = !space.find("order");
  const Node* node = root.find("accuracy");
  if (node && !is_blank_text(*node)) {
    request.accuracy = as_number(*node);
  } else if (!request.step || !request.points) {
    required(space, "length");
    if (request.step || request.points) {
      (request.points ? section(space, "points") : section(time, "step"))
          .fail("is required but missing; give it, or set accuracy = 1e-2 at the top to have it chosen");
    }
    return std::nullopt;
  }
  const Node initial = section(root, "initial");
  if (const Node* file = initial.find("file"); file && !is_blank_text(*file)) {
    file->fail(
        "fixes the points and the modes, so accuracy cannot choose them; give space.points and time.step, and no "
        "accuracy");
  }
  for (const Node& table : section(root, "species").children) {
    if (!is_fixed(table)) request.species.push_back({!table.find("modes"), !table.find("collisions")});
  }
  return request;
}

}  // namespace vlaskew::config
