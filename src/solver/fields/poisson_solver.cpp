#include "solver/fields/poisson_solver.hpp"

#include "basis/wall_stencil.hpp"
#include "kernels/algebra/product.hpp"
#include "model/walls.hpp"
#include "solver/fields/laplacian_modes.hpp"

namespace vlaskew {

namespace {

LineInverse make_line_inverse(Device& device, const Grid& grid) {
  const Index points = grid.points(), pitch = pitch_for(points);
  const bool whole = grid.spectral() || points <= LineInverse::few_points;
  const auto fill = [&](double* taps) { grid.inverse_taps(taps, points + pitch); };
  return {grid.points(), grid.spacing(),
          whole ? device.tabulate<List<const double>>("vlaskew::Poisson::taps", fill, points + pitch)
                : device.copy_of("vlaskew::Poisson::taps", grid.inverse_smoother()),
          whole ? Vector() : device.allocate<Vector>("vlaskew::Poisson::row", pitch + 2 * LineInverse::halo)};
}

}  // namespace

PoissonSolver::PoissonSolver(const Domain& domain, const Model& model)
    : PoissonSolver(domain, model, domain.allocate("vlaskew::Poisson::charge", 1),
                    domain.allocate("vlaskew::Poisson::potential", 1),
                    domain.allocate("vlaskew::Poisson::gradient", domain.mesh().dimensions)) {}

PoissonSolver::PoissonSolver(const Domain& domain, const Model& model, const Rows& own_charge,
                             const Rows& own_potential, const Rows& own_gradient)
    : charge(own_charge),
      potential(own_potential),
      gradient(own_gradient),
      device_(domain.device()),
      domain_(domain) {
  for (const Index rows : {1, 2, 3, 6}) boundaries_.try_emplace(rows, domain, std::vector<Index>{rows});
  for (const PlacedWall& own : walls_of(model.space)) {
    if (own.wall.particles == WallParticles::reflecting &&
        electrode_of(model, own.wall) == WallPotential::symmetric)
      mirrors_[own.axis()] |= 1 << own.side();
  }
  if (domain.partition().ranks() != nullptr) {
    whole_ = std::make_unique<PoissonSolver>(gathered_.emplace(domain).domain, model);
  } else if (domain.mesh().dimensions == 1) {
    set_up_line(model);
  } else {
    set_up_products(model);
  }
}

void PoissonSolver::set_up_line(const Model& model) {
  if (domain_.bounded_axes().empty()) {
    line_ = make_line_inverse(device_, domain_.grid());
    return;
  }
  const BoundedLaplacian laplacian(model, 0);
  const Axis& axis = domain_.axes()[0];
  if (laplacian.is_mirrored) {
    const auto whole = [&] {
      return device_.allocate<Rows>("vlaskew::Poisson::row", 1, 1, pitch_for(Index{2} * axis.points));
    };
    const Grid doubled(Model::Space{{{2 * axis.length, 2 * axis.points}}, model.space.order});
    mirrored_line_ = {make_line_inverse(device_, doubled), whole(), whole()};
    return;
  }
  const auto row = [&] {
    return device_.allocate<Vector>("vlaskew::Poisson::row", domain_.mesh().pitch + 2 * SolveBoundedLine::halo);
  };
  bounded_line_ = {domain_.faces(0),
                   laplacian.signs[0],
                   laplacian.signs[1],
                   device_.copy_of("vlaskew::Poisson::taps", laplacian.inverse_smoother()),
                   row(),
                   row()};
}

void PoissonSolver::set_up_products(const Model& model) {
  for (const int a : domain_.bounded_axes()) {
    const auto [low, high] = BoundedLaplacian(model, a).signs;
    reflections_.push_back({domain_.faces(a), low, high});
    has_conductor_ = has_conductor_ || low < 0 || high < 0;
  }
  spare_ = domain_.allocate("vlaskew::Poisson::spare", 1);
  for (int a = 0; a < domain_.mesh().dimensions; ++a) vectors_[a] = tabulate_eigenvectors(domain_, model, a);
  inverses_ = tabulate_eigenvalues(domain_, model, true);
}

PoissonSolver::~PoissonSolver() = default;

WideTiles PoissonSolver::transform(int number) const {
  const Mesh& mesh = domain_.mesh();
  const int axis = number % mesh.dimensions;
  const bool backward = number >= mesh.dimensions;
  // Their number is even, so the last lands where the first began.
  const Rows& from = number % 2 == 0 ? potential : spare_;
  const Rows& to = number % 2 == 0 ? spare_ : potential;
  const Index count = mesh.along[axis].points;
  const Table<const double>& table = vectors_[axis][backward == (axis == 0) ? 0 : 1];
  const Strided<const double> matrix{table.data(), static_cast<Index>(table.extent(1))};
  const Index stride = axis < 2 ? mesh.pitch : mesh.along[1].points * mesh.pitch;
  const Index block = axis == 0 ? domain_.size_of(1) : count * stride;
  Product product = axis == 0
                        ? Product{{to.data(), stride}, {from.data(), stride}, matrix, mesh.lines, count, count}
                        : Product{{to.data(), stride}, matrix, {from.data(), stride}, count, count, stride};
  if (!backward && axis + 1 == mesh.dimensions) product.weights = inverses_.data();
  return {product, {domain_.size_of(1) / block, block}};
}

void PoissonSolver::solve_by_products(const CentreCharge& centre, const Rows& field, Index effort) const {
  const Mesh& mesh = domain_.mesh();
  const MinusGradient gradient{mesh, potential, field};
  Index multiplications = 0;
  for (int a = 0; a < mesh.dimensions; ++a) multiplications += 2 * domain_.points() * mesh.along[a].points;
  if (!device_.direct() && multiplications <= SolveSmallGrid::most_multiplications) {
    SolveSmallGrid all{centre, {}, gradient};
    for (int i = 0; i < 2 * mesh.dimensions; ++i) all.products[i] = transform(i);
    return device_.launch_teams({1, 1, 1}, {domain_.points(), 0}, all);
  }
  device_.for_each(domain_.box(), centre, effort);
  for (int i = 0; i < 2 * mesh.dimensions; ++i) {
    const auto [product, repeat] = transform(i);
    multiply(device_, product, repeat);
  }
  device_.for_each(domain_.box(mesh.dimensions), gradient);
}

void PoissonSolver::solve_bounded_line(const Rows& field) const {
  const auto run = [&](auto kernel) {
    kernel.charge = charge;
    kernel.potential = potential;
    kernel.field = field;
    device_.for_teams({1, 1, 1}, {domain_.points() / 2, 0}, kernel);
  };
  if (bounded_line_) run(*bounded_line_);
  if (mirrored_line_) run(*mirrored_line_);
}

void PoissonSolver::solve(const Rows& field, Wanted wanted, const SumSource& before, const SumFields& after) const {
  const auto region = device_.region("vlaskew::poisson");
  const bool by_line = line_.points > 0, by_products = given(spare_);
  const bool is_long = by_line && !device_.direct() && line_.points > (given(line_.row) ? 2048 : 256);
  const auto is_small = [&](Index rows) { return by_line && !is_long && rows * domain_.points() <= 4096; };
  const Index parts = static_cast<Index>(before.species.size()) * before.moments.chunks;
  const auto components = static_cast<Index>(after.total.extent(1));
  const bool sums_on_the_way = by_line ? is_small(parts) : by_products && !before.adds;
  const SumSource on_the_way = sums_on_the_way ? before : SumSource{};
  if (given(before.out) && !sums_on_the_way) device_.for_each(domain_.box(), before, parts);
  if (is_long) {
    const auto invert = [&](const Rows& source, const Rows& result, double sign) {
      const SolveLongLine kernel{line_, source, result, sign};
      if (given(line_.row)) device_.launch_teams({1, 1, 1}, {domain_.points(), 0}, kernel);
      device_.launch_each(domain_.box(), kernel);
    };
    invert(charge, field, 1);
    if (wanted == Wanted::potential) invert(field, potential, -1);
  } else if (by_line) {
    device_.for_teams({1, 1, 1}, {domain_.points() / 4, 0},
                      SolveLine{line_, charge, field, wanted == Wanted::potential ? potential : Rows(), on_the_way,
                                is_small(components) ? after : SumFields{}});
  } else if (gathered_) {
    gathered_->gather(whole_->charge, charge);
    whole_->solve(whole_->gradient, wanted);
    gathered_->keep_own(field, whole_->gradient);
    if (wanted == Wanted::potential) gathered_->keep_own(potential, whole_->potential);
  } else if (by_products) {
    solve_by_products({domain_.mesh().points(), charge, potential, on_the_way, !has_conductor_}, field,
                      larger<Index>(parts, 1));
    for (ReflectGradient reflect : reflections_) {
      reflect.potential = potential;
      reflect.field = field;
      device_.for_each({2, reflect.faces.points, 1}, reflect);
    }
  } else {
    solve_bounded_line(field);
  }
  if (given(after.total) && !is_small(components)) device_.for_each(domain_.box(components), after);
}

void PoissonSolver::subtract_divergence(const Rows& field, int first, const Rows& source, const Rows& out) const {
  const Boundaries& boundaries = boundaries_.at(field.extent(1));
  boundaries.exchange(field.data(), [&] {
    device_.for_each(domain_.box(), GaussDefect{domain_.mesh(), field, first, source, out});
  });
  boundaries.correct(0, field, 1, CorrectDivergence{first, out});
  for (const bool clears : {false, true}) {
    for (const int axis : domain_.bounded_axes()) {
      const Faces faces = domain_.faces(axis);
      // B's image is even, which the gradient of no potential between mirrors is.
      const int mirrors = first == 0 ? mirrors_[axis] : 0;
      if (mirrors == (clears ? 3 : 0)) continue;
      device_.for_each({2, faces.points, 1}, GaussDefectAtWalls{faces, mirrors, clears, field,
                                                                boundaries.halo(0, axis), first + axis, out});
    }
  }
}

void PoissonSolver::find_correction(const Rows& field, int first, bool charged) const {
  subtract_divergence(field, first, charged ? charge : Rows(), charge);
  solve(gradient);
}

void PoissonSolver::add_correction(const Rows& field, int first) const {
  device_.for_each(domain_.box(domain_.mesh().dimensions), AddField{gradient, field, first});
}

void PoissonSolver::measure_gauss_defect(const SumSource& source, const Rows& field, const Rows& out) const {
  device_.for_each(domain_.box(), source);
  find_correction(field, 0, true);
  // The divergence of the defect's own field is the defect without those modes.
  subtract_divergence(gradient, 0, {}, out);
}

}  // namespace vlaskew
