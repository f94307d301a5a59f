#include "vlaskew/snapshot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "basis/series.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

void require_consistent(const Snapshot& snapshot) {
  double points = 1;
  for (const Axis& axis : axes_of(snapshot)) points *= std::max(axis.points, 0);
  for (const Expansion& species : snapshot.species) {
    double modes = 1, scale = species.scale;
    for (const Basis& basis : axes_of(species)) {
      modes *= std::max(basis.modes, 0);
      if (!(basis.scale > 0)) scale = basis.scale;
    }
    if (modes * points < 1 || !(scale > 0) || static_cast<double>(species.coefficients.size()) != modes * points) {
      throw InputError(
          fmt::format("species '{}' needs a positive scale and {} x {} coefficients, but has {} and {}",
                      species.name, modes, points, scale, species.coefficients.size()));
    }
    if (species.transverse.size() != snapshot.species[0].transverse.size() || species.transverse.size() > 2) {
      throw InputError("all species need the same number of velocity axes, which is at most 3");
    }
  }
}

/// The coefficients at some of the points, as they are turned into something else one axis at a time.
struct Slab {
  std::size_t first_point;
  std::size_t points;
  std::vector<std::size_t> extents;
  std::vector<double> values;

  /// Gives an axis a new extent, and returns the shape of the linear map from the old one.
  AxisMap resize(std::size_t axis, std::size_t extent) {
    AxisMap map{extents[axis], extent, points};
    for (std::size_t a = 0; a < axis; ++a) map.inner *= extents[a];
    extents[axis] = extent;
    return map;
  }

  void evaluate(std::size_t axis, const std::vector<double>& nodes) {
    std::vector<double> psi(extents[axis]);
    values = gather_axis(values, resize(axis, nodes.size()), [&](std::size_t i) {
      hermite_row(nodes[i], static_cast<int>(psi.size()), 1, psi.data());
      return psi.data();
    });
  }

  void sum(std::size_t axis, const std::vector<double>& weights) {
    values = gather_axis(values, resize(axis, 1), [&](std::size_t /*row*/) { return weights.data(); });
  }

  void square() {
    for (double& value : values) value *= value;
  }
};

/// Visits the series in slabs of so few points that `size` values for each point need little memory.
template <class Visit>
void each_slab(const Expansion& series, std::size_t points, std::size_t size, const Visit& visit) {
  const std::size_t width = std::max<std::size_t>(1, (std::size_t{1} << 21) / size);
  for (std::size_t first = 0; first < points; first += width) {
    Slab slab{first, std::min(width, points - first), {}, {}};
    for (const Basis& basis : axes_of(series)) slab.extents.push_back(basis.modes);
    for (std::size_t n = 0; n < mode_count(series); ++n) {
      const double* row = series.coefficients.data() + n * points + first;
      slab.values.insert(slab.values.end(), row, row + slab.points);
    }
    visit(slab);
  }
}

Expansion square(const Expansion& root, std::size_t points, std::optional<int> modes, std::optional<double> scale) {
  std::vector<Basis> bases;
  std::vector<Quadrature<double>> rules;
  std::vector<std::vector<double>> root_nodes;
  double size = 1, count = 1;
  for (const Basis& old : axes_of(root)) count *= modes.value_or(2 * old.modes - 1);
  if (count > 8 * limits::max_total_modes) {
    throw InputError(
        "modes", fmt::format("there would be {:g} in all; the limit is {}", count, 8 * limits::max_total_modes));
  }
  for (const Basis& old : axes_of(root)) {
    const Basis& basis = bases.emplace_back(
        Basis{modes.value_or(2 * old.modes - 1), old.shift, scale.value_or(old.scale / std::sqrt(2.0))});
    // In the new xi, the square of the series times psi_m is a polynomial times exp(-(ratio^2 + 1/2) xi^2).
    const double ratio = basis.scale / old.scale;
    const double spread = 1 / std::sqrt(ratio * ratio + 0.5);
    Quadrature<double>& rule = rules.emplace_back(gauss_hermite<double>(old.modes + basis.modes / 2));
    for (double& node : root_nodes.emplace_back(rule.nodes)) node *= ratio * spread;
    for (double& node : rule.nodes) node *= spread;
    for (double& weight : rule.weights) weight *= spread;
    size *= std::max<double>(basis.modes, static_cast<double>(rule.nodes.size()));
  }
  Expansion result{root.name, 0, 0, 1, std::vector<double>(static_cast<std::size_t>(count) * points)};
  set_axes(result, bases);
  each_slab(root, points, static_cast<std::size_t>(size), [&](Slab& slab) {
    for (std::size_t a = 0; a < bases.size(); ++a) slab.evaluate(a, root_nodes[a]);
    slab.square();
    for (std::size_t a = 0; a < bases.size(); ++a) {
      std::vector<double> psi(bases[a].modes);
      slab.values = scatter_axis(slab.values, slab.resize(a, psi.size()), [&](std::size_t i) {
        hermite_row(rules[a].nodes[i], bases[a].modes, rules[a].weights[i], psi.data());
        return psi.data();
      });
    }
    for (std::size_t n = 0; n < mode_count(result); ++n) {
      std::copy_n(&slab.values[n * slab.points], slab.points, &result.coefficients[n * points + slab.first_point]);
    }
  });
  return result;
}

/// Leaves f on the grid of velocities, with v_x running fastest.
void evaluate_slab(Slab& slab, const std::vector<Basis>& bases, bool is_root,
                   const std::vector<std::vector<double>>& velocities) {
  for (std::size_t a = 0; a < bases.size() && !is_root; ++a) {
    if (!velocities[a].empty()) continue;
    std::vector<double> weights;
    for (const auto& integrals : mode_integrals(bases[a].modes)) {
      weights.push_back(bases[a].scale * static_cast<double>(integrals[0]));
    }
    slab.sum(a, weights);
  }
  for (std::size_t a = 0; a < bases.size(); ++a) {
    std::vector<double> nodes = velocities[a];
    for (double& node : nodes) node = (node - bases[a].shift) / bases[a].scale;
    if (!nodes.empty()) slab.evaluate(a, nodes);
  }
  if (!is_root) return;
  // By Parseval's theorem, the integral over an axis is the sum of the squared coefficients.
  slab.square();
  for (std::size_t a = 0; a < bases.size(); ++a) {
    if (velocities[a].empty()) slab.sum(a, std::vector<double>(bases[a].modes, bases[a].scale));
  }
}

}  // namespace

std::vector<double> distribution_on_grid(const Snapshot& snapshot,
                                         const std::vector<std::vector<double>>& velocities) {
  require_consistent(snapshot);
  if (snapshot.species.empty()) return {};
  if (const std::size_t axes = snapshot.species[0].transverse.size() + 1; velocities.size() != axes) {
    throw InputError(
        fmt::format("the state has {} velocity axes, but velocities are given for {}", axes, velocities.size()));
  }
  std::array<std::size_t, 3> counts = {1, 1, 1};
  for (std::size_t a = 0; a < velocities.size(); ++a) {
    counts[a] = std::max<std::size_t>(1, velocities[a].size());
    const auto is_nan = [](double velocity) { return std::isnan(velocity); };
    if (std::any_of(velocities[a].begin(), velocities[a].end(), is_nan))
      throw InputError("a velocity is not a number");
  }
  const std::size_t points = point_count(axes_of(snapshot)), count = counts[0] * counts[1] * counts[2];
  std::vector<double> f(snapshot.species.size() * points * count);
  for (std::size_t s = 0; s < snapshot.species.size(); ++s) {
    const std::vector<Basis> bases = axes_of(snapshot.species[s]);
    std::size_t size = 1;
    for (std::size_t a = 0; a < bases.size(); ++a) size *= std::max<std::size_t>(counts[a], bases[a].modes);
    each_slab(snapshot.species[s], points, size, [&](Slab& slab) {
      evaluate_slab(slab, bases, snapshot.formulation == Formulation::sqrt, velocities);
      for (std::size_t i = 0; i < count; ++i) {
        const std::size_t x = i % counts[0], y = i / counts[0] % counts[1], z = i / counts[0] / counts[1];
        double* column = &f[(s * points + slab.first_point) * count + (x * counts[1] + y) * counts[2] + z];
        for (std::size_t j = 0; j < slab.points; ++j) column[j * count] = slab.values[i * slab.points + j];
      }
    });
  }
  return f;
}

std::vector<double> distribution(const Snapshot& snapshot, const std::vector<double>& velocities) {
  require_consistent(snapshot);
  if (snapshot.species.empty() || velocities.empty()) return {};
  std::vector<std::vector<double>> grid(snapshot.species[0].transverse.size() + 1);
  grid[0] = velocities;
  return distribution_on_grid(snapshot, grid);
}

Snapshot convert_to_sw(const Snapshot& snapshot, std::optional<int> modes, std::optional<double> scale) {
  require_consistent(snapshot);
  if (snapshot.formulation != Formulation::sqrt) throw InputError("the coefficients are already in the SW form");
  if (modes && *modes < 1) throw InputError("modes", "must be at least 1");
  if (scale && !(*scale > 0 && std::isfinite(*scale))) throw InputError("scale", "must be positive and finite");
  Snapshot result{snapshot.time,
                  Formulation::sw,
                  snapshot.length,
                  snapshot.points,
                  {},
                  snapshot.transverse,
                  snapshot.fields,
                  {},
                  snapshot.origin,
                  snapshot.bounded,
                  snapshot.wall_charges};
  for (const Expansion& root : snapshot.species) {
    result.species.push_back(square(root, point_count(axes_of(snapshot)), modes, scale));
  }
  return result;
}

}  // namespace vlaskew
