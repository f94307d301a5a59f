// Times the Vlasov operator and one step of each family of integrators, against a sweep over the same state.
#include "vlaskew/benchmark.hpp"

#include <fmt/format.h>

#include "app/benchmark/timed_engine.hpp"
#include "initial/start.hpp"
#include "model/validate.hpp"
#include "solver/engine/memory_estimate.hpp"

namespace vlaskew {
namespace {

using namespace timing;

/// A wave of a tenth of the density, at order 4, with points a Debye length apart.
struct BenchmarkCase {
  int space_dimensions;
  std::vector<int> modes;
  FieldModel field = FieldModel::poisson;

  /// The points of each axis, for a state of between half of these bytes and all. They are powers of two, with the
  /// most along x.
  [[nodiscard]] std::vector<int> points(double bytes) const {
    std::vector<int> counts(space_dimensions, 4);
    double size = sizeof(double);
    for (const int count : modes) size *= count;
    for (const int count : counts) size *= count;
    for (int a = 0; 2 * size <= bytes; a = (a + 1) % space_dimensions, size *= 2) counts[a] *= 2;
    return counts;
  }

  [[nodiscard]] Model model(double bytes, Integrator integrator) const {
    Model result;
    for (const int count : points(bytes)) result.space.axes.push_back({1.0 * count, count});
    result.space.order = 4;
    result.time = {0.01, 1, integrator};
    Model::Species& electrons = result.species.emplace_back();
    electrons.name = "electrons";
    for (const int count : modes) electrons.axes.push_back({count});
    // The wave is some 16 points long at any size, so that an implicit step always has as much to do.
    electrons.perturbations = {{0.1, {larger(1, result.space.axes[0].points / 16), 0, 0}}};
    result.field.model = field;
    if (result.field_traits().is_electromagnetic()) result.field.light_speed = 10;
    return result;
  }
};

/// Doubles the state until a sweep takes so long that neither the caches nor the latency of a GPU's launches
/// matter.
double choose_state_bytes(const BenchmarkCase& own) {
  constexpr double long_enough = 2.5e-3, most_bytes = 1 << 28;
  constexpr double states_needed = 48;  // twice what `midpoint` and the sweep take
  const double room = static_cast<double>(smaller(available_memory(), 4 * available_host_memory())) / states_needed;
  double bytes = 1 << 18;
  while (2 * bytes <= smaller(most_bytes, room) &&
         best_times({sweep(own.model(bytes, Integrator::rk4))}, 1)[0] < long_enough)
    bytes *= 2;
  return bytes;
}

BenchmarkRow measure_case(const BenchmarkCase& own, double bytes) {
  const Model model = own.model(bytes, Integrator::rk4);
  const Model implicit = own.model(bytes, Integrator::midpoint);
  const bool is_electromagnetic = model.field_traits().is_electromagnetic();
  validate(implicit);
  require_memory(implicit);
  const Snapshot start = initial_state(model).snapshot;
  const TimedWork unit = sweep(model);
  BenchmarkRow row;
  row.name = fmt::format("{}D{}V{}", own.space_dimensions, own.modes.size(), is_electromagnetic ? " Maxwell" : "");
  row.size = fmt::format("{} by {}", fmt::join(own.points(bytes), "x"), fmt::join(own.modes, "x"));
  const auto share_of_step = [&](TimedEngine& timed) {
    const std::vector<double> seconds = best_times({unit, timed.step()}, 2);
    return seconds[0] / seconds[1];
  };
  {
    TimedEngine timed(model, start);
    const std::vector<double> seconds = best_times({unit, timed.rate()}, 3);
    row.sweep_bytes_a_second =
        2.0 * sizeof(double) * static_cast<double>(start.species[0].coefficients.size()) / seconds[0];
    row.vlasov_operator = seconds[0] / seconds[1];
    row.rk4 = share_of_step(timed);
  }
  if (!is_electromagnetic) {
    TimedEngine timed(own.model(bytes, Integrator::split4), start);
    row.split4 = share_of_step(timed);
  }
  TimedEngine timed(implicit, start);
  // The solver's first guess extrapolates from past steps, so it is timed only once it has all of them.
  for (int step = 1; step < implicit.solver.history; ++step) timed.take_step();
  row.midpoint = share_of_step(timed);
  row.krylov_iterations = static_cast<double>(timed.engine.integrator->last_solve().krylov_iterations);
  return row;
}

}  // namespace

std::vector<BenchmarkRow> benchmark(const std::function<void(const BenchmarkRow&)>& done, std::size_t state_bytes) {
  const std::vector<BenchmarkCase> cases = {{1, {255}},
                                            {1, {31, 31}},
                                            {1, {15, 15, 15}},
                                            {2, {31, 31}},
                                            {2, {15, 15, 15}},
                                            {3, {11, 9, 9}},
                                            {3, {11, 9, 9}, FieldModel::maxwell}};
  const double bytes = state_bytes > 0 ? static_cast<double>(state_bytes) : choose_state_bytes(cases.front());
  std::vector<BenchmarkRow> rows;
  for (const BenchmarkCase& own : cases) {
    rows.push_back(measure_case(own, bytes));
    if (done) done(rows.back());
  }
  return rows;
}

}  // namespace vlaskew
