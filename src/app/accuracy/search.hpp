// Rounds of trial runs that refine the open settings until the error meets the request (docs/resolution.md).
#pragma once

#include "app/accuracy/chooser.hpp"
#include "app/accuracy/run_cache.hpp"

namespace vlaskew::accuracy {

/// The parts of the error are each a guess at a rate of convergence.
inline constexpr double safety = 1.25;
/// The factors by which knobs turn.
inline constexpr double notch = 1.5, notch_of_reach = 1.2;

struct Round {
  Problem problem;
  ErrorEstimate estimate;
  bool is_last = false;
};

/// Runs the problem until its bases hold the scouts. `adjust` follows each change of them.
const Trace& settle_windows(Problem& problem, const Chooser& chooser, RunCache& laboratory, bool is_first,
                            const std::string& label, const std::function<void(Problem&)>& adjust);

/// The sum of the parts, for a run with these times.
ErrorEstimate sum_departures(const std::vector<const Departure*>& parts, const std::vector<double>& time,
                             double accuracy);

/// The `limit` of an estimate that rests on nothing.
inline constexpr const char* no_signal =
    "neither the field nor any density varies, so comparing runs shows nothing about the settings";

/// The warning for an estimate that has a limit.
std::string shortfall(const ErrorEstimate& estimate);

class Search {
 public:
  Search(const Configuration& wanted, RunCache& laboratory);

  /// Each round is finer than the one before. Throws `Stopped`.
  Round next_round();
  /// That of the round in progress.
  [[nodiscard]] const Problem& problem() const { return problem_; }

 private:
  struct Dial {
    Knob knob;
    bool is_open = false;
    Departure found = {};  ///< in this round, or in an earlier one
    bool is_fresh = false;
    double expected = 0;  ///< of its error, now that it may have been turned

    [[nodiscard]] bool is_known() const { return !found.history.empty(); }
  };
  using Dials = std::vector<Dial*>;

  const Trace& run_base();
  void list_dials();
  [[nodiscard]] std::optional<Problem> coarser(const Dials& group) const;
  [[nodiscard]] double largest_weight(const Dials& group, const Problem& other) const;
  void try_finer(Dial& dial, const Comparison& comparison);
  void probe(const Dials& group, const Comparison& comparison);
  bool pass_together(const Comparison& comparison);
  void probe_all(const Comparison& comparison);
  [[nodiscard]] double total(bool of_open) const;
  /// For the open knobs' error: what the given ones leave of the request, unless refining would then be in vain.
  [[nodiscard]] double goal() const { return std::max(accuracy_ - total(false), total(false) / 3); }
  /// These give what stands in the way, if anything does.
  std::string refine();
  [[nodiscard]] std::string lack_of_progress(const ErrorEstimate& estimate) const;

  RunCache& laboratory_;
  Chooser chooser_;
  double accuracy_;
  Problem problem_;
  double longest_step_;
  std::vector<Dial> dials_;
  std::vector<std::pair<double, double>> course_;  ///< each round's work and error
  std::string label_;
};

}  // namespace vlaskew::accuracy
