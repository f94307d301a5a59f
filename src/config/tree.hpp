// A configuration's keys and values before they mean anything, each with the place that it came from.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vlaskew/errors.hpp"

namespace vlaskew::config {

class Constants;

/// The place of a key that an override gave. It never appears in a message: each front end has its own word for it.
inline constexpr std::string_view override_place = "<override>";

/// Throws the error again, with the place that it came from.
[[noreturn]] void fail_at(const std::string& place, const InputError& error);

struct Node {
  enum class Kind { table, number, string, boolean, array, date };

  std::string name;   ///< in lower case with underscores, unless it names a species
  std::string key;    ///< the dotted path of names
  std::string place;  ///< "file:line", or `override_place`
  bool overridden = false;
  Kind kind = Kind::table;
  double number = 0;  ///< 0 or 1 for a boolean
  std::string text;
  /// In the order of the file. Those of a list are named 0, 1, ... A single value has any that `--set` gave it.
  std::vector<Node> children;
  bool had_unit = false;           ///< before it was normalised
  Constants* constants = nullptr;  ///< for its expression

  /// Null if there is none.
  [[nodiscard]] const Node* find(std::string_view child) const;
  [[nodiscard]] std::string key_of(const std::string& child) const;
  /// The node of a dotted key, or else the nearest table that encloses it.
  [[nodiscard]] const Node& locate(const std::string& dotted_key) const;
  /// Throws an `InputError` that names place and key.
  [[noreturn]] void fail(const std::string& cause) const;
};

/// From a file's bytes. What was `stored` with a run has its defaults filled in, so it may pass the limits on size.
Node parse_tree(std::string_view bytes, const std::string& origin, bool stored = false);

/// Applies each "KEY=VALUE" in turn. A table is merged into the one that it meets.
void apply_overrides(Node& root, const std::vector<std::string>& overrides);

/// Whether the later of two overrides would undo any part of the earlier, however their keys are spelled.
bool undoes(const std::string& later, const std::string& earlier);

}  // namespace vlaskew::config
