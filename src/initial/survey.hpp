// Where in velocity a distribution lies, and what about it a Hermite series will find hard.
#pragma once

#include <optional>
#include <vector>

#include "initial/sampler.hpp"

namespace vlaskew::input {

/// Along one velocity axis.
struct Survey {
  std::vector<double> edges;  ///< of panels that resolve it, from end to end; empty if it is zero everywhere
  Signals marginal;
  double peak = 0;  ///< the velocity at which it is largest
  double mean = 0;
  double spread = 0;
  double median = 0;
  double core = 0;                     ///< half the distance between its quartiles
  std::array<double, 2> support = {};  ///< all but a trace lies between these
  bool decays = false;
  bool has_tails = false;     ///< far heavier than a Maxwellian's
  bool has_variance = false;  ///< a finite one
  std::optional<double> jump = {};
};

/// Looks at the given points only.
std::vector<Survey> survey_distribution(Sampler& sampler, const std::vector<std::size_t>& points,
                                        const std::vector<VelocityAxis>& axes);

/// The velocity of the highest peak that is narrower than this.
std::optional<double> narrow_beam(const Survey& survey, double width);

}  // namespace vlaskew::input
