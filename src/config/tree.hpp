// A configuration's keys and values before they mean anything, each with the place that it came from.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vlaskew::config {

struct Node {
  enum class Kind { table, number, string, boolean, array, date };

  std::string name;   ///< in lower case with underscores, unless it names a species
  std::string key;    ///< the dotted path of names
  std::string place;  ///< "file:line", or "--set"
  bool overridden = false;
  Kind kind = Kind::table;
  double number = 0;  ///< 0 or 1 for a boolean
  std::string text;
  std::vector<Node> children;  ///< in the order of the file

  /// Null if there is none.
  [[nodiscard]] const Node* find(std::string_view child) const;
  [[nodiscard]] std::string key_of(const std::string& child) const;
  /// The node of a dotted key, or else the nearest table that encloses it.
  [[nodiscard]] const Node& locate(const std::string& dotted_key) const;
  /// Throws an `InputError` that names place and key.
  [[noreturn]] void fail(const std::string& cause) const;
};

/// From a file's bytes.
Node parse_tree(std::string_view bytes, const std::string& origin);

/// Applies each "KEY=VALUE" in turn. A table is merged into the one that it meets.
void apply_overrides(Node& root, const std::vector<std::string>& overrides);

/// Whether the later of two overrides would undo any part of the earlier, however their keys are spelled.
bool undoes(const std::string& later, const std::string& earlier);

}  // namespace vlaskew::config
