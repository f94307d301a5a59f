#include "initial/marginal_shape.hpp"

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"

namespace vlaskew::input {
namespace {

using Samples = std::vector<std::array<double, 2>>;

constexpr double fastest = 1e9;

void sort_and_thin(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  const auto same = [](double one, double other) { return other - one <= 1e-13 * std::abs(one); };
  values.erase(std::unique(values.begin(), values.end(), same), values.end());
}

/// Velocities on both sides of a centre. At ordinary speeds each is farther from it than the last by the share
/// `step`; very near to the centre and very far from it, they are coarser.
std::vector<double> log_spaced_around(double centre, double step) {
  std::vector<double> nodes = {centre};
  for (double offset = 1e-6; offset < fastest;) {
    nodes.insert(nodes.end(), {centre - offset, centre + offset});
    offset *= offset > 1e-2 && offset < 1e3 ? 1 + step : 1 + std::min(10 * step, 1.0);
  }
  sort_and_thin(nodes);
  return nodes;
}

std::vector<double> highest_peaks(const std::vector<double>& nodes, const Samples& values) {
  std::vector<std::pair<double, double>> peaks;
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
    const double height = values[i][0];
    if (height * (1 - 1e-9) > values[i - 1][0] && height >= values[i + 1][0]) peaks.emplace_back(-height, nodes[i]);
  }
  std::sort(peaks.begin(), peaks.end());
  std::vector<double> velocities;
  for (std::size_t i = 0; i < std::min<std::size_t>(peaks.size(), 8); ++i) velocities.push_back(peaks[i].second);
  return velocities;
}

/// Panels that grow from each centre, starting at the distance over which the function first bends.
std::vector<double> edges_around(const std::vector<double>& centres, const Integrands& marginal) {
  std::vector<double> edges = centres;
  for (std::size_t c = 0; c < centres.size(); ++c) {
    for (const int side : {-1, 1}) {
      const bool is_outer = side < 0 ? c == 0 : c + 1 == centres.size();
      const double room = is_outer ? fastest : std::abs(centres[c + side] - centres[c]) / 2;
      std::vector<double> nodes;
      for (double offset = std::max(1e-31, 1e-12 * std::abs(centres[c])); offset < room;) {
        nodes.push_back(centres[c] + side * offset);
        offset *= 4;
      }
      const Samples values = marginal(nodes);
      double bulk = 0;
      const auto mass = [&](std::size_t i) { return values[i][0] * std::abs(nodes[i] - centres[c]); };
      for (std::size_t i = 0; i < nodes.size(); ++i) bulk = std::max(bulk, mass(i));
      const auto matters = [&](std::size_t i) {
        const double bend = values[i][0] - 4 * values[i - 1][0] + 3 * values[0][0];
        return std::abs(bend) > 1e-3 * values[0][0] && std::max(mass(i), mass(i - 1)) > 1e-17 * bulk;
      };
      std::size_t first = 1;
      while (first < nodes.size() && !matters(first)) ++first;
      for (std::size_t i = first - 1; first < nodes.size() && i < nodes.size(); ++i) edges.push_back(nodes[i]);
    }
  }
  return edges;
}

/// Keeps the edges between the last samples that are not negligible, and finds the peak.
void trim_edges(std::vector<double> nodes, MarginalShape& shape) {
  nodes.insert(nodes.end(), shape.edges.begin(), shape.edges.end());
  sort_and_thin(nodes);
  const Samples values = shape.marginal(nodes);
  std::array<double, 2> top = {};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (values[i][0] > top[0]) shape.peak = nodes[i];
    top = {std::max(top[0], values[i][0]), std::max(top[1], values[i][1])};
  }
  if (top[0] == 0) return shape.edges.clear();
  const auto counts = [&](const std::array<double, 2>& value) {
    return value[0] > 1e-17 * top[0] || value[1] > 1e-17 * top[1];
  };
  const auto before = std::find_if(values.begin(), values.end(), counts) - values.begin();
  const auto after = std::find_if(values.rbegin(), values.rend(), counts) - values.rbegin();
  const double low = nodes[std::max<std::ptrdiff_t>(before - 1, 0)];
  const double high = nodes.rbegin()[std::max<std::ptrdiff_t>(after - 1, 0)];
  shape.edges.insert(shape.edges.end(), {low, high});
  for (double& edge : shape.edges) edge = std::clamp(edge, low, high);
  sort_and_thin(shape.edges);
}

void measure_widths(MarginalShape& shape) {
  const QuadratureRule rule = panel_rule(shape.edges);
  const Samples values = shape.marginal(rule.nodes);
  const auto integral = [&](const auto& factor) {
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i) sum += rule.weights[i] * values[i][0] * factor(rule.nodes[i]);
    return sum;
  };
  const double total = integral([](double) { return 1; });
  const auto quantile = [&](double share) {
    double below = 0, last = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double mass = rule.weights[i] * values[i][0] / total, here = below + mass / 2;
      if (here >= share && i > 0)
        return rule.nodes[i] - (rule.nodes[i] - rule.nodes[i - 1]) * (here - share) / (here - last);
      below += mass;
      last = here;
    }
    return rule.nodes.back();
  };
  shape.median = quantile(0.5);
  shape.core = (quantile(0.75) - quantile(0.25)) / 2;
  shape.support = {quantile(1e-12), quantile(1 - 1e-12)};
  shape.mean = integral([](double v) { return v; }) / total;
  const auto variance_beyond = [&](double distance) {
    return integral(
               [&](double v) { return std::abs(v - shape.median) < distance ? 0 : std::pow(v - shape.mean, 2); }) /
           total;
  };
  const double variance = variance_beyond(0);
  shape.spread = std::sqrt(variance);
  shape.decays = shape.core > 0 && integral([](double v) { return std::abs(v) > 1e-2 * fastest; }) < 1e-3 * total;
  shape.has_variance = variance_beyond(1e5 * shape.core) < 1e-2 * variance;
  shape.has_tails = !shape.has_variance || variance_beyond(10 * shape.spread) > 1e-7 * variance;
}

std::optional<double> largest_jump(const MarginalShape& shape, std::vector<double> candidates,
                                   const Integrands& line) {
  candidates.insert(candidates.end(), shape.edges.begin(), shape.edges.end());
  std::vector<double> sides;
  for (const double v : candidates) {
    const double gap = std::max(1e-10 * shape.core, 1e-12 * std::abs(v));
    sides.insert(sides.end(), {v - gap, v + gap});
  }
  const Samples values = line(sides);
  double least = 0;
  for (const auto& value : values) least = std::max(least, 1e-3 * value[0]);
  std::optional<double> jump;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const double height = std::abs(values[2 * i][0] - values[2 * i + 1][0]);
    if (height <= least) continue;
    least = height;
    jump = candidates[i];
  }
  return jump;
}

class ShapeFinder {
 public:
  ShapeFinder(Sampler& sampler, const std::vector<std::size_t>& points, const std::vector<VelocityAxis>& axes)
      : sampler_(sampler), points_(points), axes_(axes) {
    for (std::size_t a = 0; a < axes.size(); ++a) anchor_[a] = axes[a].shift.value_or(0);
    // A few nodes stand in for the quadrature along an axis until its shape has been found.
    for (std::size_t a = 1; a < axes.size(); ++a) {
      std::vector<double>& nodes = rules_[a].nodes = centres_along(a, log_spaced_around(anchor_[a], 0.1));
      for (const double offset : {7e-4, 7e-3, 0.07, 0.7, 2.3, 7.0, 70.0})
        nodes.insert(nodes.end(), {anchor_[a] - offset, anchor_[a] + offset});
      rules_[a].weights.assign(nodes.size(), 1.0);
    }
  }

  MarginalShape along(std::size_t axis) {
    const bool alone = axes_.size() == 1;
    // A function given as code has no terms whose sign changes would reveal its beams, so it needs finer samples.
    const double step = !alone ? 0.05 : formula_of(sampler_.function) != nullptr ? 0.02 : 0.002;
    const std::vector<double> nodes = log_spaced_around(axes_[axis].shift.value_or(0), step);
    MarginalShape shape{{}, sampler_.marginal(points_, rules_, axis)};
    std::vector<double> centres = centres_along(axis, nodes);
    for (const double peak : highest_peaks(nodes, shape.marginal(nodes))) {
      const auto is_near = [&](double centre) { return std::abs(centre - peak) <= step * std::abs(peak); };
      if (std::none_of(centres.begin(), centres.end(), is_near)) centres.push_back(peak);
    }
    sort_and_thin(centres);
    shape.edges = edges_around(centres, shape.marginal);
    trim_edges(nodes, shape);
    if (shape.edges.size() < 2) return {};
    const std::size_t most = std::array<std::size_t, 3>{2048, 48, 16}[axes_.size() - 1];
    shape.edges = adapt_panels(shape.edges, shape.marginal, alone ? 1e-14 : 1e-12, most + shape.edges.size());
    // In a product rule each panel multiplies the cost, and no number of panels fits a curved discontinuity. So
    // panels are joined, at a looser tolerance each time, until few enough are left.
    for (int digits = 12; !alone && digits > 3 && (digits == 12 || shape.edges.size() > most); digits -= 2) {
      shape.edges = join_panels(shape.edges, shape.marginal, std::pow(10, -digits));
    }
    measure_widths(shape);
    shape.jump = largest_jump(shape, centres, sampler_.marginal(points_, single_nodes(anchor_), axis));
    anchor_[axis] = shape.peak;
    rules_[axis] = panel_rule(shape.edges, axes_.size() < 3 ? 8 : 3);
    return shape;
  }

 private:
  std::vector<double> centres_along(std::size_t axis, const std::vector<double>& nodes) const {
    std::vector<double> centres = {0, axes_[axis].shift.value_or(0)};
    if (const Formula* formula = formula_of(sampler_.function)) {
      Formula copy = *formula;
      for (std::size_t p = 0; p < points_.size() && centres.size() < (axes_.size() == 1 ? 600 : 12); ++p) {
        Place place = place_of(sampler_.grid, points_[p]);
        std::copy(anchor_.begin(), anchor_.end(), place.begin() + first_velocity);
        for (const double mark : copy.sign_changes(place, first_velocity + static_cast<int>(axis), nodes))
          centres.push_back(mark);
        sort_and_thin(centres);
      }
    }
    sort_and_thin(centres);
    return centres;
  }

  Sampler& sampler_;
  const std::vector<std::size_t>& points_;
  const std::vector<VelocityAxis>& axes_;
  std::array<double, 3> anchor_ = {};  ///< a velocity at which there are particles
  ProductRule rules_ = single_nodes();
};

}  // namespace

std::vector<MarginalShape> find_marginal_shapes(Sampler& sampler, const std::vector<std::size_t>& points,
                                                const std::vector<VelocityAxis>& axes) {
  ShapeFinder finder(sampler, points, axes);
  std::vector<MarginalShape> shapes(axes.size());
  // All axes but the last get a second turn, because their first was taken with a guess for the other axes.
  for (std::size_t turn = 0; turn < 2 * axes.size() - 1; ++turn)
    shapes[turn % axes.size()] = finder.along(turn % axes.size());
  return shapes;
}

std::optional<double> narrow_beam(const MarginalShape& shape, double width) {
  std::vector<double> velocities;
  for (const double v : panel_rule(shape.edges, 3).nodes)
    velocities.insert(velocities.end(), {v, v - width, v + width});
  const Samples values = shape.marginal(velocities);
  double least = 0;
  for (const auto& value : values) least = std::max(least, 1e-4 * value[0]);
  std::optional<double> beam;
  for (std::size_t i = 0; i < values.size(); i += 3) {
    const double excess = values[i][0] - 1.25 * std::max(values[i + 1][0], values[i + 2][0]);
    if (excess <= least) continue;
    least = excess;
    beam = velocities[i];
  }
  return beam;
}

}  // namespace vlaskew::input
