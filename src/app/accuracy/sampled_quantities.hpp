// The totals and maps by which runs are compared, besides the field energy of each step.
#pragma once

#include <cstdint>
#include <vector>

#include "io/quantities.hpp"
#include "ranks/partition.hpp"

namespace vlaskew::accuracy {

/// Whether it is the field's energy, or that of one of its components.
bool is_energy_of_field(const output::Quantity& quantity);

class SampledQuantities {
 public:
  explicit SampledQuantities(const Model& model);

  /// Whether they are measured after so many steps. The stride is a power of two, so that a run with twice the
  /// time step has the same times.
  [[nodiscard]] bool are_due(std::int64_t steps) const { return steps % stride_ == 0; }
  [[nodiscard]] bool has_maps() const { return all.back().variable.is_map; }
  /// Appends each quantity's values to its series.
  void append(Diagnostics row, const Partition& partition, std::vector<std::vector<double>>& series) const;

  /// Each entry of each total, and then the maps that `accuracy_of` names.
  std::vector<output::Quantity> all;
  /// The indices of those that must meet the request. The field energy is never among them.
  std::vector<std::size_t> required;
  bool requires_field_energy;

 private:
  std::int64_t stride_ = 1;
};

}  // namespace vlaskew::accuracy
