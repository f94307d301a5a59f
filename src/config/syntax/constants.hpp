// The names that a configuration gives its expressions: those of [constants], and the box's lengths.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "config/syntax/tree.hpp"
#include "expression/expression.hpp"

namespace vlaskew::config {

/// Each is evaluated when it is first asked for, so that a length may use a constant and a constant a length.
class Constants : public NamedValues {
 public:
  /// Gives every node of the tree a pointer to this object, so no node may be evaluated after it is destroyed.
  explicit Constants(Node& root, bool with_lengths = true);
  Constants(const Constants&) = delete;
  Constants& operator=(const Constants&) = delete;

  std::optional<double> value_of(const std::string& name) override;
  [[nodiscard]] bool defines(const std::string& name) const override;
  void list(std::vector<std::string>& names) const override;

  /// Refuses an override of a constant that no expression has used. Call it once everything else has been read.
  void refuse_unused_overrides() const;
  /// The names and values of [constants], in the file's order.
  std::vector<std::pair<std::string, double>> values();

 private:
  struct Entry {
    std::string name;
    Node node;
    bool is_length = false;
    std::optional<double> value = {};
  };

  Entry* find(const std::string& name);
  double evaluate(Entry& wanted);

  std::vector<Entry> entries_;
};

}  // namespace vlaskew::config
