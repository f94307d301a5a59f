// One trial run in progress. It is advanced in slices of time, so that several can run side by side, and so that
// any can be stopped and saved.
#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <optional>

#include "app/accuracy/sampled_quantities.hpp"
#include "app/accuracy/tracers.hpp"
#include "app/accuracy/trial_history.hpp"
#include "app/recording/recorded_run.hpp"
#include "theory/wave_survey.hpp"

namespace vlaskew::accuracy {

/// Asks for a run with tracer particles.
struct TracerOptions {
  const InitialRanges& initial_ranges;
  /// Given `Tracers::ranges` so far, whether the rest of the run would be of no use.
  std::function<bool(const std::vector<double>&)> ends_run;
  /// The run fails once it has taken more Krylov iterations than this.
  double most_iterations = HUGE_VAL;
};

/// On several ranks each has the whole history, and all make each call.
class TrialRun {
 public:
  /// `tracer_options` may be null, and must outlive this. Without a `recording` of the model, it sets up a
  /// simulation of its own. It goes on from `saved`, unless that is empty.
  TrialRun(Model model, const TracerOptions* tracer_options, std::unique_ptr<RecordedRun> recording,
           const Execution& execution, const SetupProgress& progress, const Checkpoint& saved);
  TrialRun(const TrialRun&) = delete;
  TrialRun& operator=(const TrialRun&) = delete;

  /// Takes a step, and more until the run has ended or `pauses`. A numerical failure ends it, and is kept in the
  /// history. It may be called on any thread if its execution has one thread.
  void advance(const std::function<bool()>& pauses);
  [[nodiscard]] bool has_ended() const;
  void on_slow_step(std::function<void()> heed) { simulation().on_slow_step(std::move(heed)); }
  /// What the constructor needs to go on from here. A recording is closed as interrupted.
  [[nodiscard]] Checkpoint interrupt();

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] Progress progress(const std::string& label) const;
  /// The time that its steps have taken since the constructor, in all and on average.
  [[nodiscard]] double seconds() const { return seconds_; }
  [[nodiscard]] double seconds_per_step() const { return steps_ > 0 ? seconds_ / steps_ : 0; }

  TrialHistory history;

 private:
  [[nodiscard]] Simulation& simulation() const { return recording_ ? recording_->simulation() : *unrecorded_; }
  void step();
  void sample();

  Model model_;
  const TracerOptions* tracer_options_;
  Partition partition_;
  std::unique_ptr<RecordedRun> recording_;
  std::unique_ptr<Simulation> unrecorded_;
  std::optional<PerturbedWave> wave_;
  std::optional<Tracers> tracers_;
  std::optional<theory::WaveSurvey> survey_;
  SampledQuantities quantities_;
  double seconds_ = 0, steps_ = 0;
};

}  // namespace vlaskew::accuracy
