#include "solver/fields/electrodes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/wall_stencil.hpp"
#include "kernels/algebra/vectors.hpp"
#include "model/walls.hpp"

namespace vlaskew {
namespace {

/// Lobatto's nodes, which include both ends. A Gauss method then closes the energy's budget exactly, and keeps its
/// order.
std::vector<double> lobatto_shares(int degree) {
  const double inner = std::sqrt(0.05);
  return degree == 1   ? std::vector{0.0, 1.0}
         : degree == 2 ? std::vector{0.0, 0.5, 1.0}
                       : std::vector{0.0, 0.5 - inner, 0.5 + inner, 1.0};
}

/// Rounds to 15 digits, so that a step ends where the next begins, even if a potential is switched just there.
double to_decimal(double time) {
  if (!(std::abs(time) > 1e-7 && std::abs(time) < 1e14)) return time;
  const double unit = std::pow(10, 14 - std::floor(std::log10(std::abs(time))));
  return std::round(time * unit) / unit;
}

/// Gauss-Jordan elimination, for a small definite matrix.
void invert(std::vector<double>& matrix, std::size_t size) {
  for (std::size_t k = 0; k < size; ++k) {
    const double pivot = std::exchange(matrix[k * size + k], 1);
    for (std::size_t c = 0; c < size; ++c) matrix[k * size + c] /= pivot;
    for (std::size_t r = 0; r < size; ++r) {
      if (r == k) continue;
      const double factor = std::exchange(matrix[r * size + k], 0);
      for (std::size_t c = 0; c < size; ++c) matrix[r * size + c] -= factor * matrix[k * size + c];
    }
  }
}

}  // namespace

int Electrodes::charge_rows(const Model& model) {
  int count = 0;
  for (const PlacedWall& own : walls_of(model.space))
    count += collects_charge(electrode_of(model, own.wall)) ? 1 : 0;
  return count;
}

Electrodes::Electrodes(const Domain& domain, const Model& model, const PoissonSolver& poisson,
                       const BoltzmannSolver* electrons)
    : surface(domain.allocate_at_walls("vlaskew::Electrodes::surface", Surface::count)),
      energy(domain.allocate("vlaskew::Electrodes::energy", domain.mesh().dimensions)),
      domain_(domain),
      poisson_(poisson),
      electrons_(electrons),
      nodes_(lobatto_shares(model.integrator().quadrature_nodes)) {
  const WallStencil stencil(model.space.order);
  // If no potential is given, the first isolated conductor is the reference for the others.
  bool has_reference = holds_net_charge(model);
  int rows = 0;
  for (const PlacedWall& own : walls_of(model.space)) {
    if (own.side() == 0) {
      ElectrodePair& pair = pairs_.emplace_back(ElectrodePair{domain.faces(own.axis()), {}, {}, {}, {}, surface});
      std::copy(stencil.flux.begin(), stencil.flux.end(), pair.flux);
      std::copy(stencil.level.begin(), stencil.level.end(), pair.level);
    }
    const WallPotential kind = electrode_of(model, own.wall);
    const Electrode electrode{kind, collects_charge(kind) ? rows++ : -1};
    (own.side() == 0 ? pairs_.back().low : pairs_.back().high) = electrode;
    if (kind == WallPotential::isolated && std::exchange(has_reference, true))
      conductors_.push_back({own.place, electrode.charge_row, domain.cell() / pairs_.back().faces.spacing});
    const Varying& potential = own.wall.potential;
    if (!potential) continue;
    const std::vector<ExternalRows::Component> components = {
        {&potential.profile, own.key() + ".potential", potential.value}};
    samples_[own.place].samples = given_[own.place].emplace(device_, domain, components, nodes_, own.place).sets();
  }
  if (conductors_.empty()) return;
  const Mesh& mesh = domain.mesh();
  const std::size_t count = conductors_.size();
  isolated_ = {
      device_.copy_of("vlaskew::Electrodes::conductors", conductors_),
      device_.allocate_constant<Rows>("vlaskew::Electrodes::unit_potentials", count * mesh.lines, 1, mesh.pitch),
      device_.allocate_constant<Table<double>>("vlaskew::Electrodes::capacitance", count, count),
      domain.cell(),
      poisson.charge,
      {},
      device_.allocate<Vector>("vlaskew::Electrodes::levels", wall_names.size())};
  sums_ = Sums(device_, static_cast<int>(count), mesh.lines, mesh.points());
}

void Electrodes::measure_capacitances() {
  const std::size_t count = conductors_.size();
  if (count == 0) return;
  const auto raise_alone = [&](int wall) {
    std::vector<double> levels(isolated_.levels.size());
    levels[wall] = 1;
    device_.upload(isolated_.levels, levels.data());
    clear(device_, flattened(poisson_.charge));
    add_isolated_walls();
  };
  const Index size = domain_.size_of(1);
  for (std::size_t k = 0; k < count; ++k) {
    raise_alone(conductors_[k].wall);
    poisson_.solve(poisson_.gradient, PoissonSolver::Wanted::potential);
    combine(device_, {part_of(flattened(isolated_.unit_potentials), static_cast<Index>(k) * size, size),
                      flattened(poisson_.potential)});
  }
  const WallStencil stencil(domain_.space().order);
  std::vector<double> capacitance;
  for (std::size_t k = 0; k < count; ++k) {
    raise_alone(conductors_[k].wall);
    find_levels({});
    for (const double induced : device_.download(sums_.totals)) capacitance.push_back(-induced);
    const int wall = conductors_[k].wall;
    const double area = conductors_[k].area * static_cast<double>(point_count(face_of(domain_.axes(), wall)));
    capacitance[k * count + k] +=
        area * std::accumulate(stencil.flux.begin(), stencil.flux.end(), 0.0) / domain_.grid(wall / 2).spacing();
  }
  invert(capacitance, count);
  device_.upload(isolated_.inverse_capacitance, capacitance.data());
}

void Electrodes::sample(double time, double step) {
  const double start = to_decimal(time), end = to_decimal(time + step);
  for (std::optional<ExternalRows>& rows : given_) {
    if (rows) rows->sample(start, end - start);
  }
  step_ = step;
  move_to(0);
}

void Electrodes::move_to(double share) {
  for (PotentialSamples& own : samples_) {
    const std::size_t count = own.samples.extent(0);
    for (std::size_t i = 0; i < count; ++i) {
      double value = 1, slope = 0;
      for (std::size_t other = 0; other < count; ++other) {
        if (other == i) continue;
        const double distance = nodes_[i] - nodes_[other];
        slope = (slope * (share - nodes_[other]) + value) / distance;
        value *= (share - nodes_[other]) / distance;
      }
      own.of_value[i] = value;
      own.of_rate[i] = step_ != 0 ? slope / step_ : 0;
    }
  }
}

void Electrodes::add_isolated_walls() const {
  for (const ElectrodePair& pair : pairs_) {
    if (pair.low.kind == WallPotential::isolated || pair.high.kind == WallPotential::isolated)
      device_.for_each({2, pair.faces.points, 1}, AddWallSource{pair, poisson_.charge, isolated_.levels});
  }
}

void Electrodes::find_levels(const Rows& charges) const {
  FloatConductors kernel = isolated_;
  kernel.charges = charges;
  sum_over_points(device_, sums_, static_cast<int>(conductors_.size()), kernel);
}

void Electrodes::solve(const Rows& charges, const Rows& field, bool is_change) const {
  for (const ElectrodePair& pair : pairs_) {
    AddWallSource kernel{pair, poisson_.charge, {}, charges};
    if (!is_change) {
      kernel.low = samples_[std::size_t{2} * pair.faces.axis];
      kernel.high = samples_[std::size_t{2} * pair.faces.axis + 1];
    }
    device_.for_each({2, pair.faces.points, 1}, kernel);
  }
  if (!conductors_.empty()) {
    find_levels(charges);
    add_isolated_walls();
  }
  if (electrons_ != nullptr) electrons_->screen(poisson_.charge, is_change);
  poisson_.solve(field, PoissonSolver::Wanted::potential);
  for (const ElectrodePair& pair : pairs_)
    device_.for_each({2, pair.faces.points, 1}, FinishAtWalls{pair, poisson_.potential, field, energy});
}

template <class Work>
void Electrodes::each_charged_point(const Work& work) const {
  const std::vector<Axis>& axes = domain_.axes();
  std::size_t index = 0;
  for (const ElectrodePair& pair : pairs_) {
    for (const int side : {0, 1}) {
      Partition::Spans plane = {{{0, 1}, {0, 1}, {0, 1}}};
      for (std::size_t a = 0; a < axes.size(); ++a) plane[a].count = axes[a].points;
      plane[pair.faces.axis] = {side * (axes[pair.faces.axis].points - 1), 1};
      const int row = pair.on(side).charge_row;
      for (const std::size_t point : points_of(plane, axes)) {
        if (row >= 0) work(index, row * point_count(axes) + point);
        ++index;
      }
    }
  }
}

void Electrodes::upload(const std::vector<double>& values, const Rows& charges) const {
  std::vector<double> whole(charges.extent(1) * point_count(domain_.axes()));
  if (!values.empty())
    each_charged_point([&](std::size_t index, std::size_t place) { whole[place] = values[index]; });
  domain_.upload(charges, domain_.partition().own_values(std::move(whole)).data(), Domain::Points::users);
}

std::vector<double> Electrodes::download(const Rows& charges) const {
  std::vector<double> own(charges.extent(1) * domain_.points()), values(wall_point_count(domain_.axes()));
  domain_.download(own.data(), charges, Domain::Points::users);
  const std::vector<double> whole = domain_.partition().whole_values(std::move(own));
  each_charged_point([&](std::size_t index, std::size_t place) { values[index] = whole[place]; });
  return values;
}

}  // namespace vlaskew
