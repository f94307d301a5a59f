#include "basis/panel_quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/constants.hpp"

namespace vlaskew::input {
namespace {

/// On [-1, 1], by Newton's method on Legendre's polynomial.
QuadratureRule gauss_legendre(int order) {
  QuadratureRule rule;
  for (int i = 0; i < order; ++i) {
    long double node = -std::cos(precise_pi * (i + 0.75L) / (order + 0.5L)), slope = 0;
    for (int iteration = 0; iteration < 6; ++iteration) {
      long double value = 1, lower = 0;
      for (int n = 1; n <= order; ++n)
        lower = std::exchange(value, ((2 * n - 1) * node * value - (n - 1) * lower) / n);
      slope = order * (lower - node * value) / (1 - node * node);
      node -= value / slope;
    }
    rule.nodes.push_back(static_cast<double>(node));
    rule.weights.push_back(static_cast<double>(2 / ((1 - node * node) * slope * slope)));
  }
  return rule;
}

void add_panel(double from, double to, int order, QuadratureRule& rule) {
  static const std::vector<QuadratureRule> by_order = [] {
    std::vector<QuadratureRule> rules;
    for (int count = 0; count <= panel_order; ++count) rules.push_back(gauss_legendre(count));
    return rules;
  }();
  for (int i = 0; i < order; ++i) {
    rule.nodes.push_back((from + to) / 2 + (to - from) / 2 * by_order[order].nodes[i]);
    rule.weights.push_back((to - from) / 2 * by_order[order].weights[i]);
  }
}

using Integrals = std::array<double, 4>;

struct IntegratedPanel {
  double from;
  double to;
  Integrals sums = {};
};

std::vector<IntegratedPanel> integrated(std::vector<IntegratedPanel> panels, const Integrands& integrands) {
  QuadratureRule rule;
  for (const IntegratedPanel& panel : panels) add_panel(panel.from, panel.to, panel_order, rule);
  const std::vector<std::array<double, 2>> values = integrands(rule.nodes);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double v = rule.nodes[i];
    const Integrals terms = {values[i][0], values[i][0] * v, values[i][0] * v * v, values[i][1]};
    for (std::size_t k = 0; k < terms.size(); ++k) panels[i / panel_order].sums[k] += rule.weights[i] * terms[k];
  }
  return panels;
}

void add_sizes(const std::vector<IntegratedPanel>& panels, Integrals& total) {
  for (const IntegratedPanel& panel : panels) {
    for (std::size_t k = 0; k < total.size(); ++k) total[k] += std::abs(panel.sums[k]);
  }
}

/// The difference between the integrals over a panel and over its two parts, as a share of the total.
double disagreement(const IntegratedPanel& whole, const IntegratedPanel& left, const IntegratedPanel& right,
                    const Integrals& total) {
  // The nodes of a narrow panel far from zero are themselves rounded.
  const double noise = 1e-15 * std::max(std::abs(whole.from), std::abs(whole.to)) / (whole.to - whole.from);
  double largest = 0;
  for (std::size_t k = 0; k < total.size(); ++k) {
    const double parts = left.sums[k] + right.sums[k];
    largest = std::max(largest, (std::abs(whole.sums[k] - parts) - noise * std::abs(parts)) / total[k]);
  }
  return largest;
}

std::vector<IntegratedPanel> panels_between(const std::vector<double>& edges) {
  std::vector<IntegratedPanel> panels;
  for (std::size_t i = 1; i < edges.size(); ++i) panels.push_back({edges[i - 1], edges[i]});
  return panels;
}

}  // namespace

QuadratureRule panel_rule(const std::vector<double>& edges, int order) {
  QuadratureRule rule;
  for (std::size_t i = 1; i < edges.size(); ++i) add_panel(edges[i - 1], edges[i], order, rule);
  return rule;
}

std::vector<double> adapt_panels(const std::vector<double>& edges, const Integrands& integrands, double tolerance,
                                 std::size_t most) {
  std::vector<IntegratedPanel> open = integrated(panels_between(edges), integrands), done;
  for (int round = 0; !open.empty(); ++round) {
    std::vector<IntegratedPanel> halves;
    for (const IntegratedPanel& panel : open) {
      halves.push_back({panel.from, (panel.from + panel.to) / 2});
      halves.push_back({(panel.from + panel.to) / 2, panel.to});
    }
    halves = integrated(halves, integrands);
    Integrals total = {};
    add_sizes(done, total);
    add_sizes(halves, total);
    std::vector<std::pair<double, std::size_t>> worst;
    for (std::size_t i = 0; i < open.size(); ++i) {
      worst.emplace_back(disagreement(open[i], halves[2 * i], halves[2 * i + 1], total), i);
    }
    std::sort(worst.rbegin(), worst.rend());
    std::vector<IntegratedPanel> next;
    std::size_t count = done.size() + open.size();
    for (const auto& [error, i] : worst) {
      if (error > tolerance && count++ < most && round < 60) {
        next.insert(next.end(), {halves[2 * i], halves[2 * i + 1]});
      } else {
        done.push_back(open[i]);
      }
    }
    open = std::move(next);
  }
  std::vector<double> result = {edges.front()};
  for (const IntegratedPanel& panel : done) result.push_back(panel.to);
  std::sort(result.begin(), result.end());
  return result;
}

std::vector<double> join_panels(const std::vector<double>& edges, const Integrands& integrands, double tolerance) {
  const std::vector<IntegratedPanel> panels = integrated(panels_between(edges), integrands);
  Integrals total = {};
  add_sizes(panels, total);
  std::vector<double> result = {edges.front()};
  IntegratedPanel last = panels.front();
  for (auto next = panels.begin() + 1; next != panels.end(); ++next) {
    if (disagreement(integrated({{last.from, next->to}}, integrands)[0], last, *next, total) > tolerance) {
      result.push_back(last.to);
      last = *next;
      continue;
    }
    last.to = next->to;
    for (std::size_t k = 0; k < total.size(); ++k) last.sums[k] += next->sums[k];
  }
  result.push_back(edges.back());
  return result;
}

}  // namespace vlaskew::input
