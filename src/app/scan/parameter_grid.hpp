// A scan's members, which are the combinations of the varied values, by number.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "vlaskew/scan.hpp"

namespace vlaskew::scan {

inline constexpr std::size_t max_members = 100000;

class ParameterGrid {
 public:
  /// Throws an `InputError` for variations that make no scan.
  ParameterGrid(Scan scan, std::string folder);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::string& folder() const { return folder_; }
  [[nodiscard]] const std::vector<Variation>& variations() const { return scan_.variations; }

  [[nodiscard]] std::string path(std::size_t member) const;
  [[nodiscard]] std::vector<std::string> values(std::size_t member) const;
  /// Throws an `InputError` if this combination is not valid.
  [[nodiscard]] Configuration configuration(std::size_t member) const;

 private:
  Scan scan_;
  std::string folder_;
  std::size_t size_ = 1;
};

/// What reading every member's configuration shows.
struct ScanOutline {
  /// The text of scan.txt. It differs between scans whose members differ.
  std::string identity;
  std::size_t largest_member_bytes = 0;
  std::size_t largest_small_member_bytes = 0;  ///< of those that do not fill a GPU
};

/// Whether a member is so large that sharing kernel launches with others would gain nothing.
bool fills_a_gpu(const Model& model);

/// Throws the first member's `InputError` if none is valid.
ScanOutline outline_of(const ParameterGrid& grid);

}  // namespace vlaskew::scan
