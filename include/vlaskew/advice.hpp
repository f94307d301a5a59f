// What a user should know about a configuration before running it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "vlaskew/configuration.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew {

/// Whole sentences, without a prefix or a newline.
struct Advice {
  std::vector<std::string> notes;     ///< memory, what is conserved, recurrence, faster settings
  std::vector<std::string> warnings;  ///< those that `Configuration::warnings` does not already hold
  Notices notices = {};               ///< the same warnings, as data

  /// A structured binding gives the members above `notices`, as it did before that was added.
  template <std::size_t index>
  auto& get() & {
    return std::get<index>(std::tie(notes, warnings));
  }
  template <std::size_t index>
  [[nodiscard]] const auto& get() const& {
    return std::get<index>(std::tie(notes, warnings));
  }
  template <std::size_t index>
  auto&& get() && {
    return std::move(get<index>());
  }
};

/// Builds the initial state, and throws the `InputError`s that starting the run would. Needs a `Runtime`.
Advice advise(const Configuration& configuration);

/// What a run will cost. For a problem with a `request`, the numbers are those of the search's first run.
struct Forecast {
  std::int64_t steps = 0;
  double seconds = 0;  ///< NaN where no step can be taken, as without the GPU that the build needs
  std::string text;    ///< whole sentences, which also name what sets the two
};

/// Times a few steps on this machine, on fewer points if the problem is large. Needs a `Runtime`.
Forecast forecast(const Configuration& configuration, const Execution& execution = {});

}  // namespace vlaskew

template <>
struct std::tuple_size<vlaskew::Advice> : std::integral_constant<std::size_t, 2> {};
template <std::size_t index>
struct std::tuple_element<index, vlaskew::Advice> {
  using type = std::remove_reference_t<decltype(std::declval<vlaskew::Advice&>().get<index>())>;
};
