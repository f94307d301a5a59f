// The variables that grow during a run (docs/output.md).
#pragma once

#include <string>
#include <vector>

#include "io/layout.hpp"

namespace vlaskew::output {

std::vector<Variable> variables_of(const FileLayout& layout);
/// Those of them that are sums over the box, and those that are maps.
std::vector<Variable> totals_of(const FileLayout& layout);
std::vector<Variable> maps_of(const FileLayout& layout);
/// The variables of the file's layout, without those that the release which began the file did not yet write.
std::vector<Variable> variables_in(const h5::File& file);

/// The datasets for E and for B, which are the two halves of `Snapshot::fields`.
inline constexpr const char* snapshot_fields[] = {"snapshot_electric_field", "snapshot_magnetic_field"};

/// A dataset that gains entries along its first axis, which is one of the axes of time.
struct GrowingDataset {
  std::string name, time_axis;
};

/// Every dataset that grows: the variables, the snapshots' parts, and the axes of time themselves.
std::vector<GrowingDataset> growing_datasets(const h5::File& file);

}  // namespace vlaskew::output
