// Quadratures in velocity that resolve both a distribution and its basis.
#pragma once

#include <vector>

#include "initial/survey.hpp"

namespace vlaskew::input {

/// For use at this many points. `unseen` tells that the surveys have not looked at all of them.
Rules choose_rules(const std::vector<Survey>& surveys, const std::vector<Basis>& bases, bool of_root,
                   std::size_t points, bool unseen);

}  // namespace vlaskew::input
