#include "initial/projection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <mutex>
#include <utility>

#include "basis/series.hpp"
#include "expression/formula.hpp"
#include "inspection/measures.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

constexpr std::size_t powers = 3;

/// A part of the product of rules that is sampled at once.
struct Block {
  ProductRule rules = single_nodes();
  std::vector<double> weights = {1};  ///< of the product, in xi
  /// For each axis [node][psi_0 ... psi_(N-1), 1, xi, xi^2].
  std::array<std::vector<double>, 3> functions;

  void tabulate(const std::vector<Basis>& bases) {
    for (std::size_t a = 0; a < bases.size() && functions[a].empty(); ++a) {
      const std::size_t width = bases[a].modes + powers;
      functions[a].resize(rules[a].nodes.size() * width);
      for (std::size_t i = 0; i < rules[a].nodes.size(); ++i) {
        const double xi = (rules[a].nodes[i] - bases[a].shift) / bases[a].scale;
        hermite_row(xi, bases[a].modes, 1, &functions[a][i * width]);
        std::copy_n(std::array{1.0, xi, xi * xi}.begin(), powers, &functions[a][i * width + bases[a].modes]);
      }
    }
  }
};

/// Splits the product rule into blocks, and calls `visit(block, index, count)` for each.
template <class Visit>
void each_block(const ProductRule& rules, const std::vector<Basis>& bases, const Visit& visit) {
  const std::size_t longest = std::array<std::size_t, 3>{128, 90, 24}[bases.size() - 1];
  std::array<std::size_t, 3> parts = {};
  for (int a = 0; a < 3; ++a) parts[a] = (rules[a].nodes.size() + longest - 1) / longest;
  const std::size_t count = parts[0] * parts[1] * parts[2];
  for (std::size_t index = 0; index < count; ++index) {
    Block block;
    for (std::size_t a = 0, rest = index; a < bases.size(); rest /= parts[a++]) {
      const std::size_t size = rules[a].nodes.size(), part = rest % parts[a];
      const std::size_t first = size * part / parts[a], last = size * (part + 1) / parts[a];
      block.rules[a].nodes.assign(rules[a].nodes.data() + first, rules[a].nodes.data() + last);
      const std::vector<double> faster = std::exchange(block.weights, {});
      for (std::size_t i = first; i < last; ++i) {
        for (const double weight : faster) block.weights.push_back(weight * rules[a].weights[i] / bases[a].scale);
      }
    }
    visit(block, index, count);
  }
}

/// Where in the product of all `Block::functions` each mode lies, and after those each moment.
std::vector<std::size_t> wanted_products(const std::vector<Basis>& bases) {
  std::vector<std::size_t> modes = {0}, strides = {1};
  std::size_t density = 0;
  for (const Basis& basis : bases) {
    const std::vector<std::size_t> faster = std::exchange(modes, {});
    for (int n = 0; n < basis.modes; ++n) {
      for (const std::size_t index : faster) modes.push_back(index + n * strides.back());
    }
    density += basis.modes * strides.back();
    strides.push_back(strides.back() * (basis.modes + powers));
  }
  for (const std::array<std::size_t, 3>& moment : moment_powers(bases.size())) {
    modes.push_back(density);
    for (std::size_t a = 0; a < bases.size(); ++a) modes.back() += moment[a] * strides[a];
  }
  return modes;
}

void refuse_if_reached(const Sampler& sampler, std::size_t index, double value, const std::vector<Basis>& bases,
                       const std::string& key) {
  const Place place = place_of(sampler.places(), index);
  for (std::size_t a = 0; a < bases.size(); ++a) {
    const double xi = (place[first_velocity + a] - bases[a].shift) / bases[a].scale;
    if (std::abs(xi) > reach_of(bases[a].modes)) return;
  }
  throw InputError(key, fmt::format("is {} at {}", value, describe(place, sampler.box.size(), bases.size())));
}

double expanded(double value, bool of_root) {
  if (!std::isfinite(value) || std::abs(value) < 1e-140) return 0;
  return of_root ? std::sqrt(std::max(value, 0.0)) : value;
}

}  // namespace

std::vector<std::array<std::size_t, 3>> moment_powers(std::size_t axes) {
  std::vector<std::array<std::size_t, 3>> all(1);
  for (std::size_t a = 0; a < axes; ++a) {
    for (const std::size_t power : {1, 2}) all.emplace_back()[a] = power;
  }
  for (std::size_t a = 0; a < axes; ++a) {
    for (std::size_t b = 0; b < a; ++b) all.emplace_back()[a] = 1, all.back()[b] = 1;
  }
  return all;
}

double reach_of(int modes) { return std::sqrt(2.0 * modes + 1) + 7; }

Projection project(Sampler& first_sampler, int threads, const std::vector<std::size_t>& own,
                   const ProductRule& rules, const std::vector<Basis>& bases, bool of_root, const std::string& key,
                   const std::function<void(double)>& report) {
  const std::vector<std::size_t> wanted = wanted_products(bases);
  const std::size_t points = own.size(), moments = moment_powers(bases.size()).size(),
                    modes = wanted.size() - moments;
  Projection result{std::vector<double>(modes * points), std::vector<double>(moments * points),
                    std::vector<double>(points)};
  // A function that was given as code stays on the caller's thread.
  constexpr std::size_t points_worth_threads = 256;
  if (formula_of(first_sampler.function) == nullptr ||
      (points < points_worth_threads && (points == 1 || bases.size() < 3)))
    threads = 1;
  const std::vector<Function> copies(threads - 1, first_sampler.function);
  std::deque<Sampler> samplers;
  for (const Function& copy : copies) samplers.emplace_back(first_sampler, copy);
  std::mutex mutex;
  std::size_t order_of_lowest = 0;  // of equal values, that of the earliest piece counts
  each_block(rules, bases, [&](Block& block, std::size_t index, std::size_t count) {
    const std::size_t each = block.weights.size();
    const std::size_t width = std::max<std::size_t>(1, Sampler::batch / std::max(each, wanted.size()));
    in_parallel((points + width - 1) / width, threads, [&](std::size_t piece, int thread) {
      Sampler& sampler = thread == 0 ? first_sampler : samplers[thread - 1];
      const std::size_t first = piece * width, order = index * points + first;
      if (thread == 0) report(static_cast<double>(order) / static_cast<double>(count * points));
      std::vector<std::size_t> some(own.data() + first, own.data() + std::min(first + width, points));
      std::vector<double>& values = sampler.sample(some, block.rules);
      bool is_empty = true;
      double lowest = 0, highest = 0;
      std::size_t at_lowest = 0;
      for (std::size_t p = 0, i = 0; p < some.size(); ++p) {
        double norm = 0;
        for (const double weight : block.weights) {
          if (!std::isfinite(values[i])) refuse_if_reached(sampler, i, values[i], bases, key);
          const double f = expanded(values[i], false), value = expanded(f, of_root);
          if (f < lowest) lowest = f, at_lowest = i;
          highest = std::max(highest, f);
          norm += weight * value * value;
          values[i++] = weight * value;
        }
        result.norms[first + p] += norm;
        is_empty = is_empty && norm == 0;
      }
      {
        const std::lock_guard<std::mutex> lock(mutex);
        result.highest = std::max(result.highest, highest);
        if (std::pair(lowest, order) < std::pair(result.lowest, order_of_lowest)) {
          result.lowest = lowest;
          result.lowest_place = place_of(sampler.places(), at_lowest);
          order_of_lowest = order;
        }
        if (is_empty) return;
        block.tabulate(bases);
      }
      std::vector<double> sums;
      for (std::size_t a = bases.size(), inner = each; a-- > 0;) {
        const AxisMap map{block.rules[a].nodes.size(), bases[a].modes + powers,
                          inner /= block.rules[a].nodes.size()};
        sums = scatter_axis(sums.empty() ? values : sums, map,
                            [&](std::size_t i) { return &block.functions[a][i * map.to]; });
      }
      for (std::size_t k = 0; k < wanted.size(); ++k) {
        double* row =
            (k < modes ? &result.coefficients[k * points] : &result.moments[(k - modes) * points]) + first;
        for (std::size_t p = 0; p < some.size(); ++p) row[p] += sums[p * (sums.size() / some.size()) + wanted[k]];
      }
    });
  });
  return result;
}

Residual residual_at(Sampler& sampler, const std::vector<std::size_t>& own, const ProductRule& rules,
                     const std::vector<Basis>& bases, const std::vector<double>& coefficients,
                     const std::vector<std::size_t>& points) {
  double norm = 0, residual = 0;
  each_block(rules, bases, [&](Block& block, std::size_t /*index*/, std::size_t /*count*/) {
    for (const std::size_t point : points) {
      const auto found = std::lower_bound(own.begin(), own.end(), point);
      if (found == own.end() || *found != point) continue;
      const std::vector<double>& values = sampler.sample({point}, block.rules);
      if (largest_size(values) == 0) continue;
      block.tabulate(bases);
      std::vector<double> fitted;
      for (std::size_t i = found - own.begin(); i < coefficients.size(); i += own.size())
        fitted.push_back(coefficients[i]);
      for (std::size_t a = 0, inner = 1; a < bases.size(); inner *= block.rules[a++].nodes.size()) {
        const AxisMap map{static_cast<std::size_t>(bases[a].modes), block.rules[a].nodes.size(), inner};
        fitted =
            gather_axis(fitted, map, [&](std::size_t i) { return &block.functions[a][i * (map.from + powers)]; });
      }
      for (std::size_t i = 0; i < values.size(); ++i) {
        const double value = expanded(values[i], sampler.square_root);
        norm += block.weights[i] * value * value;
        residual += block.weights[i] * (value - fitted[i]) * (value - fitted[i]);
      }
    }
  });
  return {residual, norm};
}

}  // namespace vlaskew::input
