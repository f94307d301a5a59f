// Looks at a run every few steps, whatever its output, and says when its answer is in doubt (docs/resolution.md).
#pragma once

#include <array>
#include <string>
#include <vector>

#include "solver/engine/engine.hpp"

namespace vlaskew {

class ResolutionMonitor {
 public:
  /// Does nothing unless the problem is `watched`.
  ResolutionMonitor(const Problem& problem, Engine& engine);

  /// Takes the present state for the start. Waits.
  void start(std::int64_t steps, double time);
  void add_residual(double residual) { residuals_ += residual; }
  /// Comes after each step, and queues what is due.
  void follow(std::int64_t steps, double time, bool is_last);
  /// Asks for the looks that have been queued, if there are any. `judge` takes them in after a wait.
  bool fetch();
  void judge(std::vector<std::string>& notices);

  /// Throws a `RunError` if the last look found that the run has blown up.
  void require_bounded() const;
  /// The gravest warning so far, if any.
  [[nodiscard]] const std::string& likely_cause() const { return cause_; }

  void save(Checkpoint& checkpoint) const;
  /// Starts anew if the checkpoint holds no memory that fits.
  void restore(const Checkpoint& checkpoint, std::int64_t steps, double time);

 private:
  struct Look {
    std::int64_t steps;
    double time;
    double residuals;  ///< of the solves since the look before
    bool follows_two;  ///< steps whose fields were kept
    bool is_extra;     ///< at the end of the run. A longer run has no such look, so it leaves no memory.
  };
  // These hold only doubles, and are saved as they are. Sizes are means over the points.
  struct AxisMemory {
    double first_tail, first_edge;  ///< shares of the norm at the start
    double wavenumber;
    double arrived;       ///< the ripple that streaming has brought to the last mode
    double arrival_time;  ///< when that became too much; 0 before
    double detuning;      ///< what the last modes have done to a wave that lasts, as a share of it
  };
  struct SpeciesMemory {
    double warned;
    double peak_ripple, peak_bunching;  ///< the second is the density's relative variance
    double absorbed;                    ///< the share of the norm that hypercollisions took
    double bounce_phase;                ///< of a particle at the bottom of the wave
    AxisMemory along[3];
  };
  struct RunMemory {
    double warned_of_points, warned_of_step, warned_of_tolerance, warned_of_energy;
    double time, steps;  ///< of the last look
    double first_energy, largest_energy;
    double peak_field, age;  ///< the second counts the steps since that field arose
    double solver_error;
    double first_roughness[3];
  };
  /// One species at one look.
  struct Sighting;

  void judge_one(const Look& look, const Totals* seen, std::vector<std::string>& notices);
  void remember(const Look& look, const Totals* seen);
  // Each gives a warning, or nothing.
  [[nodiscard]] std::string doubt_of_reach(const Look& look, const Sighting& now) const;
  [[nodiscard]] std::string doubt_of_modes(const Look& look, const Sighting& now) const;
  [[nodiscard]] std::string doubt_of_points(const Look& look, const Totals* seen) const;
  [[nodiscard]] std::string doubt_of_step(const Look& look, const Totals* seen) const;
  [[nodiscard]] std::string doubt_of_tolerance(const Look& look) const;
  [[nodiscard]] std::string doubt_of_energy(const Look& look, const Totals* seen) const;
  [[nodiscard]] Sighting sighting(const Totals* seen, int species) const;
  /// The total, less what external fields and absorbing layers gave.
  [[nodiscard]] double own_energy(const Totals* seen) const;
  [[nodiscard]] bool has_true_energy() const;
  [[nodiscard]] double plasma_frequency(const Totals* seen) const;

  const Problem& problem_;
  Engine& engine_;
  const int count_, dimensions_;
  const double points_;
  RunMemory run_ = {};
  std::vector<SpeciesMemory> species_, spare_;
  std::array<Look, DiagnosticsCollector::most_looks> looks_ = {};
  int queued_ = 0, fetched_ = 0;
  int fields_kept_ = 0;  ///< in a row
  double residuals_ = 0;
  std::string cause_;
  double runaway_energy_ = 0;  ///< set once there is any
};

struct ResolutionMonitor::Sighting {
  int species;
  const SpeciesData& data;
  const double* signs;  ///< sums of `Indicators`
  double points;
  double density, bunching;

  [[nodiscard]] double norm() const { return signs[Indicators::norm] / points; }
  [[nodiscard]] double ripple() const { return signs[Indicators::ripple] / points; }
  [[nodiscard]] double of(int axis, int sign) const { return signs[Indicators::along(axis, sign)] / points; }
  [[nodiscard]] double share(int axis, int sign) const { return norm() > 0 ? of(axis, sign) / norm() : 0; }
};

}  // namespace vlaskew
