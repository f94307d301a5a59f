// How far a simulation on ranks is from the same on one process, and problems to ask that of.
#pragma once

#include <fmt/core.h>

#include "core/wall_problems.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/variables.hpp"

namespace vlaskew::test {

/// Everything that a run would write at its end.
struct Ending {
  Snapshot state;
  Diagnostics row;
  std::vector<double> projection_errors;
  std::size_t notices;
};

inline Ending ending_of(Simulation& simulation) {
  simulation.advance(timeline(simulation.problem()).steps() - simulation.steps_taken());
  Ending ending{simulation.snapshot(), simulation.diagnostics(), simulation.projection_errors(), 0};
  ending.notices = simulation.take_notices().size();
  return ending;
}

inline Ending ending_of(const Problem& problem, const Execution& execution = {}) {
  Simulation simulation(problem, execution);
  return ending_of(simulation);
}

/// Empty if they agree: each array to `tolerance` of its largest value, or of 1. `own` is of this rank's points.
inline std::string differences(const Problem& problem, Ending whole, const Ending& own, Ranks* ranks,
                               double tolerance = 1e-11) {
  const Partition partition(axes_of(problem.space), ranks);
  std::string found;
  const auto compare = [&](const std::string& name, std::vector<double> expected, const std::vector<double>& got) {
    // These are differences of totals, and have their round-off.
    const bool is_difference = name.find("_correction") != std::string::npos || name == "filter_energy";
    const double unit = std::max({1.0, largest(expected), is_difference ? std::abs(whole.row.total_energy) : 0});
    if (expected.size() != got.size()) return void(found += name + " has another size; ");
    for (std::size_t i = 0; i < got.size(); ++i) expected[i] -= got[i];
    if (!(largest(expected) <= tolerance * unit))
      found += fmt::format("{} by {:.1e}; ", name, largest(expected) / unit);
  };
  partition.keep_own(whole.state);
  for (std::size_t s = 0; s < whole.state.species.size(); ++s) {
    compare("coefficients", whole.state.species[s].coefficients, own.state.species[s].coefficients);
  }
  compare("fields", whole.state.fields, own.state.fields);
  compare("wall charges", whole.state.wall_charges, own.state.wall_charges);
  compare("notices", {static_cast<double>(whole.notices)}, {static_cast<double>(own.notices)});
  for (std::size_t s = 0; s < whole.projection_errors.size(); ++s) {
    // Parseval's difference knows only the square to round-off.
    compare("projection", {std::pow(whole.projection_errors[s], 2)}, {std::pow(own.projection_errors[s], 2)});
  }

  Problem part = problem;
  std::vector<Axis> axes = axes_of(problem.space);
  for (std::size_t a = 0; a < axes.size(); ++a) axes[a].points = partition.own()[a].count;
  set_axes(part.space, axes);
  const std::vector<Variable> all = variables_of(problem), local = variables_of(part);
  for (std::size_t v = 0; v < all.size(); ++v) {
    if (all[v].is_integer) continue;
    std::vector<double> expected, got;
    all[v].append(whole.row, expected);
    local[v].append(own.row, got);
    compare(all[v].name, all[v].is_map ? partition.own_values(expected) : expected, got);
  }
  return found;
}

inline bool is_splitting(Integrator integrator) {
  return integrator == Integrator::split2 || integrator == Integrator::split4;
}

/// Two steps of a noisy plasma, with the rest drawn at random: the velocity axes, the derivative, the formulation,
/// the preconditioner and the operators. The points can feed 8 ranks, and are often fewer than a stencil needs.
inline Problem random_case(Random& random, int space, Integrator integrator, bool maxwell) {
  const int orders[] = {2, 4, 6, 8, spectral_order};
  const Dimensions dimensions{space, random.integer(0, 2) == 0 ? random.integer(space, 3) : space};
  const bool magnetised = dimensions.velocity > 1 && !is_splitting(integrator) && random.integer(0, 1) == 0;
  const Fields fields = maxwell ? Fields::maxwell : magnetised ? Fields::magnetised : Fields::electrostatic;
  const bool has_operators = random.integer(0, 1) == 0;
  const int order = orders[random.integer(0, 4)];
  Problem problem;
  do {
    problem = random_box(random, dimensions, order, fields, 0.003, is_splitting(integrator), has_operators ? 8 : 3);
  } while (problem.space.points < (space == 1 ? 8 : 4));
  problem.time = {0.01, 0.02, integrator};
  problem.solver.preconditioner = random.integer(0, 1) == 0 ? Preconditioner::streaming : Preconditioner::none;
  return has_operators ? with_everything(problem) : problem;
}

/// Calls `work(problem, description)` for each integrator and field model in one to three dimensions.
template <class Work>
void each_case(unsigned seed, const Work& work) {
  Random random(seed);
  for (const int space : {1, 2, 3}) {
    for (const Integrator integrator : all_integrators) {
      for (const bool maxwell : {false, true}) {
        if (maxwell && is_splitting(integrator)) continue;
        const Problem problem = random_case(random, space, integrator, maxwell);
        work(problem,
             fmt::format("seed {}: {}D{}V, integrator {}, order {}, {}", seed, space, velocity_dimensions(problem),
                         static_cast<int>(integrator), problem.space.order, maxwell ? "Maxwell" : "Poisson"));
      }
    }
  }
}

/// Likewise between walls, with a source, and with enough points for 4 ranks.
template <class Work>
void each_bounded_case(unsigned seed, const Work& work) {
  Random random(seed);
  for (const int space : {1, 2, 3}) {
    for (const Integrator integrator : {Integrator::rk4, Integrator::midpoint}) {
      for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
        const int order = 2 * random.integer(1, space == 1 ? 4 : 2);
        const Formulation formulation = random.integer(0, 2) == 0 ? Formulation::sqrt : Formulation::sw;
        Problem problem = with_source(random_bounded(random, {space, std::max(space, 2)}, order, fields,
                                                     formulation, FieldModel::poisson, 2 * order));
        problem.time = {0.01, 0.02, integrator};
        work(problem,
             fmt::format("seed {}: {}D between walls, integrator {}, order {}, {}", seed, space,
                         static_cast<int>(integrator), order, fields == Fields::maxwell ? "Maxwell" : "Poisson"));
      }
    }
  }
}

}  // namespace vlaskew::test
