#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "config/text.hpp"
#include "problem/validate.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

using namespace config;

Space read_space(const Node& table) {
  Space space;
  space.length = as_number(required(table, "length"));
  space.points = as_count(required(table, "points"));
  if (const Node* order = table.find("order")) {
    const std::string word = lower_case(trimmed(order->text));
    if (word == "fourier") {
      space.order = fourier_order;
      return space;
    }
    const bool is_word = !word.empty() && word[0] >= 'a' && word[0] <= 'z';
    space.order = is_word ? fourier_order : as_count(*order);
    if (space.order == fourier_order) {
      order->fail(fmt::format("must be 2, 4, 6, 8 or \"fourier\", not {}", is_word ? printable(word) : "0"));
    }
  }
  return space;
}

Time read_time(const Node& table) {
  Time time;
  time.step = as_number(required(table, "step"));
  time.end = as_number(required(table, "end"));
  if (const Node* node = table.find("integrator")) {
    time.integrator = static_cast<Integrator>(as_choice(*node, integrator_names));
  }
  return time;
}

Solver read_solver(const Node& table, Integrator integrator) {
  Solver solver;
  read(table, "tolerance", solver.tolerance);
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
  }
  return solver;
}

Function read_external_field(const Node& table, const std::vector<Species>& species, const ReadOptions& options) {
  const Node* node = table.find("external");
  if (!node) return {};
  Function field = as_function_or_code(*node, "t", options);
  const auto is_neutral = [](const Species& one) { return one.charge == 0; };
  if (field && !species.empty() && std::all_of(species.begin(), species.end(), is_neutral)) {
    node->fail("has no effect, because no species has a charge");
  }
  return field;
}

Problem read_problem(const Node& root, const ReadOptions& options) {
  Problem problem;
  if (const Node* node = root.find("formulation")) {
    problem.formulation = static_cast<Formulation>(as_choice(*node, formulation_names));
  }
  problem.space = read_space(section(root, "space"));
  problem.time = read_time(section(root, "time"));
  problem.solver = read_solver(section(root, "solver"), problem.time.integrator);
  problem.species = read_species(root, options);
  problem.external_field = read_external_field(section(root, "field"), problem.species, options);
  const Node conservation = section(root, "conservation");
  if (const Node* node = conservation.find("exact")) problem.exact_conservation = as_flag(*node);
  return problem;
}

}  // namespace

Configuration parse_configuration(std::string_view text, const std::string& origin,
                                  const std::vector<std::string>& overrides, const ReadOptions& options) {
  Node root = parse_tree(text, origin);
  apply_overrides(root, overrides);
  if (root.children.empty()) {
    throw InputError(origin +
                     ": the configuration is empty; `vlaskew example linear_landau` prints one to start from");
  }
  check_keys(root);

  Configuration result;
  result.problem = read_problem(root, options);
  read_initial(root, origin, options, result);
  try {
    if (options.start_time) {
      validate_settings(result.problem);
    } else {
      validate(result.problem);
    }
  } catch (const InputError& error) {
    throw InputError(root.locate(error.key()).place, error);
  }
  read_output(root, result);
  add_warnings(result);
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
