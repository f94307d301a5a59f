// Functions of position and time that the user gave: the host's threads evaluate them at a step's times, and send
// the rows.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/domain/domain.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {

class ExternalRows {
 public:
  struct Component {
    const Function* function;  ///< which must outlive this; it may be empty
    std::string key;
    double otherwise = 0;     ///< the value of an empty function
    bool is_density = false;  ///< it must not be negative then
  };

  /// `shares` are those of the step at which its stages need the rows. Given a `wall`, the rows are one line of its
  /// face points.
  ExternalRows(Device& device, const Domain& domain, std::vector<Component> components,
               const std::vector<double>& shares, std::optional<int> wall = {});

  /// Throws a `RunError` for a value that is not finite. Returns how many sets of rows are new: rows that do not
  /// depend on time are evaluated once.
  int sample(double time, double step);
  [[nodiscard]] const Rows& at_stage(int stage) const { return sets_[set_of_stage_[stage]]; }
  [[nodiscard]] const Rows& set(int index) const { return sets_[index]; }
  /// All sets, as (set, the rest).
  [[nodiscard]] Table<double> sets() const {
    return view_of<Table<double>>(all_.data(), shares_.size(), all_.size() / shares_.size());
  }

 private:
  /// A run of points, for one thread at a time.
  struct Piece {
    Index first, count;
    /// Copies of the components' expressions, each of which remembers its terms that do not depend on time. The
    /// first piece takes the originals.
    std::vector<Function> functions;
  };

  void evaluate(const Piece& piece, Index component, Index set, double time);

  Device& device_;
  Index lines_, row_length_, pitch_;
  std::vector<Component> components_;
  std::vector<double> shares_;  ///< for each set
  std::vector<int> set_of_stage_;
  bool steady_ = true;
  bool sampled_ = false;
  Vector all_;
  std::vector<Rows> sets_;
  std::vector<std::vector<double>> coordinates_;  ///< of this rank's points, by axis
  std::vector<Piece> pieces_;
  std::vector<double> values_, copy_;
};

}  // namespace vlaskew
