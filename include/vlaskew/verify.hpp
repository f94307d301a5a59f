// Reruns the paper's cases and those beyond it, and sets each claim beside its measure (docs/verification.md).
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace vlaskew {

struct Claim {
  std::string claim;
  std::string expected;
  std::string measured;
  bool holds = false;
};

/// Calls `on_claim` on the calling thread, in the order of the result, as each becomes known. Needs a `Runtime`.
std::vector<Claim> verify(const std::function<void(const Claim&)>& on_claim = {});

}  // namespace vlaskew
