// What a row of the table of keys (config/keys.cpp) says of its key, apart from how the value is read and written.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/syntax/dimensions.hpp"
#include "model/model.hpp"

namespace vlaskew::config {

/// What a key holds.
enum class Shape {
  value,          ///< a number, a word, an expression, or a list of them
  table,          ///< other keys
  table_or_flag,  ///< a table; or true, for its defaults; or false
  table_or_list,  ///< a table, or a list of tables
};

/// A row with one of these two names stands for any key of its table, such as `ions` in `[species.ions]`.
inline constexpr std::string_view any_species = "NAME";
inline constexpr std::string_view any_constant = "name";

/// What holds if a key is left out. The value itself comes from the member's initialiser, and a test compares them.
struct Default {
  /// A value in TOML. The key is written only where it differs, so adding a key changes no stored configuration.
  constexpr Default(const char* value = "", bool always_written = false, bool required = false)
      : value(value), always_written(always_written), required(required) {}

  std::string_view value;
  bool always_written;
  bool required;
};

/// A default that is written like any other value.
constexpr Default shown(const char* value) { return {value, true}; }
/// For a key that is off unless it is given, or whose reader works out the default from other keys.
inline constexpr Default no_default;
inline constexpr Default mandatory = {"", false, true};

// The options that may end a row, in any order.

/// A second name for the key. It is read under both, and written under the first.
struct Alias {
  std::string_view name;
};

/// What other codes and papers call the key, separated by spaces. These names only lead to a spelling hint.
struct Hints {
  std::string_view names;
};

/// A key of the same table that sets the same thing. An override of either replaces the other in the file.
struct InsteadOf {
  std::string_view name;
};

/// Where a message lists a table's keys, this one follows the named key, and not the row above it.
struct ListedAfter {
  std::string_view name;
};

/// An `accuracy` request chooses the value if the key is left out, and records that in this flag.
struct ChosenBy {
  bool Request::*flag = nullptr;
};

/// The key is written only if this holds.
struct WrittenIf {
  bool (*condition)(const Model&) = nullptr;
};

/// A comment that is written after the value, or after a table's header.
struct Remark {
  std::string_view text;
};

/// The rows of a table are read in their order, except for these.
enum class Read {
  in_order,
  first,
  once_valid,  ///< after the model has been validated; for a table at the top level
};

/// The part of the initial state that the key describes. A state from `initial.file` replaces all three.
enum class Describes {
  nothing,
  maxwellian,  ///< a `distribution` replaces it too
  state,
  basis,
};

/// What a species' key means with `fixed = true`.
enum class IfFixed {
  refused,  ///< unless it is at its default
  ignored,  ///< with a warning, so that `fixed` can be switched on and off
  counts,
  counts_as_source,  ///< a charge or a mass: it counts if the field model has that source, and is else ignored
};

/// Why a fixed species refuses the key. It follows "cannot be used with fixed = true, which".
struct NotIfFixed {
  std::string_view cause = "never changes";
};

/// The sign by which a bare number, which is normalised, betrays that it was meant in SI (config/bare_numbers.cpp).
/// The first three are errors and the others warnings. They are reported in this order.
enum class SiIf {
  never,
  particle_mass,
  particle_charge,
  huge_density,
  tiny_length,
  tiny_time,
  light_speed,
  huge_spread,
  huge_drift,
  huge_temperature,
  huge_rate,
};

struct Key {
  std::string_view name;
  Dimension dimension = Dimension::number;
  Default by_default = no_default;
  std::string_view help = {};
  Shape shape = Shape::value;
  std::vector<Key> keys = {};  ///< those of a table

  Alias alias = {};
  Hints hints = {};
  InsteadOf instead_of = {};
  ListedAfter listed_after = {};
  ChosenBy chosen_by = {};
  WrittenIf written_if = {};
  Remark remark = {};
  Read read = Read::in_order;
  Describes describes = Describes::nothing;
  IfFixed if_fixed = IfFixed::refused;
  NotIfFixed not_if_fixed = {};
  SiIf si_if = SiIf::never;

  void set(Alias option) { alias = option; }
  void set(Hints option) { hints = option; }
  void set(InsteadOf option) { instead_of = option; }
  void set(ListedAfter option) { listed_after = option; }
  void set(ChosenBy option) { chosen_by = option; }
  void set(WrittenIf option) { written_if = option; }
  void set(Remark option) { remark = option; }
  void set(Read option) { read = option; }
  void set(Describes option) { describes = option; }
  void set(IfFixed option) { if_fixed = option; }
  void set(NotIfFixed option) { not_if_fixed = option; }
  void set(SiIf option) { si_if = option; }

  /// The key of this table that a name or an alias stands for; null if there is none.
  [[nodiscard]] const Key* find(std::string_view child) const;
  /// Whether this table's keys are the names of species, which keep their spelling.
  [[nodiscard]] bool is_by_species() const { return !keys.empty() && keys[0].name == any_species; }
  /// The names and aliases of this table's keys, as messages list them.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Whether it has an effect on a fixed species.
  [[nodiscard]] bool counts_if_fixed(const Model& model) const;
};

/// A key with its dotted path, such as "species.NAME.noise.seed".
struct KeyPath {
  std::string path;
  const Key* key;
};

/// All keys in a table and in the tables within it, each table before its own keys.
std::vector<KeyPath> keys_below(const Key& table);

}  // namespace vlaskew::config
