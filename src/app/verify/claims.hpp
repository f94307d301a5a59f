// The claims that `verify` checks, in groups that can run side by side.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/verify/history.hpp"
#include "vlaskew/verify.hpp"

namespace vlaskew::verification {

using Claims = std::vector<Claim>;

/// Holds if the measured value is within `percent` of the expected one.
Claim near(const std::string& claim, double expected, double percent, double measured);

/// Adds the claims that the fitted growth rate is that of linear theory, and any frequency too, to 1%.
void add_wave(const std::string& label, const History& history, double percent, Claims& claims);

/// The claims that one run, or a few runs, decide. It depends on no other group.
struct ClaimGroup {
  std::string name;
  std::function<std::vector<Claim>()> run;
};

/// All groups: first those of the paper, and then `groups_beyond_paper`.
std::vector<ClaimGroup> claim_groups();
std::vector<ClaimGroup> groups_beyond_paper();

}  // namespace vlaskew::verification
