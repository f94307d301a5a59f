// The known keys and words, and how a node becomes a value of each type.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/tree.hpp"
#include "expression/expression.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

// In the order of their enumerations.
inline const std::vector<std::string> formulation_names = {"sw", "sqrt"};
inline const std::vector<std::string> integrator_names = {"midpoint", "gauss4", "gauss6", "rk3",
                                                          "split2",   "split4", "rk4"};
inline const std::vector<std::string> model_names = {"poisson", "maxwell"};
inline const std::vector<std::string> preconditioner_names = {"auto", "none", "streaming"};

/// Stands for a function that was given as code.
inline const std::string code_marker = "<code>";

inline bool is_implicit(Integrator integrator) {
  return integrator == Integrator::midpoint || integrator == Integrator::gauss4 || integrator == Integrator::gauss6;
}

/// Refuses any unknown key, offering the nearest known one, and any value where a table belongs.
void check_keys(const Node& root);

/// The child table, or an empty one in its place.
Node section(const Node& parent, const std::string& name);
const Node& required(const Node& table, const std::string& name);

double as_number(const Node& node);
int as_count(const Node& node);
bool as_flag(const Node& node);
const std::string& as_text(const Node& node);
/// The position of the node's word among `words`.
int as_choice(const Node& node, const std::vector<std::string>& words);
/// An empty string, which switches a setting off.
bool is_blank_text(const Node& node);
/// Empty for an empty string. In the configuration of an output file, `code_marker` gives a function that throws
/// when it is called.
Function as_function_or_code(const Node& node, const Variables& variables, const ReadOptions& options);
/// The value of an expression that has no variables.
std::optional<double> constant_value(const Function& function);

/// What a single value means in place of a list.
enum class Single { everywhere, along_x, refused };
using Entries = std::vector<std::optional<Node>>;
inline const std::string each_space_axis = "one for each space axis (as space.length has)";

/// 0, 1, 2 for x, y, z, and any count for itself.
std::optional<std::size_t> entry_index(const std::string& name);
/// The node of each axis, where there is one: from a list, a single value, or a table with the keys x, y and z.
/// `node` may be null. `reason` explains the number of entries.
Entries per_axis(const Node* node, int axes, Single single, const std::string& reason);
/// Refuses any that is missing.
std::vector<Node> complete(const Node& node, const Entries& entries);
/// Those of `space.length`, which set the number of axes.
std::vector<Node> length_entries(const Node& space);

/// Leaves `value` at its default if the table does not set it.
void read(const Node& table, const std::string& name, double& value);
void read(const Node& table, const std::string& name, int& value);

}  // namespace vlaskew::config
