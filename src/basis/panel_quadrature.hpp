// Gauss-Legendre quadrature on panels that adapt to a function.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "basis/hermite.hpp"

namespace vlaskew::input {

using Rule = Quadrature<double>;
inline constexpr int panel_order = 16;

/// `order` nodes between each two neighbours of the ascending edges.
Rule panel_rule(const std::vector<double>& edges, int order = panel_order);

/// Two functions of one variable, neither of them negative, for a batch of its values.
using Signals = std::function<std::vector<std::array<double, 2>>(const std::vector<double>&)>;

/// Halves panels until each integrates both signals, and the first one's two moments, to this share of the whole,
/// or there are `most` of them.
std::vector<double> adapt_panels(const std::vector<double>& edges, const Signals& signals, double tolerance,
                                 std::size_t most);

/// Drops the edges that the same integrals can do without.
std::vector<double> join_panels(const std::vector<double>& edges, const Signals& signals, double tolerance);

}  // namespace vlaskew::input
