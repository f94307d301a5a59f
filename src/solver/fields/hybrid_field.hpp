// `field.model = "hybrid"`: c B is a part of the state, and E follows from Ohm's law (kernels/fields/hybrid.hpp).
//
// The rate of B needs several derivatives in turn, and ranks can exchange only one array at a time. So `solve` and
// `linearise` find that rate too, and `rate` only hands it on.
#pragma once

#include <map>
#include <optional>

#include "kernels/fields/hybrid.hpp"
#include "kernels/fields/vector_calculus.hpp"
#include "solver/domain/spectrum_transform.hpp"
#include "solver/fields/external.hpp"
#include "solver/fields/field_solver.hpp"
#include "solver/fields/poisson_solver.hpp"

namespace vlaskew {

class HybridField : public FieldSolver {
 public:
  HybridField(const Domain& domain, const Plasma& plasma, const Model& model);

  void solve(const State& at, const MomentRows& moments, const SumFields& sum) const override;
  void linearise(const Stage& stage, const State& direction, const Rows& change) const override;
  /// The potential is the electrons' enthalpy, which `solve` leaves.
  void solve_potential(const State& /*at*/, const SumSource& /*source*/, const Rows& /*field*/) const override {}

  /// It takes B alone, and removes its divergence.
  void upload(const Snapshot& from, const State& to) override;
  void download(const State& from, Snapshot& to) const override;
  void rate(const Rows& fields, const Rows& antenna, const Update& update) const override;
  [[nodiscard]] Rows dissipation(const Rows& field) const override;
  [[nodiscard]] Defects measure_defects(const MomentRows& moments, const Rows& field) const override;

 private:
  void differentiate(VectorDerivative::Kind kind, const Rows& in, int first, const Update& update) const;
  /// Finds the current of the state on the way.
  [[nodiscard]] OhmsLaw ohms_law(const State& at, const MomentRows& moments, const Rows& external,
                                 const Rows& out) const;
  [[nodiscard]] Rows present_external_field() const;
  void find_rate(const Rows& electric, const Rows& current) const;

  const Model::Field& settings_;
  PoissonSolver poisson_;
  std::map<std::size_t, Boundaries> boundaries_;  ///< by the rows of an array
  Rows current_, rate_, spare_field_, defect_;
  Rows curl_, resistive_;  ///< only with a resistivity
  // Only for an implicit integrator.
  MomentRows stage_moments_{};
  Rows changed_current_;
  // Only with inertia.
  Fft ffts_[3] = {};
  std::optional<SpectrumTransform> transform_;
  Table<const double> symbols_;
  State rate_as_state_;
  /// The external B between steps, when no stage has it.
  mutable std::optional<ExternalRows> external_;
};

}  // namespace vlaskew
