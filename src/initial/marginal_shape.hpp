// Where in velocity a distribution lies, and what about it a Hermite series will find hard.
#pragma once

#include <optional>
#include <vector>

#include "initial/sampler.hpp"

namespace vlaskew::input {

/// Describes the marginal of a distribution along one velocity axis.
struct MarginalShape {
  std::vector<double> edges;  ///< of quadrature panels that resolve it; empty if it is zero everywhere
  Integrands marginal;
  double peak = 0;  ///< the velocity at which it is largest
  double mean = 0;
  double spread = 0;  ///< its standard deviation
  double median = 0;
  double core = 0;                     ///< half the distance between its quartiles
  std::array<double, 2> support = {};  ///< all but 1e-12 of it on each side lies between these
  bool decays = false;
  bool has_tails = false;           ///< far heavier than a Maxwellian's
  bool has_variance = false;        ///< a finite one
  std::optional<double> jump = {};  ///< the velocity of its largest discontinuity
};

/// One shape for each velocity axis, from the distribution at the given points only.
std::vector<MarginalShape> find_marginal_shapes(Sampler& sampler, const std::vector<std::size_t>& points,
                                                const std::vector<VelocityAxis>& axes);

/// The velocity of the highest peak that is narrower than this.
std::optional<double> narrow_beam(const MarginalShape& shape, double width);

}  // namespace vlaskew::input
