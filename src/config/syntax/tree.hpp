// A configuration's keys and values as they were given, each with the place that it came from.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/syntax/key.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {

class Constants;

/// The place of a key that an override gave. It never appears in a message: each front end has its own word for it.
inline constexpr std::string_view override_place = "<override>";

/// Throws the error again, with the place that it came from.
[[noreturn]] void fail_at(const std::string& place, const InputError& error);

struct Node {
  enum class Kind { table, number, string, boolean, array, date };

  std::string name;   ///< in lower case with underscores, unless it names a species; never an alias
  std::string key;    ///< the dotted path of the names as they were given, for messages
  std::string place;  ///< "file:line", or `override_place`
  /// Its row in the table of keys; null if it is unknown. The entries of a list have the row of the list.
  const Key* row = nullptr;
  bool by_alias = false;  ///< whether it was given under its row's alias
  bool overridden = false;
  Kind kind = Kind::table;
  double number = 0;  ///< 0 or 1 for a boolean
  std::string text;
  /// In the order of the file. Those of a list are named 0, 1, ... A single value has children only if an override
  /// has set some of its entries.
  std::vector<Node> children;
  bool had_unit = false;           ///< whether it ended in a unit before it was normalised
  Constants* constants = nullptr;  ///< those that its expression may use

  /// Null if there is none.
  [[nodiscard]] const Node* find(std::string_view child) const;
  /// Throws an `InputError` if there is none.
  [[nodiscard]] const Node& required(std::string_view child) const;
  /// A copy of the child, or an empty table in its place.
  [[nodiscard]] Node child_or_empty(std::string_view child) const;
  /// The node of a dotted key, or else the nearest table that encloses it.
  [[nodiscard]] const Node& locate(const std::string& dotted_key) const;

  [[nodiscard]] std::string key_of(std::string_view child) const;
  [[nodiscard]] std::string_view given_name() const { return by_alias ? row->alias.name : name; }
  /// The dotted key, with the alias in place of each name for which the configuration uses one.
  [[nodiscard]] std::string as_given(const std::string& dotted_key) const;

  /// Throws an `InputError` that names place and key.
  [[noreturn]] void fail(const std::string& cause, Notice::Kind error = Notice::Kind::invalid_input,
                         std::string suggested = {}) const;
};

/// 0, 1, 2 for x, y, z, and any count for itself. Nothing if the name is not that of a list's entry.
std::optional<std::size_t> entry_index(const std::string& name);

/// Parses a file's bytes, and gives each node its row among `keys`. A text that was `stored` with a run has its
/// defaults filled in, so it may exceed the limits on size.
Node parse_tree(std::string_view bytes, const std::string& origin, const Key& keys, bool stored = false);

/// Applies each "KEY=VALUE" in turn. A table is merged into the one that it meets.
void apply_overrides(Node& root, const std::vector<std::string>& overrides);

/// Whether the later of two overrides would undo any part of the earlier, however their keys are spelled.
bool overrides_overlap(const std::string& later, const std::string& earlier, const Key& keys);

/// Refuses any unknown key, offering the one that was likely meant, and any value where a table belongs.
void refuse_unknown_keys(const Node& root);

}  // namespace vlaskew::config
