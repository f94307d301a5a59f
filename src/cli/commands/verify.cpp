#include "vlaskew/verify.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"

namespace vlaskew::cli {
namespace {

// Rows appear as they become known, so the widths cannot follow their contents.
void print_row(const std::string& verdict, const Claim& claim) {
  fmt::print("{:4}  {:62}  {:22}  {}\n", verdict, claim.claim, claim.expected, claim.measured);
  std::fflush(stdout);
}

}  // namespace

Exit verify_command(const Arguments& /*arguments*/) {
  print_row("", {"Claim", "Expected", "Measured"});
  const auto claims = verify([](const Claim& claim) { print_row(claim.holds ? "ok" : "FAIL", claim); });
  const auto holds = [](const Claim& claim) { return claim.holds; };
  fmt::print("\n{} of {} claims hold.\n", std::count_if(claims.begin(), claims.end(), holds), claims.size());
  return std::all_of(claims.begin(), claims.end(), holds) ? Exit::done : Exit::failed;
}

}  // namespace vlaskew::cli
