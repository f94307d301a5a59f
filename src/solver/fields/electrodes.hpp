// The potentials and the charges of the walls, around a solve of Poisson's equation
// (kernels/fields/electrodes.hpp).
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kernels/fields/electrodes.hpp"
#include "solver/fields/boltzmann_electrons.hpp"
#include "solver/fields/external.hpp"
#include "solver/fields/poisson_solver.hpp"

namespace vlaskew {

class Electrodes {
 public:
  /// All must outlive it. There may be no electrons.
  Electrodes(const Domain& domain, const Model& model, const PoissonSolver& poisson,
             const BoltzmannSolver* electrons);

  /// How many walls collect charge. The state has a row for each.
  static int charge_rows(const Model& model);

  /// As the last solve left them.
  const Rows surface, energy;

  [[nodiscard]] const std::vector<ElectrodePair>& pairs() const { return pairs_; }

  /// Finds the capacitances of the isolated conductors. It must come once before any solve.
  void measure_capacitances();

  /// As in `FieldSolver`.
  void sample(double time, double step);
  void move_to(double share);

  /// Solves for the solver's charge, to which it adds the walls' terms. For a `change` of the state, the given
  /// potentials count as zero.
  void solve(const Rows& charges, const Rows& field, bool is_change) const;

  /// Between the state's rows and `Snapshot::wall_charges`.
  void upload(const std::vector<double>& values, const Rows& charges) const;
  [[nodiscard]] std::vector<double> download(const Rows& charges) const;

 private:
  void add_isolated_walls() const;
  void find_levels(const Rows& charges) const;
  /// Calls `work(its index in wall_charges, its index among the whole rows)` for each point that collects charge.
  template <class Work>
  void each_charged_point(const Work& work) const;

  const Domain& domain_;
  Device& device_ = domain_.device();
  const PoissonSolver& poisson_;
  const BoltzmannSolver* electrons_;
  std::vector<ElectrodePair> pairs_;

  std::vector<double> nodes_;  ///< the shares of a step at which given potentials are sampled
  std::array<std::optional<ExternalRows>, 6> given_;
  std::array<PotentialSamples, 6> samples_ = {};
  double step_ = 0;

  std::vector<FloatConductors::Conductor> conductors_;
  FloatConductors isolated_{};
  Sums sums_;
};

}  // namespace vlaskew
