// Problems and states for the tests of the numerical core.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "support/catch.hpp"
#include "support/constants.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::test {

inline constexpr Integrator all_integrators[] = {Integrator::midpoint, Integrator::gauss4, Integrator::gauss6,
                                                 Integrator::rk3,      Integrator::split2, Integrator::split4,
                                                 Integrator::rk4};

/// Whether this build has the tuned kernels of kernels/cpu/, which run in the vector shape.
inline bool has_cpu_tuning() { return build_info().vector_bits > 0; }
#define SKIP_WITHOUT_CPU_TUNING() \
  if (!vlaskew::test::has_cpu_tuning()) SKIP_TEST("this build has no CPU tuning")

/// Every shape of this build. On a CPU, teams of three threads expose a missing barrier or an uneven share of the
/// work. A serial Kokkos without the CPU tuning grants only one thread.
inline std::vector<Execution> all_shapes() {
  if (build_info().gpu) return {{Shape::grid}, {Shape::team}};
  if (!has_cpu_tuning()) return {{Shape::grid, 0, 3}, {Shape::team, 0, 3}};
  return {{Shape::vector}, {Shape::grid, 0, 3}, {Shape::team, 0, 3}};
}

struct Random {
  explicit Random(unsigned seed) : engine(seed) {}
  double real(double low = -1, double high = 1) { return std::uniform_real_distribution<>(low, high)(engine); }
  int integer(int low, int high) { return std::uniform_int_distribution<>(low, high)(engine); }
  std::vector<double> values(std::size_t count) {
    std::vector<double> result(count);
    for (double& value : result) value = real();
    return result;
  }
  std::mt19937 engine;
};

template <class Formula>
Function function(Formula formula) {
  return {"", [formula](const double* x, const double* y, double* values, std::size_t count) {
            for (std::size_t i = 0; i < count; ++i) values[i] = formula(x[i], y[i]);
          }};
}

/// One to three species of unrelated sizes, with white noise for a state.
inline Problem random_problem(Random& random, int order, int least_modes = 3) {
  Problem problem;
  problem.formulation = random.integer(0, 1) == 0 ? Formulation::sw : Formulation::sqrt;
  problem.space = {random.real(3, 20), random.integer(3, 45) | (order == fourier_order ? 1 : 0), order};
  problem.time = {0.01, 1};
  Snapshot state{0, problem.formulation, problem.space.length, problem.space.points, {}};
  for (int s = random.integer(1, 3); s > 0; --s) {
    Species species;
    species.name = "s" + std::to_string(s);
    species.charge = random.real(-2, 2);
    species.mass = random.real(0.5, 4);
    species.modes = random.integer(least_modes, 40);
    problem.species.push_back(species);
    state.species.push_back({species.name, species.modes, random.real(), random.real(0.5, 2),
                             random.values(static_cast<std::size_t>(species.modes) * state.points)});
  }
  problem.initial = state;
  return problem;
}

struct Dimensions {
  int space, velocity;
};
inline constexpr Dimensions all_dimensions[] = {{1, 1}, {1, 2}, {1, 3}, {2, 2}, {2, 3}, {3, 3}};
inline std::ostream& operator<<(std::ostream& out, Dimensions own) {
  return out << own.space << "D" << own.velocity << "V";
}

/// A smooth function of position and time, different for each `seed`.
inline Function wave(double size, int seed) {
  Function result;
  result.evaluate_at = [=](const Places& places, double* values) {
    for (std::size_t i = 0; i < places.count; ++i) {
      double phase = seed - places.time;
      for (int a = 0; a < 3; ++a)
        phase += places.position[a] != nullptr ? (1 + (seed + a) % 2) * places.position[a][i] / 2 : 0;
      values[i] = size * (0.4 + std::sin(phase));
    }
  };
  return result;
}

enum class Fields { electrostatic, magnetised, maxwell };

/// Whether a component of E, or from 3 on of B, acts with this many velocity axes.
inline bool acts(int component, int dimensions) {
  return component < dimensions || (dimensions > 1 && component == 5) || dimensions == 3;
}

/// One or two species in a box of side 4 pi, each a Maxwellian plus `noise` times white noise. With `odd`, every
/// count of modes is; otherwise any may be. The modes along one axis are at least `least_modes`.
inline Problem random_box(Random& random, Dimensions dimensions, int order, Fields fields, double noise = 1,
                          bool odd = false, int least_modes = 3) {
  Problem problem;
  problem.formulation = random.integer(0, 1) == 0 ? Formulation::sw : Formulation::sqrt;
  problem.space.order = order;
  problem.time = {0.01, 1};
  std::vector<Axis> axes(dimensions.space);
  for (int a = 0; a < dimensions.space; ++a)
    axes[a] = {4 * pi, random.integer(3, a > 0 ? 5 : 44 / dimensions.space / dimensions.space + 6)};
  set_axes(problem.space, axes);
  Snapshot& state = problem.initial.emplace(Snapshot{0, problem.formulation, 0, 0, {}});
  set_axes(state, axes);
  const std::size_t points = point_count(axes);
  for (int s = random.integer(1, 2); s > 0; --s) {
    Species& species = problem.species.emplace_back();
    Expansion& series = state.species.emplace_back();
    species.name = series.name = "s" + std::to_string(s);
    species.charge = random.real(0.5, 1.5) * (s == 1 ? -1 : 1);
    species.mass = random.real(0.5, 4);
    std::vector<VelocityAxis> counts;
    std::vector<Basis> bases;
    for (int a = 0, longest = random.integer(0, dimensions.velocity - 1); a < dimensions.velocity; ++a) {
      const int least = a == longest ? least_modes : 3;
      counts.push_back({random.integer(least, least + 3) | (odd ? 1 : 0)});
      bases.push_back({counts.back().modes, random.real(), random.real(0.7, 1.5)});
    }
    set_axes(species, counts);
    set_axes(series, bases);
    series.coefficients = random.values(mode_count(series) * points);
    for (std::size_t i = 0; i < series.coefficients.size(); ++i)
      series.coefficients[i] = noise * series.coefficients[i] + (i < points ? 0.3 : 0);
  }
  for (int c = 3; c < 6 && fields != Fields::electrostatic; ++c) {
    if (acts(c, dimensions.velocity)) problem.field.external_magnetic[c - 3] = wave(0.5, c);
  }
  if (fields != Fields::maxwell) return problem;
  problem.field.model = FieldModel::maxwell;
  problem.field.light_speed = random.real(2, 4);
  state.fields = random.values(6 * points);
  for (std::size_t i = 0; i < 6 * points; ++i)
    state.fields[i] *= acts(static_cast<int>(i / points), dimensions.velocity) ? 0.1 : 0;
  return problem;
}

/// Gives the problem these sizes and a single species, filled with new noise. It must not have Maxwell's fields.
inline void resize(Random& random, Problem& problem, const std::vector<int>& points,
                   const std::vector<int>& modes) {
  Snapshot& state = *problem.initial;
  problem.species.resize(1);
  state.species.resize(1);
  std::vector<Axis> axes = axes_of(problem.space);
  std::vector<VelocityAxis> counts = axes_of(problem.species[0]);
  std::vector<Basis> bases = axes_of(state.species[0]);
  for (std::size_t a = 0; a < points.size(); ++a) axes[a].points = points[a];
  for (std::size_t a = 0; a < modes.size(); ++a) counts[a].modes = bases[a].modes = modes[a];
  set_axes(problem.space, axes);
  set_axes(state, axes);
  set_axes(problem.species[0], counts);
  set_axes(state.species[0], bases);
  state.species[0].coefficients = random.values(mode_count(state.species[0]) * point_count(axes));
}

/// Gives every species `modes` degrees, with one scale. Each is a Maxwellian plus `noise` times white noise.
inline Problem by_degree(Random& random, Problem problem, int modes, double noise = 1) {
  problem.formulation = problem.initial->formulation = Formulation::sw;
  const std::size_t points = point_count(axes_of(problem.space));
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    Expansion& series = problem.initial->species[s];
    std::vector<Basis> bases = axes_of(series);
    for (Basis& basis : bases) basis = {modes, basis.shift, series.scale};
    set_axes(series, bases);
    set_axes(problem.species[s], std::vector<VelocityAxis>(bases.size(), {modes}));
    problem.species[s].truncation = Truncation::total;
    series.coefficients = random.values(mode_count(series) * points);
    for (std::size_t i = 0; i < series.coefficients.size(); ++i)
      series.coefficients[i] = noise * series.coefficients[i] + (i < points ? 0.3 : 0);
  }
  return problem;
}

/// Turns a problem of Maxwell's equations with odd modes into one of ions and fluid electrons.
inline Problem as_hybrid(Random& random, Problem problem) {
  problem.formulation = problem.initial->formulation = Formulation::sw;
  problem.field.model = FieldModel::hybrid;
  problem.field.electrons = {random.real(0.5, 2), random.integer(0, 2) == 0 ? 1 : random.real(1.2, 3),
                             random.integer(0, 2) == 0 ? 0 : random.real(0.01, 0.2)};
  for (Species& species : problem.species) species.charge = std::abs(species.charge);
  return problem;
}

/// Shifts every basis to rest, which the energy needs to be conserved.
inline Problem centred(Problem problem) {
  for (Expansion& series : problem.initial->species) {
    series.shift = 0;
    for (Basis& basis : series.transverse) basis.shift = 0;
  }
  return problem;
}

inline double relative(double now, double then) { return std::abs(now / then - 1); }

inline void set_formulation(Problem& problem, Formulation formulation) {
  problem.formulation = formulation;
  if (problem.initial) problem.initial->formulation = formulation;
}

/// An electric field along every velocity axis, and under Maxwell an antenna.
inline void drive(Problem& problem) {
  problem.external_field = wave(0.2, 0);
  for (int a = 0; a < velocity_dimensions(problem); ++a) {
    if (a > 0) problem.field.external_transverse[a - 1] = wave(0.2, a);
    if (problem.field.model == FieldModel::maxwell) problem.field.external_current[a] = wave(0.1, 7 + a);
  }
}

/// Drifting electrons and light ions with a strong perturbation, small enough for any shape.
inline Problem small_plasma(Formulation formulation, Integrator integrator) {
  Problem problem;
  problem.formulation = formulation;
  problem.space = {4 * pi, 20, 6};
  problem.time = {0.05, 1, integrator};
  problem.species.resize(2);
  Species& electrons = problem.species[0];
  electrons.name = "electrons";
  electrons.modes = 35;
  electrons.drift = 0.3;
  electrons.perturbation = {0.3, 1};
  Species& ions = problem.species[1];
  ions.name = "ions";
  ions.modes = 21;
  ions.charge = 1;
  ions.mass = 4;
  ions.thermal_speed = 0.6;
  ions.perturbation = {0.1, 2};
  return problem;
}

/// Adds hypercollisions, an adaptive basis, exact conservation and external fields.
inline Problem with_everything(Problem problem) {
  for (Species& species : problem.species) {
    species.collisions = Collisions{};
    species.adapt = Adaptation{0.01};
  }
  problem.exact_conservation = true;
  if (!is_classic(problem)) drive(problem);
  problem.external_field = function([](double x, double t) { return 0.2 + 0.1 * std::sin(x / 2 - t); });
  return problem;
}

/// Collisions of both kinds, an absorbing layer and a fixed species.
inline Problem with_relaxation(Problem problem) {
  const Function layer = function([](double x, double /*t*/) { return 0.5 + 0.5 * std::cos(x / 2); });
  for (Species& species : problem.species) species.bgk = {0.3};
  if (problem.formulation == Formulation::sw) problem.species[0].dougherty = {0, layer};
  problem.species[0].krook = {0, layer};
  Species& dust = problem.fixed_species.emplace_back();
  dust.name = "dust";
  dust.charge = 0.2;
  dust.perturbation = {0.5, 1, {}, 1};
  return problem;
}

/// Gives the problem a field model, accelerates its first species, and keeps B from acting on its last.
inline Problem with_own_forces(Problem problem, FieldModel model) {
  problem.field.model = model;
  for (int a = 0; a < velocity_dimensions(problem); ++a)
    problem.species.front().acceleration[a] = wave(0.3, 11 + a);
  problem.species.back().magnetised = false;
  return problem;
}

inline double largest(const std::vector<double>& values) {
  double most = 0;
  for (const double value : values) most = std::isnan(value) ? HUGE_VAL : std::max(most, std::abs(value));
  return most;
}

inline double distance(const std::vector<double>& a, const std::vector<double>& b) {
  REQUIRE(a.size() == b.size());
  std::vector<double> difference(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) difference[i] = a[i] - b[i];
  return largest(difference);
}

inline double distance(const Snapshot& a, const Snapshot& b) {
  double most = distance(a.fields, b.fields);
  for (std::size_t s = 0; s < a.species.size(); ++s) {
    most = std::max(most, distance(a.species[s].coefficients, b.species[s].coefficients));
  }
  return most;
}

inline Snapshot final_state(const Problem& problem, const Execution& execution = {}) {
  Simulation simulation(problem, execution);
  simulation.advance(timeline(problem).steps());
  return simulation.snapshot();
}

}  // namespace vlaskew::test
