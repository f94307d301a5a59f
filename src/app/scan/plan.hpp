// The members of a scan, by number.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "vlaskew/scan.hpp"

namespace vlaskew::scan {

inline constexpr std::size_t max_members = 100000;

class Plan {
 public:
  /// Throws an `InputError` for variations that make no scan.
  Plan(Scan scan, std::string folder);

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
struct Survey {
  /// Differs between scans whose members differ.
  std::string identity;
  std::size_t largest_member_bytes = 0;
  std::size_t largest_small_member_bytes = 0;  ///< of those that do not fill a GPU
};

/// Whether sharing launches with others would gain it nothing.
bool fills_a_gpu(const Problem& problem);

/// Throws the first member's `InputError` if none is valid.
Survey survey(const Plan& plan);

}  // namespace vlaskew::scan
