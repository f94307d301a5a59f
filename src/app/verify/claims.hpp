#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/verify/history.hpp"
#include "vlaskew/verify.hpp"

namespace vlaskew::verification {

using Claims = std::vector<Claim>;

Claim near(const std::string& claim, double expected, double percent, double measured);

/// The fitted growth rate against theory's, and the frequency to 1% if there is one.
void add_wave(const std::string& label, const History& history, double percent, Claims& claims);

/// Runs that do not depend on any others, and the claims that they settle.
struct Trial {
  std::string name;
  std::function<std::vector<Claim>()> run;
};

/// The paper's, and then the next.
std::vector<Trial> trials();
std::vector<Trial> trials_in_more_dimensions();

}  // namespace vlaskew::verification
