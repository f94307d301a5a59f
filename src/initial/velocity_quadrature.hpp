// Quadratures in velocity that resolve both a distribution and its basis.
#pragma once

#include <vector>

#include "initial/marginal_shape.hpp"

namespace vlaskew::input {

/// The rule for a projection at this many points. `unseen` says that the shapes were found from only some of them.
ProductRule choose_product_rule(const std::vector<MarginalShape>& shapes, const std::vector<Basis>& bases,
                                bool of_root, std::size_t points, bool unseen);

}  // namespace vlaskew::input
