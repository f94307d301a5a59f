#include "problem/stability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/grid.hpp"
#include "basis/hermite.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

std::vector<double> density_of(const Expansion& series, const Snapshot& state) {
  const auto integrals = mode_integrals(series.modes);
  std::vector<double> density(state.points);
  for (int n = 0; n < series.modes; ++n) {
    for (int j = 0; j < state.points; ++j) {
      const double value = series.coefficients[static_cast<std::size_t>(n) * state.points + j];
      const double weight = state.formulation == Formulation::sqrt ? value : static_cast<double>(integrals[n][0]);
      density[j] += series.scale * weight * value;
    }
  }
  return density;
}

/// The largest |E| at the start, to second order in dx.
double largest_field(const Problem& problem, const Snapshot& state, const std::vector<double>& charge) {
  const int points = state.points;
  const double mean_charge = std::accumulate(charge.begin(), charge.end(), 0.0) / points;
  std::vector<double> field(points);
  for (int j = 1; j < points; ++j) {
    field[j] = field[j - 1] + state.length / points * ((charge[j - 1] + charge[j]) / 2 - mean_charge);
  }
  const double mean_field = std::accumulate(field.begin(), field.end(), 0.0) / points;
  std::vector<double> external(points);
  if (problem.external_field) {
    std::vector<double> x(points);
    for (int j = 0; j < points; ++j) x[j] = state.length * j / points;
    problem.external_field.evaluate(x.data(), std::vector<double>(points, state.time).data(), external.data(),
                                    points);
  }
  double largest = 0;
  for (int j = 0; j < points; ++j) largest = std::max(largest, std::abs(field[j] - mean_field + external[j]));
  return largest;
}

/// Streaming and the force act along the two axes of a disc in phase space, hence the hypotenuse.
double frequency(const Problem& problem, const Snapshot& state, double field) {
  const double wavenumber = Grid(problem.space).largest_symbol();
  double largest = 0;
  for (std::size_t s = 0; s < state.species.size(); ++s) {
    const Expansion& series = state.species[s];
    const double push = problem.species[s].charge / (problem.species[s].mass * series.scale);
    largest =
        std::max(largest, std::abs(series.shift) * wavenumber +
                              largest_node(series.modes) * std::hypot(series.scale * wavenumber, push * field));
  }
  return largest;
}

}  // namespace

double streaming_frequency(const Problem& problem, const Snapshot& state) { return frequency(problem, state, 0); }

void require_stable_step(const Problem& problem, const Snapshot& start) {
  if (problem.time.integrator != Integrator::rk3) return;
  std::vector<double> charge(start.points);
  double plasma_frequency_squared = 0;
  for (std::size_t s = 0; s < start.species.size(); ++s) {
    const Species& species = problem.species[s];
    const std::vector<double> density = density_of(start.species[s], start);
    for (int j = 0; j < start.points; ++j) charge[j] += species.charge * density[j];
    plasma_frequency_squared +=
        species.charge * species.charge / species.mass * *std::max_element(density.begin(), density.end());
  }
  // A three-stage, third-order method is stable on the imaginary axis up to sqrt(3).
  const double limit = std::sqrt(3.0) / std::max(frequency(problem, start, largest_field(problem, start, charge)),
                                                 std::sqrt(std::abs(plasma_frequency_squared)));
  if (std::abs(problem.time.step) <= limit) return;
  throw InputError("time.step", fmt::format("{} is beyond the stability limit of rk3, which is {:.3g} here; take a "
                                            "smaller step, or time.integrator = \"midpoint\", which has no limit",
                                            problem.time.step, limit));
}

}  // namespace vlaskew
