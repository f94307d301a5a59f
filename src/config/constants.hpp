// The names that a configuration gives its expressions: those of [constants], and the box's lengths.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "config/tree.hpp"
#include "expression/expression.hpp"

namespace vlaskew::config {

/// Each is evaluated when it is first asked for, so that a length may use a constant and a constant a length.
class Constants : public NamedValues {
 public:
  /// Makes itself known to every node of the tree, which must not be evaluated once this is gone.
  explicit Constants(Node& root, bool with_lengths = true);
  Constants(const Constants&) = delete;
  Constants& operator=(const Constants&) = delete;

  std::optional<double> value_of(const std::string& name) override;
  [[nodiscard]] bool defines(const std::string& name) const override;
  void list(std::vector<std::string>& names) const override;

  /// Once all else is read: an override of a constant that nothing has used would be ignored in silence.
  void refuse_idle_overrides() const;
  /// Those of [constants], in its order.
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
