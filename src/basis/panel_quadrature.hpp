// Gauss-Legendre quadrature on panels that adapt to a function.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "basis/hermite.hpp"

namespace vlaskew::input {

using QuadratureRule = Quadrature<double>;
inline constexpr int panel_order = 16;

/// `order` nodes between each two neighbours of the ascending edges.
QuadratureRule panel_rule(const std::vector<double>& edges, int order = panel_order);

/// Two functions of one variable, neither of them negative, for a batch of its values.
using Integrands = std::function<std::vector<std::array<double, 2>>(const std::vector<double>&)>;

/// Halves panels until there are `most` of them, or until the error of each is below `tolerance` times the whole
/// integral. That is tested for both integrands, and for the first and second moments of the first. Returns the
/// edges.
std::vector<double> adapt_panels(const std::vector<double>& edges, const Integrands& integrands, double tolerance,
                                 std::size_t most);

/// Joins neighbouring panels wherever the same integrals stay within the tolerance. Returns the edges.
std::vector<double> join_panels(const std::vector<double>& edges, const Integrands& integrands, double tolerance);

}  // namespace vlaskew::input
