// The arrays of a `SplitSpecies`.
#include "integrators/split_species.hpp"
#include "physics/forms.hpp"

namespace vlaskew {
namespace {

/// The factor along y or z of a moment of order 0 or 1, over the rows at the nodes.
Factor node_factor(bool quadratic, int modes, const SplitTables& tables, int power) {
  Factor factor;
  if (quadratic && power == 0) {
    for (int row = 0; row < modes; ++row) factor.push_back({row, row, 1});
    return factor;
  }
  for (int i = 0; i < half_count(modes, power) && !tables.xi.empty(); ++i) {
    if (!quadratic) factor.push_back({2 * i + power, 0, tables.weights[power][i]});
    if (quadratic)
      factor.insert(factor.end(), {{2 * i, 2 * i + 1, tables.xi[i]}, {2 * i + 1, 2 * i, tables.xi[i]}});
  }
  return factor;
}

}  // namespace

NodeShape::NodeShape(const Modes& modes)
    : half(round_up(half_count(modes.count[0], 0), line)), pitch(pitch_for(2 * half)), rows{1, 1, 1} {
  for (int a = 1; a < modes.dimensions; ++a) rows[a] = round_up(modes.count[a], 2);
  all_rows = rows[1] * rows[2];
  // An empty row keeps the points from competing for the same cache sets.
  if (all_rows >= 16 && width() % 128 == 0) ++all_rows;
}

Pairs NodeShape::pairs(int axis) const {
  const auto count = [](Index value) { return static_cast<int>(value); };
  const Index plane = rows[1] * pitch;
  if (axis == 0) return {count(rows[1] * rows[2]), 1, pitch, line, half};
  if (axis == 1) return {count(rows[2]), count(2 * half / line), plane, 2 * pitch, pitch};
  return {1, count(plane / line), 0, 2 * plane, plane};
}

SplitSpecies::SplitSpecies(System& system, int index, SplitTableCache& cache,
                           const std::vector<LineTransform>& transforms, const Vector& storage, int durations)
    : system_(system),
      device_(system.device),
      index_(index),
      modes_(system.modes[index]),
      transforms_(transforms),
      shape_(modes_),
      values_(view_of<NodeValues>(storage.data(), system.domain.points(), shape_.width())),
      phases_(durations) {
  const VectorFunction external = external_electric(system.problem);
  for (int a = 0; a < modes_.dimensions; ++a) {
    tables_[a] = &cache.get(modes_.count[a], a);
    pushed_[a] = a < system.domain.mesh().dimensions || external[a];
    if (!system.domain.partition().splits(a)) continue;
    shared_[a].emplace(system.domain, a, shape_.width(), shape_.pairs(a), tables_[a]->lanes / line);
  }
  for (auto& phases : phases_) {
    for (std::size_t a = 0; a < transforms.size(); ++a) {
      const int wavenumbers = transforms[a].fft.points / 2 + 1;
      phases[a] = {device_.allocate<Rows>("vlaskew::Splitting::thermal_phases", tables_[a]->lanes / line,
                                          wavenumbers, 2 * line),
                   device_.allocate<List<Complex<double>>>("vlaskew::Splitting::drift_phases", wavenumbers)};
    }
  }
  plan_slabs();
  plan_moments();
  if (!device_.direct()) return;
  const auto fill = [&](double* ladder) {
    for (int n = 0; n + 1 < modes_.count[0]; ++n) ladder[n] = std::sqrt((n + 1) / 2.0);
  };
  ladder_ = device_.tabulate<List<const double>>("vlaskew::Splitting::ladder", fill, modes_.count[0]);
  device_.reserve_scratch(ForceSeries::scratch_size(modes_.count[0]));
  for (const double node : tables_[0]->xi) largest_node_ = larger(largest_node_, node);
}

void SplitSpecies::plan_slabs() {
  const Mesh& mesh = system_.domain.mesh();
  const Index all = system_.domain.points();
  // A CPU's slab fits its caches, but has rows enough for a product; a GPU's is worth its launches.
  const Index threads = device_.execution().threads;
  const Index wanted = device_.direct()         ? threads * larger(49152 / shape_.width(), 72 / shape_.all_rows + 1)
                       : modes_.dimensions == 1 ? all
                                                : larger((Index{1} << 24) / shape_.width(), all / 4);
  const Index points =
      smaller<Index>(mesh.points(), round_up(divide_up(mesh.points(), divide_up(mesh.points(), wanted)), line));
  const Index lines = std::clamp<Index>(wanted / mesh.points(), 1, mesh.lines);
  const auto spare = device_.allocate<NodeValues>("vlaskew::Splitting::spare", lines * points, shape_.width());
  for (Index l = 0; l < mesh.lines && !device_.dry(); l += lines) {
    for (Index j = 0; j < mesh.points(); j += points) {
      Slab& slab = slabs_.emplace_back(
          Slab{l, smaller(lines, mesh.lines - l), j, smaller(points, mesh.points() - j), {}, {}});
      slab.values = rows_of(values_, l * mesh.points() + j, slab.lines * slab.points);
      slab.spare = rows_of(spare, 0, slab.lines * slab.points);
    }
  }
}

void SplitSpecies::plan_moments() {
  const auto fill = [&](double* weights) {
    for (int parity = 0; parity < 2; ++parity) {
      std::copy(tables_[0]->weights[parity].begin(), tables_[0]->weights[parity].end(),
                weights + parity * shape_.half);
    }
  };
  weights_ = device_.tabulate<Table<const double>>("vlaskew::Splitting::weights", fill, 2, shape_.half);
  FormList forms(system_.square_root, std::array{0, 1, static_cast<int>(shape_.rows[1])});
  for (int k = 0; k <= modes_.dimensions; ++k) {
    Factors factors;
    factors.fill({{0, 0, 1}});
    for (int a = 1; a < modes_.dimensions; ++a) {
      factors[a] = node_factor(system_.square_root, modes_.count[a], *tables_[a], k == 1 + a ? 1 : 0);
    }
    forms.add(std::move(factors));
  }
  across_ = forms.build(device_, "vlaskew::Splitting::moment_forms");
}

}  // namespace vlaskew
