// The Gauss-Legendre methods, of which implicit midpoint is the first.
#pragma once

#include "solver/integrators/newton_gmres.hpp"
#include "solver/integrators/streaming_preconditioner.hpp"

namespace vlaskew {

class GaussLegendre : public TimeIntegrator, public Equations {
 public:
  GaussLegendre(System& system, const Budgets& budgets, double stiffness);

  Outcome begin(double step) override;
  Outcome proceed() override;
  void prepare(double step) override;
  void follow_basis(double step) override;
  [[nodiscard]] const State& scratch() const override { return vectors_[0][0]; }
  [[nodiscard]] SolveReport last_solve() const override { return solver_.report; }

  void anchor(const Diagnostics& now) override;
  void declare(SavedArrays& arrays) override;

  // The stage equations.
  void residual() override { find_residual(false); }
  void product(int v, int z, int out) override;
  void precondition(int v, int z) override;
  [[nodiscard]] const Table<double>& stage_values() const { return values_; }
  [[nodiscard]] const Table<double>& solver_vectors() const { return solver_.vectors; }

 private:
  /// One for each stage.
  using Stages = std::vector<State>;

  /// The first guess extrapolates the increments of past steps.
  struct Predictor {
    int order;
    int stored = 0;            ///< steps in the history
    int newest = 0;            ///< its slot of the last step
    int clock = 0;             ///< counts to the next trial of another order
    double last_residual = 0;  ///< of the last prediction
    double step = 0;           ///< that the history was made with
  };

  [[nodiscard]] std::vector<Stages> views(const Table<double>& table) const;
  [[nodiscard]] Table<double> by_stage(const Stages& stages) const;
  [[nodiscard]] int slot(int back) const { return (predictor_.newest + ring_ - back) % ring_; }
  void find_residual(bool fields_only);
  void predict(int order);
  void predict_light();
  void finish();
  void set_field_unit(double unit);
  void declare_increments(SavedArrays& arrays, int back);

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  const Budgets& budgets_;
  Tableau tableau_;
  int ring_;  ///< the steps that the history has room for
  StreamingPreconditioner preconditioner_;
  Table<double> values_;   ///< (stage, unknown)
  Table<double> history_;  ///< a ring of past steps' increments, as (slot and stage, unknown)
  NewtonGmres solver_;
  Stages stages_;
  std::vector<Stages> vectors_, increments_;
  Predictor predictor_;
  int order_tried_ = 0;
  double field_unit_ = 0;
};

}  // namespace vlaskew
