// The search for numerical settings that meet a requested accuracy. search.cpp explains how it works.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "app/accuracy/chooser.hpp"
#include "app/accuracy/comparison.hpp"
#include "app/accuracy/run_cache.hpp"

namespace vlaskew::accuracy {

/// The factor by which a parameter is usually made finer or coarser. The reach into a Maxwellian's tails converges
/// so fast that it takes a smaller one.
inline constexpr double refinement_factor = 1.5, reach_factor = 1.2;

/// The settings of one round of the search, and what is known of their error.
struct Round {
  Model model;
  ErrorEstimate estimate;
  bool is_last = false;
  /// For the user, if the search ends here: it has not shown that the request is met, or a component misses it.
  Notices warnings = {};
  std::optional<FittedWave> wave = {};  ///< the one that the estimate is of, if `accuracy_of` asks for it
};

/// Runs the model with tracers, and again with wider bases for as long as the tracers leave their windows. Returns
/// the last run, which may have failed. `adjust` is called on the model after each change of its bases.
const TrialHistory& run_until_windows_fit(Model& model, SettingsChooser& chooser, RunCache& runs,
                                          bool is_first_round, const std::string& label,
                                          const std::function<void(Model&)>& adjust,
                                          const std::function<void()>& before_run = {});

/// Turns the model to the fastest growing wave, if `accuracy_of` asks for the wave and the user has not named its
/// mode. `base` is the model's run with tracers. Returns whether the model changed.
bool follow_fastest_wave(Model& model, const NamedWave& given, const TrialHistory& base, RunCache& runs,
                         const std::string& label);

/// The sentences that follow the forecast of a search's first run.
std::string describe_search_cost(double first_run_seconds);

class Search {
 public:
  /// The model has a request.
  Search(const Model& wanted, const OutputSettings& output, RunCache& runs);

  /// Call it until a round `is_last`. Each is finer than the one before. Throws `Stopped` if the user stops it.
  Round next_round();
  /// The settings of the round in progress.
  [[nodiscard]] const Model& model() const { return model_; }

 private:
  /// One term of the error estimate: a refinement parameter, and the error that is due to it.
  struct Term {
    Parameter parameter;
    bool is_open = false;        ///< whether the search may change the parameter
    PartialError measured = {};  ///< in this round, or in an earlier one
    bool is_probed = false;      ///< in this round
    double predicted = 0;        ///< the error to expect in the next round, after any refinement

    [[nodiscard]] bool is_known() const { return !measured.history.empty(); }
    [[nodiscard]] bool is_of(Parameter::Kind kind) const { return parameter.kind == kind; }
  };
  using Terms = std::vector<Term*>;

  struct RoundCost {
    double work, error;
  };

  // In search.cpp.
  Round run_round();
  const TrialHistory& run_base();
  [[nodiscard]] std::optional<std::string> why_long_steps_fail(const TrialHistory& run);
  void start_again_with_short_steps(const std::string& reason);
  void refine_after_failure(const TrialHistory& run, bool may_refine);
  void forecast_first_run();
  void forecast_next_round(const Model& last, double seconds) const;
  void list_terms();
  [[nodiscard]] double open_error() const { return sum_of_terms(true); }
  [[nodiscard]] double given_error() const { return sum_of_terms(false); }
  [[nodiscard]] double sum_of_terms(bool of_open) const;
  [[nodiscard]] double open_target() const;
  /// Each of these gives the reason why the search must end short of the request, if there is one.
  [[nodiscard]] std::optional<Notice> lack_of_progress(const ErrorEstimate& estimate) const;
  std::optional<Notice> limit_of_chaos(const Comparison& comparison);
  [[nodiscard]] std::optional<Notice> limit_of_fit(const Comparison& comparison, ErrorEstimate& estimate) const;
  [[nodiscard]] std::optional<Notice> limit_of_given_settings() const;
  std::optional<Notice> refine_largest_terms();

  // In probes.cpp.
  /// The terms that one probe may confirm together, and those that it cannot.
  struct Confirmation {
    Terms together, apart;
  };
  /// Terms that are probed one by one; those of bases that have never been probed; and those that were small.
  struct ProbeOrder {
    Terms singles, unknown, small, small_step;
  };
  [[nodiscard]] std::optional<Confirmation> plan_confirmation();
  [[nodiscard]] ProbeOrder plan_probes();
  void expect_probes(bool confirms);
  void add_first_probes(const Terms& group, std::vector<Model>& models) const;
  void measure_terms(const Comparison& comparison);
  bool confirm_with_one_probe(const Confirmation& plan, const Comparison& comparison);
  void probe(const Terms& group, const Comparison& comparison);
  void probe_halves(const Terms& group, const Comparison& comparison);
  void probe_finer(const Terms& group, const Comparison& comparison);
  /// A group that cannot be made coarser as a whole is probed in these parts.
  [[nodiscard]] std::vector<Terms> parts_of(const Terms& group) const;
  [[nodiscard]] std::optional<Model> finer(const Terms& group) const;
  [[nodiscard]] std::optional<Model> coarser(const Terms& group) const;
  [[nodiscard]] double largest_richardson_factor(const Terms& group, const Model& other) const;

  RunCache& runs_;
  SettingsChooser chooser_;
  NamedWave given_wave_;
  double accuracy_;
  Model model_;
  /// The bound on the time step. The model's own step is the longest within it that is stable and fits the output.
  double longest_step_;
  std::optional<FastWaves> fast_waves_;  ///< if the search has chosen to pass over them
  double allowance_ = 0;  ///< the part of the request that those take in this round, and the fit of its wave
  std::vector<Term> terms_;
  std::vector<RoundCost> rounds_;  ///< those that are finished
  std::optional<Round> last_round_;
  std::string label_;  ///< such as "round 2"
};

}  // namespace vlaskew::accuracy
