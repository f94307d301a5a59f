#include "initial/velocity_quadrature.hpp"

#include <algorithm>
#include <cmath>

#include "basis/series.hpp"
#include "initial/projection.hpp"
#include "inspection/measures.hpp"

namespace vlaskew::input {
namespace {

/// The panels of the marginal, subdivided where the basis oscillates. `whole_basis` extends them over all
/// velocities that the basis reaches, even where no particles were found.
QuadratureRule resolving_rule(const MarginalShape& shape, const Basis& basis, bool whole_basis) {
  const double reach = reach_of(basis.modes) * basis.scale, low = basis.shift - reach, high = basis.shift + reach;
  std::vector<double> edges = shape.edges;
  for (const double end : {low, high}) {
    if (whole_basis || (end > shape.edges.front() && end < shape.edges.back())) edges.push_back(end);
  }
  std::sort(edges.begin(), edges.end());
  const double widest = 12 * basis.scale / (std::sqrt(2.0 * basis.modes) + 1);
  std::vector<double> finer = {edges.front()};
  for (std::size_t i = 1; i < edges.size(); ++i) {
    const double width = edges[i] - edges[i - 1];
    const int parts = edges[i - 1] >= low && edges[i] <= high ? static_cast<int>(width / widest) + 1 : 1;
    for (int part = parts; part-- > 0;) finer.push_back(edges[i] - width * part / parts);
  }
  return panel_rule(finer);
}

/// The marginal's coefficients, then its variance about the shift if it has one, and last its integral.
std::vector<double> marginal_series(const MarginalShape& shape, const Basis& basis, const QuadratureRule& rule,
                                    bool of_root) {
  const auto values = shape.marginal(rule.nodes);
  std::vector<double> series(basis.modes + 2), psi(basis.modes);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double weight = rule.weights[i] * values[i][of_root ? 1 : 0], offset = rule.nodes[i] - basis.shift;
    hermite_row(offset / basis.scale, basis.modes, weight, psi.data());
    for (int n = 0; n < basis.modes; ++n) series[n] += psi[n];
    if (of_root && shape.has_tails) continue;
    if (shape.has_tails && shape.has_variance)
      series[basis.modes] += weight * std::pow(offset / shape.spread, 2) / 1e3;
    series.back() += weight;
  }
  return series;
}

QuadratureRule hermite_rule(const Basis& basis, int count) {
  QuadratureRule rule = gauss_hermite<double>(count);
  for (double& node : rule.nodes) node = basis.shift + basis.scale * node;
  for (double& weight : rule.weights) weight *= basis.scale;
  return rule;
}

/// The trapezoidal rule in u, where v goes as u within the basis, and as exp(exp(u)) beyond it. So a tail that
/// falls as a power costs only a few nodes (Takahasi and Mori, 1974).
QuadratureRule double_exponential_rule(const MarginalShape& shape, const Basis& basis, int count) {
  const double width = std::max(std::sqrt(2.0 * basis.modes) * basis.scale, 3 * shape.core);
  const double furthest = std::max(basis.shift - shape.edges.front(), shape.edges.back() - basis.shift);
  const double last = std::asinh(std::asinh(furthest / width)), spacing = 2 * last / (count - 1);
  QuadratureRule rule;
  for (int i = 0; i < count; ++i) {
    const double u = (i - (count - 1) / 2.0) * spacing;
    rule.nodes.push_back(basis.shift + width * std::sinh(std::sinh(u)));
    rule.weights.push_back(spacing * width * std::cosh(std::sinh(u)) * std::cosh(u));
  }
  return rule;
}

/// The smallest rule that does as well as the panels, or else the largest that can be afforded. Heavy tails are cut
/// off by the basis in any case, so a looser tolerance serves them.
QuadratureRule cheaper_rule(const MarginalShape& shape, const Basis& basis, QuadratureRule panels, bool of_root,
                            double affordable) {
  const std::vector<double> wanted = marginal_series(shape, basis, panels, of_root);
  const double tolerance = shape.has_tails ? 1e-8 * largest_size(wanted) : 1e-11 * wanted.back();
  for (int count = 2 * basis.modes + 24; count < static_cast<int>(panels.nodes.size()); count += count / 8 * 2) {
    QuadratureRule rule =
        shape.has_tails ? double_exponential_rule(shape, basis, count) : hermite_rule(basis, count);
    std::vector<double> error = marginal_series(shape, basis, rule, of_root);
    for (std::size_t n = 0; n < error.size(); ++n) error[n] -= wanted[n];
    if (largest_size(error) < tolerance || count > affordable) return rule;
  }
  return panels;
}

}  // namespace

ProductRule choose_product_rule(const std::vector<MarginalShape>& shapes, const std::vector<Basis>& bases,
                                bool of_root, std::size_t points, bool unseen) {
  ProductRule rules = single_nodes();
  auto samples = static_cast<double>(points);
  const double affordable = std::pow(2e9 / samples, 1.0 / static_cast<double>(bases.size()));
  for (std::size_t a = 0; a < bases.size(); ++a) {
    rules[a] = resolving_rule(shapes[a], bases[a], bases.size() == 1 || unseen);
    samples *= static_cast<double>(rules[a].nodes.size());
  }
  for (std::size_t a = 0; a < bases.size() && bases.size() > 1 && samples > 1e6; ++a) {
    rules[a] = cheaper_rule(shapes[a], bases[a], rules[a], of_root, affordable);
  }
  return rules;
}

}  // namespace vlaskew::input
