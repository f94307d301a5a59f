#include "vlaskew/benchmark.hpp"

#include <fmt/format.h>

#include "app/benchmark/timed_engine.hpp"

namespace vlaskew {
namespace {

using namespace timing;

/// A wave of a tenth of the density, at order 4, with points a Debye length apart.
struct BenchmarkCase {
  int space_dimensions;
  std::vector<int> modes;
  bool maxwell = false;

  /// Powers of two, longest along x, for between half of these bytes and all.
  [[nodiscard]] std::vector<int> points(double bytes) const {
    std::vector<int> counts(space_dimensions, 4);
    double size = sizeof(double);
    for (const int count : modes) size *= count;
    for (const int count : counts) size *= count;
    for (int a = 0; 2 * size <= bytes; a = (a + 1) % space_dimensions, size *= 2) counts[a] *= 2;
    return counts;
  }

  [[nodiscard]] Problem problem(double bytes, Integrator integrator) const {
    Problem result;
    std::vector<Axis> axes;
    for (const int count : points(bytes)) axes.push_back({1.0 * count, count});
    set_axes(result.space, axes);
    result.space.order = 4;
    result.time = {0.01, 1, integrator};
    Species& electrons = result.species.emplace_back();
    electrons.name = "electrons";
    std::vector<VelocityAxis> velocity;
    velocity.reserve(modes.size());
    for (const int count : modes) velocity.push_back({count});
    set_axes(electrons, velocity);
    // The wave is some 16 points long at any size, so that an implicit step always has as much to do.
    electrons.perturbation = {0.1, larger(1, axes[0].points / 16)};
    if (!maxwell) return result;
    result.field.model = FieldModel::maxwell;
    result.field.light_speed = 10;
    return result;
  }
};

/// Doubles the state until a sweep takes so long that the caches no longer matter, or a GPU's launches.
double choose_state_bytes(const BenchmarkCase& line) {
  constexpr double long_enough = 2.5e-3, most_bytes = 1 << 28;
  constexpr double states_needed = 48;  // twice what `midpoint` and the sweep take
  const double room = static_cast<double>(smaller(available_memory(), 4 * available_host_memory())) / states_needed;
  double bytes = 1 << 18;
  while (2 * bytes <= smaller(most_bytes, room) &&
         race({sweep(line.problem(bytes, Integrator::rk4))}, 1)[0] < long_enough)
    bytes *= 2;
  return bytes;
}

BenchmarkRow measure_case(const BenchmarkCase& own, double bytes) {
  const Problem problem = own.problem(bytes, Integrator::rk4);
  const Problem implicit = own.problem(bytes, Integrator::midpoint);
  validate(implicit);
  require_memory(implicit);
  const Snapshot start = initial_state(problem).snapshot;
  const Contender unit = sweep(problem);
  BenchmarkRow row;
  row.name = fmt::format("{}D{}V{}", own.space_dimensions, own.modes.size(), own.maxwell ? " Maxwell" : "");
  row.size = fmt::format("{} by {}", fmt::join(own.points(bytes), "x"), fmt::join(own.modes, "x"));
  const auto share_of_step = [&](TimedEngine& timed) {
    const std::vector<double> seconds = race({unit, timed.step()}, 2);
    return seconds[0] / seconds[1];
  };
  {
    TimedEngine timed(problem, start);
    const std::vector<double> seconds = race({unit, timed.rate()}, 3);
    row.sweep_bytes_a_second =
        2.0 * sizeof(double) * static_cast<double>(start.species[0].coefficients.size()) / seconds[0];
    row.vlasov_operator = seconds[0] / seconds[1];
    row.rk4 = share_of_step(timed);
  }
  if (!own.maxwell) {
    TimedEngine timed(own.problem(bytes, Integrator::split4), start);
    row.split4 = share_of_step(timed);
  }
  TimedEngine timed(implicit, start);
  // Until then its first guess has fewer steps to draw on than in a run.
  for (int step = 1; step < implicit.solver.history; ++step) timed.take_step();
  row.midpoint = share_of_step(timed);
  row.krylov_iterations = static_cast<double>(timed.engine.integrator->last_solve().krylov_iterations);
  return row;
}

}  // namespace

std::vector<BenchmarkRow> benchmark(const std::function<void(const BenchmarkRow&)>& done, std::size_t state_bytes) {
  const std::vector<BenchmarkCase> cases = {{1, {255}},        {1, {31, 31}},   {1, {15, 15, 15}},    {2, {31, 31}},
                                            {2, {15, 15, 15}}, {3, {11, 9, 9}}, {3, {11, 9, 9}, true}};
  const double bytes = state_bytes > 0 ? static_cast<double>(state_bytes) : choose_state_bytes(cases.front());
  std::vector<BenchmarkRow> rows;
  for (const BenchmarkCase& own : cases) {
    rows.push_back(measure_case(own, bytes));
    if (done) done(rows.back());
  }
  return rows;
}

}  // namespace vlaskew
