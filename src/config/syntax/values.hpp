// How a node of the tree becomes a value of each type. All of these throw an `InputError` that names the node.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/syntax/tree.hpp"
#include "expression/expression.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

/// What is written in place of a function that was given as code.
inline const std::string code_marker = "<code>";

double as_number(const Node& node);
int as_count(const Node& node);
bool as_flag(const Node& node);
const std::string& as_text(const Node& node);
/// The position of the node's word among `words`.
int as_choice(const Node& node, const std::vector<std::string>& words);
/// Whether it is an empty string, which switches a setting off.
bool is_blank_text(const Node& node);
/// The function is not set for an empty string. In the configuration of an output file, `code_marker` gives a
/// function that throws when it is called.
Function as_function(const Node& node, const Variables& variables, const ReadOptions& options);
/// The value of an expression that has no variables.
std::optional<double> constant_value(const Function& function);

/// What a single value means in place of a list.
enum class Single { everywhere, along_x, refused };
using Entries = std::vector<std::optional<Node>>;
inline const std::string each_space_axis = "one for each space axis (as space.length has)";

/// The node of each axis, where there is one: from a list, a single value, or a table with the keys x, y and z.
/// `node` may be null. `reason` explains the number of entries, for a message.
Entries per_axis(const Node* node, int axes, Single single, const std::string& reason);
/// The same nodes, if no axis lacks one.
std::vector<Node> all_entries(const Node& node, const Entries& entries);
/// The entries of `space.length`, which set the number of axes.
std::vector<Node> length_entries(const Node& space);

}  // namespace vlaskew::config
