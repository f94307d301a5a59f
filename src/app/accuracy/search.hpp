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
};

/// Runs the model with tracers, and again with wider bases for as long as the tracers leave their windows. Returns
/// the last run, which may have failed. `adjust` is called on the model after each change of its bases.
const TrialHistory& run_until_windows_fit(Model& model, const SettingsChooser& chooser, RunCache& runs,
                                          bool is_first_round, const std::string& label,
                                          const std::function<void(Model&)>& adjust);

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
  const TrialHistory& run_base();
  void list_terms();
  [[nodiscard]] double open_error() const { return sum_of_terms(true); }
  [[nodiscard]] double given_error() const { return sum_of_terms(false); }
  [[nodiscard]] double sum_of_terms(bool of_open) const;
  [[nodiscard]] double open_target() const;
  /// Each of these three gives the reason why the search must end short of the request, if there is one.
  [[nodiscard]] std::optional<Notice> lack_of_progress(const ErrorEstimate& estimate) const;
  [[nodiscard]] std::optional<Notice> limit_of_given_settings() const;
  std::optional<Notice> refine_largest_terms();

  // In probes.cpp.
  void measure_terms(const Comparison& comparison);
  bool confirm_with_one_probe(const Comparison& comparison);
  void probe(const Terms& group, const Comparison& comparison);
  void probe_finer(Term& term, const Comparison& comparison);
  [[nodiscard]] std::optional<Model> coarser(const Terms& group) const;
  [[nodiscard]] double largest_richardson_factor(const Terms& group, const Model& other) const;

  RunCache& runs_;
  SettingsChooser chooser_;
  double accuracy_;
  Model model_;
  /// The bound on the time step. The model's own step is the longest within it that is stable and fits the output.
  double longest_step_;
  std::vector<Term> terms_;
  std::vector<RoundCost> rounds_;  ///< those that are finished
  std::string label_;              ///< such as "round 2"
};

}  // namespace vlaskew::accuracy
