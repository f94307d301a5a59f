// The fused operator against a sweep, an assembled sparse matrix and an unfused version; and the Poisson solve.
#include <fmt/format.h>

#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>

#include "harness.hpp"
#include "kernels/vlasov/vlasov.hpp"
#include "solver/engine/engine.hpp"
#include "solver/fields/poisson_solver.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::perf {
namespace {

using KokkosDevice = Kokkos::Device<ExecutionSpace, MemorySpace>;
using Column = Kokkos::View<double*, Kokkos::LayoutLeft, KokkosDevice>;
using Matrix = KokkosSparse::CrsMatrix<double, int, KokkosDevice, void, int>;
using Range = Kokkos::RangePolicy<ExecutionSpace>;
using Plane =
    Kokkos::MDRangePolicy<ExecutionSpace, Kokkos::Rank<2, Kokkos::Iterate::Right, Kokkos::Iterate::Right>>;

/// The shift is zero, so a row has entries in the modes above and below only: the cheapest matrix there is.
Matrix assemble(const Vlasov& vlasov) {
  const Derivative stencil = vlasov.mesh.along[0];
  const int size = static_cast<int>(vlasov.in.size());
  const int pitch = static_cast<int>(vlasov.mesh.pitch);
  const int per_row = 2 * (2 * stencil.reach + 1);
  const Matrix::row_map_type::non_const_type starts("vlaskew::Perf::starts", size + 1);
  const Matrix::index_type columns("vlaskew::Perf::columns", std::size_t(size) * per_row);
  const Matrix::values_type values("vlaskew::Perf::values", columns.size());
  Kokkos::parallel_for(
      "vlaskew::Perf::assemble", Range(0, size), KOKKOS_LAMBDA(int i) {
        const int n = i / pitch;
        const int j = i % pitch;
        const ModeCoupling row(vlasov.modes.data(0).along[0], vlasov.modes.bands(0, n));
        int next = i * per_row;
        starts(i + 1) = next + per_row;
        for (int side = -1; side <= 1; side += 2) {
          const double flux = side < 0 ? row.below : row.above;
          const double push = side < 0 ? row.push_below : -row.push_above;
          for (int d = -stencil.reach; d <= stencil.reach; ++d, ++next) {
            columns(next) =
                (n + (side < 0 ? row.lower : row.upper)) * pitch + (j + d + stencil.points) % stencil.points;
            const double entry = d == 0  ? push * vlasov.fields(0, 0, j)
                                 : d < 0 ? flux * stencil.weights(-d - 1)
                                         : -flux * stencil.weights(d - 1);
            values(next) = j < stencil.points ? entry : 0.0;
          }
        }
      });
  return {"vlaskew::Perf::matrix", size, size, static_cast<int>(columns.size()), values, starts, columns};
}

/// One kernel for each term, as one would first write it.
void apply_unfused(const Vlasov& vlasov, const Rows& flux) {
  const Plane plane({0, 0}, {vlasov.modes.total, vlasov.mesh.points()});
  Kokkos::parallel_for(
      "vlaskew::Perf::flux", plane, KOKKOS_LAMBDA(int n, int j) {
        flux(0, n, j) = vlasov.flux<double>(Mode<1>(vlasov.modes, {n, {n}}).along[0], 0, n, j);
      });
  Kokkos::parallel_for(
      "vlaskew::Perf::derivative", plane, KOKKOS_LAMBDA(int n, int j) {
        vlasov.update.out(0, n, j) = -vlasov.mesh.along[0].of<double>(j, [&](int i) { return flux(0, n, i); });
      });
  Kokkos::parallel_for(
      "vlaskew::Perf::force", plane, KOKKOS_LAMBDA(int n, int j) {
        vlasov.update.out(0, n, j) +=
            vlasov.rate_along_x(Mode<1>(vlasov.modes, {n, {n}}).along[0], 0, n, j, 0.0, false);
      });
}

/// Fills the state and the field with numbers of order one, and gives the operator on them.
Vlasov filled(Engine& engine) {
  engine.set_bases({{{0, 0, 1}}});
  const System& system = engine.system;
  const Rows state = system.state.parts[0];
  const Rows field = system.forces.found(system.state, 0).forces.total;
  Kokkos::parallel_for(
      "vlaskew::Perf::fill", Plane({0, 0}, {system.plasma.modes[0].total, system.domain.mesh().points()}),
      KOKKOS_LAMBDA(int n, int j) {
        state(0, n, j) = (n * 37 + j * 101) % 257 / 128.0 - 1;
        if (n == 0) field(0, 0, j) = j % 13 / 6.0 - 1;
      });
  return {system.plasma.modes[0], system.domain.mesh(), {engine.integrator->scratch().parts[0], 1}, state, field};
}

void require_equal(const double* expected, const double* found, int size, const char* what) {
  double error = 0;
  Kokkos::parallel_reduce(
      "vlaskew::Perf::compare", Range(0, size),
      KOKKOS_LAMBDA(int i, double& sum) {
        sum += magnitude(found[i] - expected[i]) - 1e-13 * magnitude(expected[i]);
      },
      error);
  if (!(error < 0)) throw RunError(fmt::format("the {} operator differs from the fused one", what));
}

TimedWork fused(Engine& engine, const Vlasov& vlasov) {
  return repeated([&engine, vlasov] { apply(engine.device, vlasov); });
}

void measure_operator(Report& report, int modes, int points, int order) {
  const Problem problem =
      sized_problem(modes, points, {fmt::format("space.order={}", order), "time.integrator=rk3"});
  const std::string row = fmt::format("{} x {}, order {}", modes, points, order);
  Report::Figures figures;
  {
    const Model model = model_of(problem);
    Engine engine(model, {}, 0);
    const PoissonSolver solver(engine.system.domain, model);
    const TimedWork poisson = repeated([&] { solver.solve(solver.gradient); });
    const auto seconds = best_times({sweep(problem), fused(engine, filled(engine)), poisson}, 15);
    figures = {{"threads", engine.device.execution().threads},
               {"sweep_seconds", seconds[0]},
               {"seconds", seconds[1]},
               {"of_sweep_speed", seconds[0] / seconds[1]},
               {"poisson_sweeps", seconds[2] / seconds[0]}};
  }

  // The rivals run on Kokkos's own threads, so the fused kernel gets no more than those.
  const Model model = model_of(problem);
  Engine engine(model, {Shape::automatic, openmp_beside_kokkos ? 1 : 0}, 0);
  const Vlasov ours = filled(engine);
  const int size = static_cast<int>(ours.in.size());
  const auto another = [&] { return engine.system.layout.allocate("vlaskew::Perf::state").parts[0]; };
  Vlasov unfused = ours;
  unfused.update.out = another();
  const Rows flux = another();
  std::vector<TimedWork> works{fused(engine, ours), repeated([&] { apply_unfused(unfused, flux); })};
  const bool matrix_fits = 24.0 * (order + 2) * size < 0.8 * static_cast<double>(available_memory());
  const Matrix matrix = matrix_fits ? assemble(ours) : Matrix();
  const Column in(ours.in.data(), size);
  const Column out(another().data(), size);
  if (matrix_fits) works.push_back(repeated([&] { KokkosSparse::spmv("N", 1.0, matrix, in, 0.0, out); }));
  const auto seconds = best_times(works, 3);
  require_equal(ours.update.out.data(), unfused.update.out.data(), size, "unfused");
  figures.emplace_back("times_unfused", seconds[1] / seconds[0]);
  if (matrix_fits) {
    require_equal(ours.update.out.data(), out.data(), size, "assembled");
    figures.emplace_back("times_spmv", seconds[2] / seconds[0]);
  }
  report.add("matvec", row, figures);
}

}  // namespace

void measure_kernels(Report& report) {
  for (const auto& [modes, points] : {std::pair{101, 100}, {256, 1024}, {1024, 4096}, {2048, 16384}}) {
    for (const int order : {2, 4, 6, 8}) measure_operator(report, modes, points, order);
  }
}

}  // namespace vlaskew::perf
