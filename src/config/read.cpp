#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <memory>
#include <system_error>

#include "config/constants.hpp"
#include "config/schema.hpp"
#include "config/sections.hpp"
#include "model/validate.hpp"
#include "settings/open_settings.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

using namespace config;

int read_order(const Node& node) {
  const std::string word = lower_case(trimmed(node.text));
  const bool is_word = !word.empty() && word[0] >= 'a' && word[0] <= 'z' && !node.constants->defines(word);
  if (is_word && lower_case(trimmed(as_text(node))) == "fourier") return fourier_order;
  if (word == "spectral") return spectral_order;
  const int order = is_word ? 0 : as_count(node);
  if (order > 0) return order;
  node.fail(fmt::format(R"(must be 2, 4, 6, 8 or "spectral" or "fourier", not {})",
                        is_word ? printable(word) : std::to_string(order)));
}

Space read_space(const Node& table) {
  const std::vector<Node> lengths = length_entries(table);
  std::vector<Axis> axes(lengths.size());
  for (std::size_t a = 0; a < axes.size(); ++a) axes[a] = {as_number(lengths[a]), limits::min_points};
  if (const Node* counts = table.find("points")) {
    const std::vector<Node> points =
        complete(*counts, per_axis(counts, static_cast<int>(axes.size()), Single::everywhere, each_space_axis));
    for (std::size_t a = 0; a < axes.size(); ++a) axes[a].points = as_count(points[a]);
  }
  Space space;
  set_axes(space, axes);
  if (const Node* order = table.find("order")) space.order = read_order(*order);
  return space;
}

Dimensions read_dimensions(const Node& velocity, int space_axes) {
  Dimensions dimensions{space_axes, space_axes};
  read(velocity, "dimensions", dimensions.velocity);
  if (dimensions.velocity < space_axes || dimensions.velocity > 3) {
    required(velocity, "dimensions").fail(velocity_axes_cause(space_axes, dimensions.velocity));
  }
  return dimensions;
}

Time read_time(const Node& table) {
  Time time;
  const Node* step = table.find("step");
  if (step) time.step = as_number(*step);
  time.end = as_number(required(table, "end"));
  if (!step) time.step = time.end != 0 && std::isfinite(time.end) ? time.end / 1000 : 1;
  if (const Node* node = table.find("integrator")) {
    time.integrator = static_cast<Integrator>(as_choice(*node, integrator_names));
  }
  return time;
}

Solver read_solver(const Node& table, Integrator integrator) {
  Solver solver;
  read(table, "tolerance", solver.tolerance);
  read(table, "restart", solver.restart);
  read(table, "history", solver.history);
  if (const Node* node = table.find("preconditioner")) {
    solver.preconditioner = static_cast<Preconditioner>(as_choice(*node, preconditioner_names));
  }
  if (!is_implicit(integrator)) {
    const std::string cause = fmt::format(
        "has no effect with time.integrator = \"{}\", which solves no equations; "
        "remove it",
        integrator_names[static_cast<int>(integrator)]);
    if (solver.tolerance != Solver().tolerance) required(table, "tolerance").fail(cause);
    if (solver.preconditioner != Solver().preconditioner) required(table, "preconditioner").fail(cause);
    if (solver.restart != Solver().restart) required(table, "restart").fail(cause);
    if (solver.history != Solver().history) required(table, "history").fail(cause);
  }
  return solver;
}

}  // namespace

Problem config::read_problem(const Node& root, const std::optional<Units>& units, const ReadOptions& options) {
  Problem problem;
  problem.units = units;
  // So that the constants in them count as used.
  for (const Node& node : section(root, "units").children) as_number(node);
  if (const Node* node = root.find("formulation")) {
    problem.formulation = static_cast<Formulation>(as_choice(*node, formulation_names));
  }
  problem.request = read_request(root);
  problem.space = read_space(section(root, "space"));
  problem.time = read_time(section(root, "time"));
  problem.solver = read_solver(section(root, "solver"), problem.time.integrator);
  read_species(root, read_dimensions(section(root, "velocity"), space_dimensions(problem)), options, problem);
  read_field(section(root, "field"), options, problem);
  const Node conservation = section(root, "conservation");
  if (const Node* node = conservation.find("exact")) problem.exact_conservation = as_flag(*node);
  if (problem.request) input::choose_methods(problem);
  return problem;
}

Configuration parse_configuration(std::string_view text, const std::string& origin,
                                  const std::vector<std::string>& overrides, const ReadOptions& options) {
  Node root = parse_tree(text, origin, options.start_time.has_value());
  apply_overrides(root, overrides);
  if (root.children.empty()) {
    throw InputError(Notice{Notice::Kind::configuration_empty, {}, origin + ": the configuration is empty"});
  }
  check_keys(root);
  const std::optional<Units> units = normalise_quantities(root);
  Constants constants(root);

  Configuration result;
  result.problem = read_problem(root, units, options);
  if (!options.start_time) refuse_numbers_in_si(root, result.problem);
  read_initial(root, origin, options, result);
  try {
    if (options.start_time) {
      validate_settings(result.problem);
    } else {
      validate(result.problem);
    }
    // Linear theory finds the wave on this grid.
    if (result.problem.request && result.problem.request->points && !result.problem.initial) {
      input::choose_points(result.problem, input::spatial_content(result.problem));
      input::choose_methods(result.problem);
    }
  } catch (const InputError& error) {
    fail_at(root.locate(error.key()).place, error);
  }
  read_output(root, result);
  if (!options.start_time) constants.refuse_idle_overrides();
  result.constants = constants.values();
  if (!options.start_time) warn_of_numbers_in_si(root, result.problem, result.warnings);
  add_warnings(root, result);
  return result;
}

Configuration read_configuration(const std::string& path, const std::vector<std::string>& overrides,
                                 const ReadOptions& options) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  // One byte past the limit is enough to refuse a file of any size, or a pipe that never ends.
  std::string bytes(limits::file_bytes + 1, '\0');
  if (file) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (!file || std::ferror(file.get()) != 0) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("{}: cannot read the configuration: {}", printable(path), cause));
  }
  return parse_configuration(bytes, path, overrides, options);
}

}  // namespace vlaskew
