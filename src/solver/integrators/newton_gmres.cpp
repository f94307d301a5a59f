#include "solver/integrators/newton_gmres.hpp"

namespace vlaskew {

NewtonGmres::NewtonGmres(Device& device, Equations& equations, const Vector& unknowns,
                         const std::vector<Index>& sizes, int copies, int restart, bool preconditioned,
                         const StoppingRule& rule)
    : vectors(device.allocate<Table<double>>("vlaskew::Gmres::vectors", restart + 1, unknowns.size())),
      products(device, sizes, copies),
      device_(device),
      equations_(equations),
      unknowns_(unknowns),
      longest_cycle_(preconditioned ? restart / 2 : restart),
      preconditioned_(preconditioned),
      rule_(rule),
      space_{device.allocate<List<SolverStatus>>("vlaskew::Gmres::status", 1),
             device.allocate<List<Arnoldi>>("vlaskew::Gmres::arnoldi", 1),
             device.allocate<List<Weights>>("vlaskew::Gmres::weights", 1), products.results()} {}

void NewtonGmres::find_residual(bool first) {
  const auto region = device_.region("vlaskew::residual");
  equations_.residual();
  products.dots(row_of(vectors, 0), vectors, 1);
  device_.once(StartCycle{space_, rule_.tolerance, smaller(rule_.tolerance, rule_.tolerance_for_small_waves), first,
                          first && rule_.insists});
}

void NewtonGmres::cycle() {
  const auto region = device_.region("vlaskew::gmres");
  const int directions = preconditioned_ ? longest_cycle_ + 1 : 0;
  const int limit = device_.reads_gates() ? longest_cycle_ : std::clamp(planned_iterations, 1, longest_cycle_);
  for (int k = 0; k < limit; ++k) {
    const bool goes_on = device_.only_if(&space_.status.data()->going, [&] {
      if (k > 0) accumulate(device_, {row_of(vectors, k), vectors, 0, space_.weights});
      if (preconditioned_) equations_.precondition(k, directions + k);
      equations_.product(k, directions + k, k + 1);
      products.dots(row_of(vectors, k + 1), vectors, k + 2);
      device_.once(ExtendBasis{space_, k});
    });
    if (!goes_on) break;
  }
  device_.once(FinishCycle{space_});
  accumulate(device_, {unknowns_, vectors, directions, space_.weights});
  ++cycles_;
}

Outcome NewtonGmres::begin() {
  report = {};
  cycles_ = stalled_ = 0;
  best_ = HUGE_VAL;
  find_residual(true);
  if (!device_.reads_gates()) {
    cycle();
    find_residual(false);
  }
  device_.fetch(&status_, space_.status);
  return Outcome::waiting;
}

Outcome NewtonGmres::proceed() {
  constexpr int most_cycles = 2000;
  constexpr int patience = 12;  // cycles without gaining a tenth
  report = {report.newton_iterations + (status_.last_iterations > 0 ? 1 : 0),
            report.krylov_iterations + status_.last_iterations, status_.first_residual, status_.residual};
  if (!device_.reads_gates()) {
    planned_iterations =
        smaller(status_.last_going == 0 ? status_.last_iterations + 1 : 2 * planned_iterations, longest_cycle_);
  }
  if (status_.residual <= rule_.tolerance && status_.going == 0) return Outcome::done;
  stalled_ = status_.residual < 0.9 * best_ ? 0 : stalled_ + 1;
  if (stalled_ == 0) best_ = status_.residual;
  if (!is_finite(status_.residual) || stalled_ >= patience || cycles_ >= most_cycles ||
      report.krylov_iterations >= rule_.most_iterations) {
    // A NaN must not linger in the vectors' padding.
    clear(device_, flattened(vectors));
    return Outcome::failed;
  }
  cycle();
  find_residual(false);
  device_.fetch(&status_, space_.status);
  return Outcome::waiting;
}

}  // namespace vlaskew
