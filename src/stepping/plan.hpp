// Everything that a step needs, as plain data, so that the same step logic runs on the host or inside a kernel.
#pragma once

#include "kernels/adaptation.hpp"
#include "kernels/collisions.hpp"
#include "kernels/conservation.hpp"
#include "kernels/splitting.hpp"
#include "kernels/stages.hpp"
#include "solvers/newton_gmres.hpp"
#include "solvers/streaming_preconditioner.hpp"
#include "stepping/plasma.hpp"

namespace vlaskew {

enum class Family { implicit, runge_kutta, splitting };

struct ImplicitPlan {
  /// The predictor extrapolates from at most this many steps.
  static constexpr int history_length = 5;
  Tableau tableau;
  double tolerance;
  NewtonGmres solver;
  StreamingPreconditioner preconditioner;
  double* stages;
  double* history;  ///< a ring of past steps' increments
};

/// Force, streaming, ..., force, mirrored about the middle.
struct SplittingPlan {
  static constexpr int most_shares = 3;
  int streams;
  double force[2 * most_shares + 1];
  double streaming[2 * most_shares];
  Fft fft;
  Normalisation normalisation;
  double* scratch;

  /// Mirrored stages share their phases.
  [[nodiscard]] KOKKOS_FUNCTION int phases_of(int stage) const { return smaller(stage, streams - 1 - stage); }
};

/// The factors of the exchange between the two eigenbases, for one parity (basis/eigenbasis.hpp).
struct Shears {
  Strided<const double> outer;
  Strided<const double> inner;  ///< after zeros, so that its columns and their nodes start a cache line together
  const double* last_column;    ///< of `inner`
};

/// One species' changes of basis. The matrices come in pairs, for the even and the odd modes.
struct SplitSpecies {
  NodeArray velocity_basis;
  NodeArray force_basis;  ///< the same array if the exchange goes by shears, and otherwise the spare one
  NodeArray spare;
  const double* to_force[2];    ///< from the modes
  const double* from_force[2];  ///< back
  const double* exchange[2];    ///< between the two eigenbases, either way
  Shears shears[2];             ///< in its place
  Index leading;                ///< the nodes that the outer shears change; zero without shears
  ForceNodes nodes;
  const double* weights;
  Index matrix_pitch;
  StreamingPhases phases[SplittingPlan::most_shares];
};

struct AdaptiveSpecies {
  BasisTracker* tracker;  ///< null if the basis is fixed
  const double* nodes;
  const double* weights;
  const ModeIntegrals* duals;
};

struct SpeciesPlan {
  Column column;     ///< its first point in the state
  Damping* damping;  ///< null without collisions
  AdaptiveSpecies adaptive;
  SplitSpecies split;
};

struct Plan {
  static constexpr int most_field_times = 7;
  Plasma plasma;
  double* state;
  const SpeciesPlan* species;  ///< in the memory of whoever runs the step logic
  Family family;
  ImplicitPlan implicit;
  SplittingPlan splitting;
  double* work;  ///< states of scratch, which nothing needs between steps

  double* field_rows;     ///< two for each of three stages, and one for a change of the field
  double* external_rows;  ///< the external field at each of the step's times; null if there is none

  bool adapts;
  double* remap_matrices;
  const FormWeights* form_weights;
  double* forms;  ///< null without exact conservation
  Correction* corrections;

  [[nodiscard]] KOKKOS_FUNCTION Fields fields(int stage) const {
    const Index pitch = plasma.layout.pitch;
    double* own = field_rows + 2 * (stage % 3) * pitch;
    if (external_rows == nullptr) return {own, nullptr, own};
    return {own, external_rows + stage * pitch, own + pitch};
  }
  [[nodiscard]] KOKKOS_FUNCTION double* field_change() const { return field_rows + 6 * plasma.layout.pitch; }
};

/// What an implicit integrator remembers from step to step.
struct Predictor {
  int stored = 0;  ///< steps in the history
  int newest = 0;
  int order = ImplicitPlan::history_length;
  int clock = 0;
  int planned_iterations = 4;
  double last_residual = 0;  ///< of the last prediction
};

/// One step: what goes in, and what comes out.
struct Job {
  const Plan* plan;
  double step;
  Predictor predictor;
  SolveReport report;
  /// A team rebuilds the tables itself when the basis moves. After a restart it must do so too, to get the same
  /// bits.
  bool rebuild_tables;
};

}  // namespace vlaskew
