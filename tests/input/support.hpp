#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

namespace input_tests {

using Overrides = std::vector<std::string>;

/// Text added to it starts at line 9, inside [species.electrons].
inline const std::string minimal = R"([space]
length = "2*pi"
points = 32
[time]
step = 0.01
end = 1
[species.electrons]
charge = -1
)";

/// The same in 2D2V.
inline const std::string planar = R"([space]
length = ["2*pi", "4*pi"]
points = [8, 6]
[time]
step = 0.1
end = 1
[species.electrons]
modes = [9, 5]
charge = -1
)";

inline vlaskew::Configuration parse(const std::string& text, const Overrides& overrides = {}) {
  return vlaskew::parse_configuration(text, "case.toml", overrides);
}

/// The message of the `InputError` that the action throws.
template <class Action>
std::string refusal_of(const Action& action) {
  try {
    action();
  } catch (const vlaskew::InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline std::string refusal(const std::string& text, const Overrides& overrides = {}) {
  return refusal_of([&] { parse(text, overrides); });
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline std::string all_of(const std::vector<std::string>& sentences) {
  std::string result;
  for (const std::string& sentence : sentences) result += sentence + "\n";
  return result;
}

}  // namespace input_tests
