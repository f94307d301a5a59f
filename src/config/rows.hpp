// The rows of the table of keys (keys.cpp), and how a table of them is read and written.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "config/syntax/values.hpp"
#include "model/model.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::config {

/// All that a configuration file holds.
struct Document : Model {
  int velocity_axes = 1;  ///< known before there is a species
  OutputSettings output = {};
  std::string initial_file = {};
  std::vector<std::pair<std::string, double>> constants = {};
  /// The species whose rate of damping by degree follows from the field, and so is found last.
  std::vector<std::string> damped_by_default = {};
};

/// All that a table [species.NAME] holds.
struct SpeciesTable : Model::Species {
  bool fixed = false;
  Request::Open open = {false, false, false, false};  ///< what it leaves to an `accuracy` request
};

/// What all readers share.
struct ReadContext {
  const Node& root;
  const std::string& origin;
  const ReadOptions& options;
  Document& document;  ///< the rows above the current one have been read into it
  Notices& warnings;
};

/// What the reader of one key is given. It is called whether the file has the key or not.
struct Given {
  const Node* node;  ///< null if the key is left out
  const Node& table;
  std::string_view name;
  const ReadContext& context;

  [[nodiscard]] const Document& document() const { return context.document; }
  /// The node, or else an empty table that has the key's name and a place for messages.
  [[nodiscard]] Node node_or_empty() const { return table.child_or_empty(name); }
};

/// What the writer of one key returns: a value in TOML, or the entries of a table that gets a header. A key with
/// neither is left out.
struct Written {
  Written(std::string value = {}) : value(std::move(value)) {}

  std::string value;
  std::vector<Written> entries;
  std::string name;
  std::string_view remark;

  /// Appends an entry as its row says: not if it is empty, or at a default that is not shown.
  void add(const Key& key, Written entry);
  /// The entries as an inline table, { a = 1, b = 2 }.
  [[nodiscard]] std::string in_braces() const;
  /// The entries as a file, for the table at this dotted path.
  [[nodiscard]] std::string as_lines(const std::string& path = {}) const;
};

/// `Owner` is the struct that holds the values of a table's keys.
template <class Owner>
using Reader = void(const Given& given, Owner& owner);
template <class Owner>
using Writer = Written(const Owner& owner, const Document& document);

/// A key's reader and writer. Either may be null. codecs.hpp makes those of plain keys.
template <class Owner>
struct Codec {
  Codec(std::function<Reader<Owner>> read, std::function<Writer<Owner>> write, Shape shape = Shape::value,
        std::vector<Key> keys = {})
      : read(std::move(read)), write(std::move(write)), shape(shape), keys(std::move(keys)) {}

  /// From the codec of an inherited member.
  template <class Base, class = std::enable_if_t<std::is_base_of_v<Base, Owner>>>
  Codec(Codec<Base> base) : Codec(std::move(base.read), std::move(base.write), base.shape, std::move(base.keys)) {}

  std::function<Reader<Owner>> read;
  std::function<Writer<Owner>> write;
  Shape shape;
  std::vector<Key> keys;  ///< those within it, if it is a table
};

/// syntax/key.hpp describes the default and the options.
template <class Owner>
struct Row : Key {
  template <class... Options>
  Row(std::string_view name, Dimension dimension, Default by_default, Codec<Owner> codec, std::string_view help,
      Options... options)
      : Key{name, dimension, by_default, help, codec.shape, std::move(codec.keys)},
        reader(std::move(codec.read)),
        writer(std::move(codec.write)) {
    (set(options), ...);
  }

  /// A table has no dimension and no default.
  template <class... Options>
  Row(std::string_view name, Codec<Owner> codec, std::string_view help, Options... options)
      : Row(name, Dimension::number, no_default, std::move(codec), help, options...) {}

  /// The value as it would be written, even if it is at its default.
  [[nodiscard]] std::string text_of(const Owner& owner, const Document& document) const {
    return writer ? writer(owner, document).value : std::string();
  }

  std::function<Reader<Owner>> reader;
  std::function<Writer<Owner>> writer;
};

template <class Owner>
using Rows = std::vector<Row<Owner>>;

/// Chooses among rows. An empty one chooses all.
using RowFilter = std::function<bool(const Key&)>;

/// Finds a key in its table. It refuses a mandatory key that is missing, and notes one that is left to a request.
Given look_up(const Key& key, const Node& table, const ReadContext& context);
/// False for a key that is left to a request, or that does not apply.
bool is_written(const Key& key, const Document& document);

template <class Owner>
void read_rows(const Rows<Owner>& rows, const Node& table, const ReadContext& context, Owner& owner,
               const RowFilter& filter = {}) {
  for (const bool first : {true, false}) {
    for (const Row<Owner>& row : rows) {
      if ((row.read == Read::first) == first && row.reader && (!filter || filter(row)))
        row.reader(look_up(row, table, context), owner);
    }
  }
}

template <class Owner>
Written write_rows(const Rows<Owner>& rows, const Owner& owner, const Document& document,
                   const RowFilter& filter = {}) {
  Written table;
  for (const Row<Owner>& row : rows) {
    if (row.writer && is_written(row, document) && (!filter || filter(row)))
      table.add(row, row.writer(owner, document));
  }
  return table;
}

/// The keys whose values differ between two owners.
template <class Owner>
std::vector<const Key*> differing_keys(const Rows<Owner>& rows, const Owner& one, const Owner& other,
                                       const Document& document) {
  std::vector<const Key*> keys;
  for (const Row<Owner>& row : rows) {
    if (row.text_of(one, document) != row.text_of(other, document)) keys.push_back(&row);
  }
  return keys;
}

// The parts of the table that are needed outside keys.cpp.
const Rows<Document>& top_level_rows();
const Rows<Solver>& solver_rows();
const Rows<SpeciesTable>& species_rows();
const Rows<Model::Field>& field_rows();

}  // namespace vlaskew::config
