// A plan with its memory and its executor: takes single steps, and knows nothing of the run that they belong to.
#pragma once

#include <optional>
#include <vector>

#include "basis/grid.hpp"
#include "stepping/setup.hpp"
#include "stepping/shapes.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew {

/// Replaces `automatic` and the zeros by what suits the problem and the hardware.
Execution resolve(const Execution& wanted, const Problem& problem);

/// An explicit step reads nothing back, so the host runs ahead of the device by up to this many.
inline constexpr int steps_between_looks = 64;

class Engine {
 public:
  /// `stiffness` is the step times the fastest frequency of streaming. The problem must outlive the engine.
  Engine(const Problem& problem, const Execution& wanted, double stiffness);

  /// Everything that the host does before a step; the result is ready for `run`.
  Job prepare(double time, double step);
  void run(Job& job);
  /// Runs jobs of `Shape::team`, of any engines, in one launch. Reads them back only if `solves` is set.
  void run_together(Job* jobs, Index count, bool solves);

  void clear_solver();

  /// Sets shifts and scales. The next step rebuilds what depends on them.
  void set_basis(const std::vector<double>& shifts, const std::vector<double>& scales);
  void upload(const Snapshot& state);
  /// Fills in the shifts, scales and coefficients.
  void download(Snapshot& state) const;
  [[nodiscard]] std::vector<SpeciesData> species_data() const;

  /// Calls `work(executor)` with the executor that the host drives.
  template <class Work>
  void with_executor(const Work& work) const {
#if !VLASKEW_GPU
    if (execution.shape == Shape::vector)
      return work(HostExecutor{&each_thread_, execution.threads, partial_sums_});
#endif
    work(GridExecutor{&memory, execution.team_size, partial_sums_});
  }

  [[nodiscard]] CoefficientView coefficients() const {
    return CoefficientView(plan.state, layout().species, layout().modes, layout().pitch);
  }
  [[nodiscard]] const Layout& layout() const { return plan.plasma.layout; }

  const Execution execution;
  const Grid grid;
  Memory memory;
  Plan plan{};
  Predictor predictor;
  double predictor_step = 0;  ///< the step that the predictor's history was made with

 private:
  void plan_species();
  void reserve_staging();
  void sample_external_field(double time, double step);

  const Problem& problem_;
  const IndexRange each_thread_{memory.space(), 0, execution.threads};
  std::vector<SpeciesPlan> species_;
  std::vector<std::optional<DampingTable>> damping_;
  double prepared_step_ = 0;
  double* partial_sums_ = nullptr;

  const Plan* device_plan_ = nullptr;
  Job* device_jobs_ = nullptr;
  Index job_capacity_ = 0;

  std::vector<double> field_times_;
  std::vector<double> positions_, times_, external_;
};

}  // namespace vlaskew
