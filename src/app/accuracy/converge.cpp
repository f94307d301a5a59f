// Settings that were chosen by hand are judged by finer runs, since they may be only just good enough.
#include <fmt/format.h>

#include <algorithm>

#include "app/accuracy/search.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace accuracy {
namespace {

/// For the time until which the answer holds.
const double usual_accuracy = Request().accuracy;

Problem with_bases(Problem problem) {
  require_memory(problem);
  const Snapshot start = initial_state(problem).snapshot;
  for (std::size_t s = 0; s < start.species.size(); ++s) {
    std::vector<VelocityAxis> axes = axes_of(problem.species[s]);
    const std::vector<Basis> bases = axes_of(start.species[s]);
    for (std::size_t a = 0; a < axes.size(); ++a) {
      axes[a].shift = bases[a].shift;
      axes[a].scale = bases[a].scale;
    }
    set_axes(problem.species[s], axes);
  }
  problem.watched = false;
  return problem;
}

Configuration with_all_open(Configuration configuration) {
  Problem& problem = configuration.problem;
  problem.request.emplace().species.resize(problem.species.size());
  for (Species& species : problem.species) {
    std::vector<VelocityAxis> axes = axes_of(species);
    for (VelocityAxis& axis : axes) {
      if (!species.distribution) axis.shift.reset();
      axis.scale.reset();
    }
    set_axes(species, axes);
  }
  return configuration;
}

class Judge {
 public:
  Judge(const Configuration& configuration, const RunOptions& options)
      : laboratory_(options), chooser_(with_all_open(configuration)), problem_(with_bases(configuration.problem)) {}

  Convergence run() {
    const Scouting scouting{chooser_.populations, [](const std::vector<double>&) { return false; }};
    const Trace& base = laboratory_.observe(problem_, "as given", &scouting);
    if (base.time.empty()) throw InputError(base.failure);
    ranges_ = base.ranges;
    // What a species that has left its basis does to the field shows only in a basis that holds it.
    held_ = problem_;
    if (chooser_.has_escaped(problem_, ranges_) || !base.failure.empty())
      ranges_ = settle_windows(held_, chooser_, laboratory_, true, "finding the reach", stabilise).ranges;

    const Comparison comparison(base);
    std::vector<Departure> parts;
    Convergence result;
    for (const Knob& knob : knobs_of(problem_, chooser_.content, chooser_.populations)) {
      const Problem other = finer(knob);
      const Trace& trace = laboratory_.observe(other, "refining " + knob.aspect(problem_));
      parts.push_back(comparison.departure(trace, weight_of(problem_, other, knob)));
      // A run that failed is cured by what lets it reach the end.
      const double error = base.failure.empty() ? parts.back().error() : trace.failure.empty() ? 1.0 : 0.5;
      result.refinements.push_back(
          {knob.key(problem_), knob.aspect(problem_), error, overrides_between(problem_, other)});
      laboratory_.say(fmt::format("{}: {:.1e}", knob.aspect(problem_), error));
    }
    std::vector<const Departure*> all;
    all.reserve(parts.size());
    for (const Departure& part : parts) all.push_back(&part);
    result.estimate = sum_departures(all, base.time, usual_accuracy);
    if (!base.failure.empty()) {
      result.estimate.error = std::max(result.estimate.error, 1.0);
      result.estimate.limit = "the run fails: " + base.failure;
    } else if (!base.has_signal() && result.estimate.error < usual_accuracy) {
      result.estimate.limit = no_signal;
    }
    rank(result);
    return result;
  }

 private:
  [[nodiscard]] Problem finer(const Knob& knob) const {
    Problem other = problem_;
    refine_for_inputs(other, knob, chooser_.content);
    const bool is_basis = knob.kind == Knob::Kind::resolution || knob.kind == Knob::Kind::reach;
    if (is_basis && !problem_.species[knob.species].adapt) fit_basis(other, knob);
    stabilise(other);
    return other;
  }

  void fit_basis(Problem& other, const Knob& knob) const {
    Basis basis = basis_of(other, knob.species, knob.axis);
    const Window needed = chooser_.needed_window(ranges_, knob.species, knob.axis);
    const double half = std::max(basis.shift - needed.low, needed.high - basis.shift);
    const double scale = scale_for(half, basis.modes);
    const bool is_reach = knob.kind == Knob::Kind::reach;
    if (!is_reach && basis.modes > 2 * few_modes && 1.2 * scale < basis.scale) {
      // The modes that reach well beyond the plasma are put to better use.
      basis.scale = 1.2 * scale;
    } else if ((is_reach || basis_of(problem_, knob.species, knob.axis).modes <= few_modes) &&
               scale > basis.scale) {
      const Basis held = basis_of(held_, knob.species, knob.axis);
      if (held.modes > basis.modes) basis = held;
      if (scale_for(half, basis.modes) > basis.scale) basis.scale = scale_for(half, basis.modes);
    }
    set_basis(other, knob.species, knob.axis, basis);
  }

  static void rank(Convergence& result) {
    std::vector<Refinement>& all = result.refinements;
    std::stable_sort(all.begin(), all.end(), [](auto& one, auto& other) { return one.error > other.error; });
    for (const Refinement& one : all) {
      const bool is_new = std::count(result.refine.begin(), result.refine.end(), one.key) == 0;
      if (is_new && one.error > all.front().error / 10) result.refine.push_back(one.key);
    }
  }

  RunCache laboratory_;
  Chooser chooser_;
  Problem problem_, held_;
  std::vector<double> ranges_;
};

}  // namespace
}  // namespace accuracy

Convergence converge(const Configuration& configuration, const RunOptions& options) try {
  const Problem& problem = configuration.problem;
  validate(problem);
  if (problem.request) {
    throw InputError("accuracy",
                     "leaves settings open, and a run of such a file estimates its own error; converge judges "
                     "settings that are all given");
  }
  if (problem.initial) {
    throw InputError("initial.file",
                     "fixes the points and the modes, so they cannot be refined; judge the run that wrote it, with "
                     "this one's time.end");
  }
  return accuracy::Judge(configuration, options).run();
} catch (const accuracy::Stopped&) {
  Convergence stopped;
  stopped.stopped = true;
  return stopped;
}

}  // namespace vlaskew
