// An implicit Runge-Kutta method: its stage equations, their first guess, and the end of a step. A subclass adds
// the preconditioner.
#pragma once

#include "solver/integrators/newton_gmres.hpp"

namespace vlaskew {

/// Of the Gauss-Legendre method with so many stages. Implicit midpoint has one.
Tableau gauss_legendre_tableau(int stages);

class ImplicitRungeKutta : public TimeIntegrator, public Equations {
 public:
  Outcome begin(double step) override;
  Outcome proceed() override;
  void prepare(double step) override;
  [[nodiscard]] const State& scratch() const override { return vectors_[0][0]; }
  [[nodiscard]] SolveReport last_solve() const override { return solver_.report; }

  void anchor(const Diagnostics& now) override;
  void declare(SavedArrays& arrays) override;

  // The stage equations.
  void residual() override { find_residual(false); }
  void product(int v, int z, int out) override;
  [[nodiscard]] const Table<double>& stage_values() const { return values_; }
  [[nodiscard]] const Table<double>& solver_vectors() const { return solver_.vectors; }

 protected:
  /// One for each stage.
  using Stages = std::vector<State>;

  /// The first guess is of `highest_order` at most.
  ImplicitRungeKutta(System& system, const Budgets& budgets, bool preconditioned, const StoppingRule& rule,
                     int highest_order);

  /// May improve the first guess in `stages`.
  virtual void refine_guess() {}
  void find_residual(bool fields_only);
  /// Changes to a method of as many stages.
  void set_tableau(const Tableau& tableau);
  [[nodiscard]] const Tableau& tableau() const { return tableau_; }
  [[nodiscard]] double step() const { return predictor_.step; }
  [[nodiscard]] System& system() const { return system_; }
  [[nodiscard]] const Budgets& budgets() const { return budgets_; }
  [[nodiscard]] const Stages& stages() const { return stages_; }
  /// By the solver's number.
  [[nodiscard]] const Stages& vector(int number) const { return vectors_[number]; }
  [[nodiscard]] const Stages& last_increments() const { return increments_[predictor_.newest]; }

 private:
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
  void predict(int order);
  void finish();
  void set_field_unit(double unit);
  void declare_increments(SavedArrays& arrays, int back);

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  const Budgets& budgets_;
  Tableau tableau_;
  int ring_;               ///< the steps that the history has room for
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
