// Walls, sources and the filter: their budgets, and their agreement in all shapes.
#include "core/wall_problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

struct BudgetErrors {
  double particles = 0, energy = 0;  ///< relative
  double unexplained_energy = 0;     ///< less the predicted drift
  double crossed = 0;                ///< the most particles that passed a wall
  Diagnostics last;
};

BudgetErrors budget_errors(const Problem& problem) {
  Simulation simulation(problem);
  const Diagnostics first = simulation.diagnostics();
  simulation.advance(timeline(problem).steps());
  BudgetErrors errors;
  const Diagnostics& last = errors.last = simulation.diagnostics();
  for (std::size_t s = 0; s < first.species.size(); ++s) {
    errors.particles =
        std::max(errors.particles, relative(particle_budget(last.species[s]), particle_budget(first.species[s])));
    errors.crossed = std::max(errors.crossed, largest(last.species[s].wall_particles));
  }
  const double drift = energy_budget(last) - energy_budget(first);
  const double unit = first.kinetic_energy + std::abs(first.field_energy);
  errors.energy = std::abs(drift) / unit;
  errors.unexplained_energy = std::abs(drift - last.predicted_energy_drift) / unit;
  return errors;
}

std::vector<double> wall_records(const Diagnostics& row) {
  std::vector<double> all = {row.total_energy, row.filter_energy, row.predicted_energy_drift};
  const auto add = [&](const std::vector<double>& own) { all.insert(all.end(), own.begin(), own.end()); };
  for (const auto* own : {&row.wall_work, &row.wall_potential, &row.wall_charge}) add(*own);
  for (const SpeciesDiagnostics& own : row.species) {
    add(own.wall_particles);
    add(own.wall_energy);
    add({own.source_particles, own.source_energy});
  }
  for (double& value : all) value /= std::max(1.0, row.kinetic_energy);
  return all;
}

}  // namespace

TEST_CASE("between walls, midpoint closes the budgets of particles and energy in every dimension") {
  const FieldModel model =
      GENERATE(FieldModel::poisson, FieldModel::maxwell, FieldModel::gravity, FieldModel::none);
  Random random(34 + static_cast<int>(model));
  double crossed = 0;
  for (const Dimensions dimensions : all_dimensions) {
    for (const int order : {2, 4, 6, 8}) {
      if (dimensions.space == 3 && order > 4 && model != FieldModel::poisson) continue;
      const Fields fields = model == FieldModel::maxwell ? Fields::maxwell : Fields::electrostatic;
      Problem problem = random_bounded(random, dimensions, order, fields, Formulation::sw, model);
      if (order % 4 == 0) problem = with_source(problem);
      if (order > 4) drive(problem);
      problem.time = {0.05, 0.15, Integrator::midpoint};
      const BudgetErrors errors = budget_errors(problem);
      CAPTURE(model, dimensions, order);
      CHECK(errors.particles < 1e-12);
      CHECK(errors.energy < 1e-12);
      crossed += errors.crossed;
    }
  }
  CHECK(crossed > 1);
}

TEST_CASE("the budgets between walls hold with a magnetic field, collisions, layers and fixed charges") {
  Random random(35);
  for (const Dimensions dimensions : {Dimensions{1, 2}, Dimensions{1, 3}, Dimensions{2, 2}, Dimensions{2, 3}}) {
    Problem problem = with_relaxation(random_bounded(random, dimensions, 4, Fields::magnetised, Formulation::sw));
    problem.field.background = 0.1;
    problem.time = {0.05, 0.15, Integrator::midpoint};
    const BudgetErrors errors = budget_errors(problem);
    CAPTURE(dimensions);
    CHECK(errors.particles < 1e-12);
    CHECK(errors.unexplained_energy < 1e-12);
  }
}

TEST_CASE("every integrator counts the particles at walls, and the energy to its order") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  for (const Integrator integrator :
       {Integrator::midpoint, Integrator::gauss4, Integrator::gauss6, Integrator::rk3, Integrator::rk4}) {
    for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
      Random random(36 + static_cast<int>(integrator));
      Problem problem = with_source(random_bounded(random, {2, 2}, 4, fields, formulation));
      problem.time = {0.001, 0.01, integrator};
      const BudgetErrors errors = budget_errors(problem);
      CAPTURE(formulation, integrator, fields);
      const bool is_explicit = integrator == Integrator::rk3 || integrator == Integrator::rk4;
      CHECK(errors.particles < (formulation == Formulation::sqrt && is_explicit ? 1e-9 : 1e-12));
      CHECK(errors.unexplained_energy < 1e-8);
    }
  }
}

TEST_CASE("exact conservation restores the budgets between walls, and not the first totals") {
  Random random(37);
  for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
    Problem problem = small_plasma(formulation, Integrator::rk4);
    for (Species& species : problem.species) species.collisions = Collisions{};
    problem.space.walls[0] = Wall{WallParticles::absorbing, {}, {0, wave(0.5, 1)}};
    problem.space.walls[1] = Wall{WallParticles::absorbing, WallPotential::floating};
    problem.exact_conservation = true;
    const BudgetErrors errors = budget_errors(with_source(problem));
    CAPTURE(formulation);
    CHECK(errors.crossed > 0.1);
    CHECK(errors.particles < 1e-13);
    CHECK(errors.energy < 1e-13);
  }
}

TEST_CASE("a source and the filter in a periodic box keep the budgets") {
  Random random(38);
  for (const Dimensions dimensions : all_dimensions) {
    for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
      const int order = dimensions.velocity == 2 ? spectral_order : 4;
      Problem problem = with_source(centred(random_box(random, dimensions, order, fields, 0.003, true)));
      set_formulation(problem, Formulation::sw);
      for (int a = 0; a < dimensions.space; ++a) problem.space.filter[a] = 0.5;
      problem.time = {0.05, 0.15, Integrator::midpoint};
      const BudgetErrors errors = budget_errors(problem);
      CAPTURE(dimensions, fields);
      CHECK(errors.last.species[0].source_particles > 0.1);
      if (dimensions.velocity > 1) CHECK(errors.last.filter_energy != 0);
      CHECK(errors.particles < 1e-12);
      CHECK(errors.energy < 1e-12);
    }
  }
}

TEST_CASE("between walls, all shapes agree and a checkpoint continues bit for bit") {
  const Integrator integrator = GENERATE(Integrator::rk4, Integrator::midpoint);
  unsigned seed = static_cast<unsigned>(integrator) * 20;
  for (const Dimensions dimensions : all_dimensions) {
    for (const Fields fields : {Fields::magnetised, Fields::maxwell}) {
      Random random(++seed);
      const Formulation formulation = random.integer(0, 2) == 0 ? Formulation::sqrt : Formulation::sw;
      const int order = dimensions.space == 3 ? 4 : 2 * random.integer(1, 4);
      Problem problem = with_source(random_bounded(random, dimensions, order, fields, formulation));
      problem.time = {0.02, 0.04, integrator};
      CAPTURE(dimensions, integrator, fields, formulation, order);
      std::optional<Snapshot> expected;
      std::vector<double> records;
      for (const Execution& execution : all_shapes()) {
        Simulation whole(problem, execution), resumed(problem, execution);
        whole.advance();
        resumed.restore(whole.checkpoint());
        whole.advance();
        resumed.advance();
        CHECK(resumed.checkpoint() == whole.checkpoint());
        CHECK(wall_records(resumed.diagnostics()) == wall_records(whole.diagnostics()));
        if (!expected) {
          expected = whole.snapshot();
          records = wall_records(whole.diagnostics());
        }
        CHECK(distance(whole.snapshot(), *expected) < 1e-11);
        CHECK(distance(whole.snapshot().wall_charges, expected->wall_charges) < 1e-11);
        CHECK(distance(wall_records(whole.diagnostics()), records) < 1e-11);
      }
    }
  }
}
