// The known keys and words, and how a node becomes a value of each type.
#pragma once

#include <string>
#include <vector>

#include "config/tree.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

// In the order of their enumerations.
inline const std::vector<std::string> formulation_names = {"sw", "sqrt"};
inline const std::vector<std::string> integrator_names = {"midpoint", "gauss4", "gauss6",
                                                          "rk3",      "split2", "split4"};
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
/// Empty for an empty string.
Function as_function(const Node& node, const std::string& second_variable);
/// In the configuration of an output file, `code_marker` gives a function that throws when it is called.
Function as_function_or_code(const Node& node, const std::string& second_variable, const ReadOptions& options);

/// Leaves `value` at its default if the table does not set it.
void read(const Node& table, const std::string& name, double& value);
void read(const Node& table, const std::string& name, int& value);

}  // namespace vlaskew::config
