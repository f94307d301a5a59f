// The readers and writers of plain keys and tables. Each function here takes the member that holds the value.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "config/rows.hpp"

namespace vlaskew::config {

/// A number gets the fewest digits that read back as the same double.
std::string toml_value(double value);
std::string toml_value(int value);
std::string toml_value(bool value);
std::string toml_value(const std::string& text);
/// The function's expression, or the number if the function is not set.
std::string toml_value(const Function& function, double number);
/// A list of `entry(i)`; or its only entry, without brackets.
std::string toml_list(std::size_t count, const std::function<std::string(std::size_t)>& entry);

inline void read_value(const Node& node, double& value) { value = as_number(node); }
inline void read_value(const Node& node, int& value) { value = as_count(node); }
inline void read_value(const Node& node, bool& value) { value = as_flag(node); }

/// Sets the profile if the node depends on position, and otherwise the number.
void read_profile(const Node& node, const ReadContext& context, double& number, Function& profile);

enum class Of { position, position_and_time };

void read_varying(const Node& node, const ReadContext& context, Of variables, Varying& value);

/// The node of each velocity axis, as `per_axis` gives them.
Entries per_velocity_axis(const Given& given, Single single);

/// Three components. Unless `single` refuses that, a lone value or a list of one is the component along x.
VectorFunction read_vector(const Given& given, Of variables, Single single);
Written write_vector(const VectorFunction& vector, Single single);

/// A list, or a table of those axes that have a value; empty if none has.
std::string write_given_entries(const std::vector<std::optional<double>>& values);

void read_space_counts(const Given& given, Single single, std::array<int, 3>& counts);

/// Whether a key of the shape `table_or_flag` is given as a table, or as true.
bool is_switched_on(const Node* node);

// Values.

/// A number, a whole number, or true or false, according to the member's type.
template <class Owner, class Value>
Codec<Owner> plain(Value Owner::*member) {
  return {[=](const Given& given, Owner& owner) {
            if (given.node) read_value(*given.node, owner.*member);
          },
          [=](const Owner& owner, const Document&) { return toml_value(owner.*member); }};
}

/// One of several words, which are in the order of the enumeration.
template <class Owner, class Enumeration>
Codec<Owner> choice(Enumeration Owner::*member, const std::vector<std::string>& words) {
  return {[=](const Given& given, Owner& owner) {
            if (given.node) owner.*member = static_cast<Enumeration>(as_choice(*given.node, words));
          },
          [=](const Owner& owner, const Document&) {
            return toml_value(words.at(static_cast<std::size_t>(owner.*member)));
          }};
}

/// The words for `choice` from a table of traits.
template <class Table>
std::vector<std::string> names_of(const Table& table) {
  std::vector<std::string> names;
  names.reserve(table.size());
  for (const auto& traits : table) names.emplace_back(traits.name);
  return names;
}

/// A vector of expressions.
template <class Owner>
Codec<Owner> vector_of(VectorFunction Owner::*member, Of variables, Single single = Single::refused) {
  return {[=](const Given& given, Owner& owner) { owner.*member = read_vector(given, variables, single); },
          [=](const Owner& owner, const Document&) { return write_vector(owner.*member, single); }};
}

/// A number, or an expression of position and time.
template <class Owner>
Codec<Owner> varying(Varying Owner::*member) {
  return {[=](const Given& given, Owner& owner) {
            if (given.node) read_varying(*given.node, given.context, Of::position_and_time, owner.*member);
          },
          [=](const Owner& owner, const Document&) {
            return toml_value((owner.*member).profile, (owner.*member).value);
          }};
}

/// A number or a profile for each velocity axis, of a Maxwellian that enters.
template <class Owner>
Codec<Owner> per_velocity_axis(Injection Owner::*maxwellian, std::array<Varying, 3> Injection::*member,
                               Single single) {
  return {[=](const Given& given, Owner& owner) {
            const Entries entries = per_velocity_axis(given, single);
            for (std::size_t a = 0; a < entries.size(); ++a) {
              if (entries[a])
                read_varying(*entries[a], given.context, Of::position, (owner.*maxwellian.*member).at(a));
            }
          },
          [=](const Owner& owner, const Document& document) {
            const std::array<Varying, 3>& values = owner.*maxwellian.*member;
            return toml_list(document.velocity_axes,
                             [&](auto a) { return toml_value(values.at(a).profile, values.at(a).value); });
          }};
}

/// A whole number for each space axis.
template <class Owner>
Codec<Owner> space_counts(std::array<int, 3> Owner::*member, Single single) {
  return {[=](const Given& given, Owner& owner) { read_space_counts(given, single, owner.*member); },
          [=](const Owner& owner, const Document& document) {
            return toml_list(document.space.axes.size(), [&](auto a) { return toml_value((owner.*member).at(a)); });
          }};
}

// Tables. They keep a reference to their rows, which must be static.

template <class Owner>
std::vector<Key> keys_of(const Rows<Owner>& rows) {
  return {rows.begin(), rows.end()};
}

/// A table with a header, such as [time].
template <class Owner, class Part>
Codec<Owner> section(Part Owner::*member, const Rows<Part>& rows) {
  return {[member, &rows](const Given& given, Owner& owner) {
            read_rows(rows, given.node_or_empty(), given.context, owner.*member);
          },
          [member, &rows](const Owner& owner, const Document& document) {
            return write_rows(rows, owner.*member, document);
          },
          Shape::table, keys_of(rows)};
}

/// The same for a table that is off unless it is given.
template <class Owner, class Part>
Codec<Owner> section(std::optional<Part> Owner::*member, const Rows<Part>& rows) {
  return {[member, &rows](const Given& given, Owner& owner) {
            std::optional<Part>& part = owner.*member;
            if (given.node) read_rows(rows, *given.node, given.context, part ? *part : part.emplace());
          },
          [member, &rows](const Owner& owner, const Document& document) {
            return owner.*member ? write_rows(rows, *(owner.*member), document) : Written();
          },
          Shape::table, keys_of(rows)};
}

/// The same for a table that has no struct of its own, so that its keys are members of the enclosing one.
template <class Owner>
Codec<Owner> section(const Rows<Owner>& rows) {
  return {
      [&rows](const Given& given, Owner& owner) { read_rows(rows, given.node_or_empty(), given.context, owner); },
      [&rows](const Owner& owner, const Document& document) { return write_rows(rows, owner, document); },
      Shape::table, keys_of(rows)};
}

/// An inline table, which may also be true or false. It is off too if its member `strength` is 0, so that a scan
/// of that member may start there.
template <class Owner, class Part>
Codec<Owner> switched(std::optional<Part> Owner::*member, const Rows<Part>& rows,
                      double Part::*strength = nullptr) {
  return {[member, &rows, strength](const Given& given, Owner& owner) {
            if (!is_switched_on(given.node)) return;
            Part part;
            read_rows(rows, *given.node, given.context, part);
            if (strength == nullptr || part.*strength != 0) owner.*member = part;
          },
          [member, &rows](const Owner& owner, const Document& document) {
            return owner.*member ? write_rows(rows, *(owner.*member), document).in_braces() : "";
          },
          Shape::table_or_flag, keys_of(rows)};
}

/// An inline table, or a list of them. An empty list leaves the member at its default.
template <class Owner, class Part>
Codec<Owner> one_or_more(std::vector<Part> Owner::*member, const Rows<Part>& rows) {
  return {[member, &rows](const Given& given, Owner& owner) {
            const Node node = given.node_or_empty();
            std::vector<Part> parts;
            for (const Node& table : node.kind == Node::Kind::array ? node.children : std::vector{node})
              read_rows(rows, table, given.context, parts.emplace_back());
            if (!parts.empty()) owner.*member = parts;
          },
          [member, &rows](const Owner& owner, const Document& document) {
            const std::vector<Part>& parts = owner.*member;
            return toml_list(parts.size(),
                             [&](auto i) { return write_rows(rows, parts[i], document).in_braces(); });
          },
          Shape::table_or_list, keys_of(rows)};
}

/// Runs `check` after the codec's reader, for a rule that involves more than the one key.
template <class Owner, class Base>
Codec<Owner> checked(Codec<Base> base, Reader<Owner>* check) {
  Codec<Owner> codec = std::move(base);
  codec.read = [read = std::move(codec.read), check](const Given& given, Owner& owner) {
    read(given, owner);
    check(given, owner);
  };
  return codec;
}

}  // namespace vlaskew::config
