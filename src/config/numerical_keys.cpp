// The irregular keys of `accuracy`, [space], [velocity], [time] and [solver].
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "config/syntax/constants.hpp"
#include "model/validate.hpp"
#include "support/text.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {

// A file that gives neither the points nor the step makes a request too, at the default accuracy.
Codec<Document> accuracy_codec() {
  const auto read = [](const Given& given, Document& document) {
    const Node space = given.table.child_or_empty("space"), time = given.table.child_or_empty("time");
    const bool has_points = space.find("points") != nullptr, has_step = time.find("step") != nullptr;
    if (given.node && !is_blank_text(*given.node)) {
      document.request.emplace().accuracy = as_number(*given.node);
    } else if (!has_points && !has_step) {
      document.request.emplace();
    } else if (!has_points || !has_step) {
      (has_step ? space.child_or_empty("points") : time.child_or_empty("step"))
          .fail("is required but missing; give it, or set accuracy = 1e-2 at the top to have it chosen",
                Notice::Kind::missing_key);
    }
  };
  const auto write = [](const Document& document, const Document&) {
    return document.request ? toml_value(document.request->accuracy) : "";
  };
  return {read, write};
}

// A list of names, or one name. They are checked once the model is valid.
Codec<Document> accuracy_of_codec() {
  const auto read = [](const Given& given, Document& document) {
    if (!given.node || is_blank_text(*given.node)) return;
    const bool is_list = given.node->kind == Node::Kind::array;
    for (const Node& name : is_list ? given.node->children : std::vector{*given.node})
      document.accuracy_of.push_back(as_text(name));
  };
  const auto write = [](const Document& document, const Document&) -> std::string {
    std::vector<std::string> names = document.accuracy_of;
    for (std::string& name : names) name = toml_value(name);
    return names.empty() ? "" : "[" + joined(names) + "]";
  };
  return {read, write};
}

// The lengths set the number of axes. Each axis gets a valid number of points, in case a request is to choose it.
Codec<Model::Space> length_codec() {
  const auto read = [](const Given& given, Model::Space& space) {
    for (const Node& length : length_entries(given.table))
      space.axes.push_back({as_number(length), limits::min_points});
  };
  const auto write = [](const Model::Space& space, const Document&) {
    return toml_list(space.axes.size(), [&](auto a) { return toml_value(space.axes[a].length); });
  };
  return {read, write};
}

Codec<Model::Space> points_codec() {
  const auto read = [](const Given& given, Model::Space& space) {
    if (!given.node) return;
    const std::vector<Node> counts =
        all_entries(*given.node, per_axis(given.node, space.dimensions(), Single::everywhere, each_space_axis));
    for (std::size_t a = 0; a < counts.size(); ++a) space.axes[a].points = as_count(counts[a]);
  };
  const auto write = [](const Model::Space& space, const Document&) {
    return toml_list(space.axes.size(), [&](auto a) { return toml_value(space.axes[a].points); });
  };
  return {read, write};
}

// A count, which may be an expression, or one of two words.
Codec<Model::Space> order_codec() {
  const auto read = [](const Given& given, Model::Space& space) {
    if (!given.node) return;
    const Node& node = *given.node;
    const std::string word = lower_case(trimmed(node.text));
    const bool is_word = !word.empty() && word[0] >= 'a' && word[0] <= 'z' && !node.constants->defines(word);
    if (is_word && lower_case(trimmed(as_text(node))) == "fourier") {
      space.order = fourier_order;
    } else if (word == "spectral") {
      space.order = spectral_order;
    } else {
      space.order = is_word ? 0 : as_count(node);
      if (space.order > 0) return;
      node.fail(fmt::format(R"(must be 2, 4, 6, 8 or "spectral" or "fourier", not {})",
                            is_word ? printable(word) : std::to_string(space.order)));
    }
  };
  const auto write = [](const Model::Space& space, const Document&) -> std::string {
    if (space.order == fourier_order) return R"("fourier")";
    if (space.order == spectral_order) return R"("spectral")";
    return toml_value(space.order);
  };
  return {read, write};
}

Codec<Model::Space> origin_codec() {
  const auto read = [](const Given& given, Model::Space& space) {
    const Entries entries = per_axis(given.node, space.dimensions(), Single::everywhere, each_space_axis);
    for (std::size_t a = 0; a < entries.size(); ++a) {
      if (entries[a]) space.axes[a].origin = as_number(*entries[a]);
    }
  };
  const auto write = [](const Model::Space& space, const Document&) -> std::string {
    if (std::all_of(space.axes.begin(), space.axes.end(), [](const Axis& axis) { return axis.origin == 0; }))
      return {};
    return toml_list(space.axes.size(), [&](auto a) { return toml_value(space.axes[a].origin); });
  };
  return {read, write};
}

// An entry that was left out is not written either, so that it still follows the walls.
Codec<Model::Space> filter_codec() {
  const auto read = [](const Given& given, Model::Space& space) {
    const Entries entries = per_axis(given.node, space.dimensions(), Single::everywhere, each_space_axis);
    for (std::size_t a = 0; a < entries.size(); ++a) {
      if (entries[a]) space.filter.at(a) = as_number(*entries[a]);
    }
  };
  const auto write = [](const Model::Space& space, const Document&) {
    return write_given_entries({space.filter.begin(), space.filter.begin() + std::min(space.dimensions(), 3)});
  };
  return {read, write};
}

Codec<Document> velocity_dimensions_codec() {
  const auto read = [](const Given& given, Document& document) {
    const int space_axes = document.space.dimensions();
    document.velocity_axes = given.node ? as_count(*given.node) : space_axes;
    if (document.velocity_axes < space_axes || document.velocity_axes > 3)
      given.node_or_empty().fail(velocity_axes_cause(space_axes, document.velocity_axes));
  };
  const auto write = [](const Document& document, const Document&) {
    return document.velocity_axes > 1 ? toml_value(document.velocity_axes) : "";
  };
  return {read, write};
}

// A step that is left to a request gets a value that passes validation.
Codec<Time> step_codec() {
  const auto read = [](const Given& given, Time& time) {
    if (given.node) {
      time.step = as_number(*given.node);
    } else {
      const double end = as_number(given.table.required("end"));
      time.step = end != 0 && std::isfinite(end) ? end / 1000 : 1;
    }
  };
  return {read, plain(&Time::step).write};
}

void refuse_unused_solver(const Given& given, Document& document) {
  if (document.integrator().is_implicit() || !given.node) return;
  for (const Key* key : differing_keys(solver_rows(), document.solver, Solver(), document)) {
    given.node->required(key->name).fail(
        fmt::format("has no effect with time.integrator = \"{}\", which solves no equations; remove it",
                    document.integrator().name));
  }
}

}  // namespace vlaskew::config
