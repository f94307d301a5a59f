// A round runs its settings, and then again with each knob one notch coarser, which costs less than finer would.
// Knobs that are expected to be good enough are tried together.
#include <algorithm>
#include <cmath>

#include "app/accuracy/search.hpp"
#include "inspection/inspection.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

/// Errors that are made together may hide a part of each other.
constexpr double may_cancel = 1.5;

double notch_of(const Knob& knob) {
  return knob.kind == Knob::Kind::step                     ? 2
         : knob.kind == Knob::Kind::reach && !knob.is_slow ? notch_of_reach
                                                           : notch;
}

/// Until then the error of a short pulse does not fall steadily, and a coarser run may agree by chance.
bool follows_with_ease(Problem problem) {
  problem.time.step *= 4;
  return input::steps_follow_fields(problem);
}

}  // namespace

std::optional<Problem> Search::coarser(const Dials& group) const try {
  Problem problem = problem_;
  for (const Dial* dial : group) {
    if (dial->knob.kind == Knob::Kind::tolerance) return std::nullopt;
    if (dial->knob.kind == Knob::Kind::step && !follows_with_ease(problem)) return std::nullopt;
    turn(problem, dial->knob, 1 / notch_of(dial->knob));
    const std::size_t axis = dial->knob.axis;
    if (dial->knob.kind == Knob::Kind::points &&
        axes_of(problem.space)[axis].points <= 2 * chooser_.content[axis].shortest) {
      return std::nullopt;
    }
  }
  require_feasible(problem);
  return problem;
} catch (const InputError&) {
  return std::nullopt;
}

double Search::largest_weight(const Dials& group, const Problem& other) const {
  double weight = 0;
  for (const Dial* dial : group) weight = std::max(weight, weight_of(problem_, other, dial->knob));
  return weight;
}

void Search::try_finer(Dial& dial, const Comparison& comparison) {
  Problem finer = problem_;
  refine_for_inputs(finer, dial.knob, chooser_.content);
  try {
    stabilise(finer);
    require_feasible(finer);
  } catch (const InputError&) {
    // Nothing can then vouch for the run.
    if (!dial.is_known()) dial.found = comparison.departure({}, 1);
    return;
  }
  dial.found = comparison.departure(laboratory_.observe(finer, label_ + ", checking " + dial.knob.aspect(problem_)),
                                    weight_of(problem_, finer, dial.knob));
}

void Search::probe(const Dials& group, const Comparison& comparison) {
  if (group.empty()) return;
  for (Dial* dial : group) dial->is_fresh = true;
  const auto size = static_cast<double>(group.size());
  const std::optional<Problem> other = coarser(group);
  if (other) {
    const std::string subject = group.size() == 1 ? group[0]->knob.aspect(problem_) : "the rest";
    const Trace& trace = laboratory_.observe(*other, label_ + ", checking " + subject);
    // Each gets an equal share of what they did together.
    Departure found = comparison.departure(trace, largest_weight(group, *other) / size);
    if (group[0]->knob.kind == Knob::Kind::step && group[0]->knob.is_slow) {
      // The error depends on where in a step the jump falls, so one other step may agree by chance.
      Problem third = problem_;
      third.time.step *= 3;
      if (std::abs(third.time.step) <= longest_stable_step(third)) {
        const Departure again =
            comparison.departure(laboratory_.observe(third, label_ + ", checking " + subject), 1);
        if (again.worst() > found.worst()) found = again;
      }
    }
    const bool is_small = found.worst() * size < accuracy_ / 5;
    // What the user chose may be just good enough, and only a finer run can show that.
    if (is_small || (group.size() == 1 && group[0]->is_open && trace.failure.empty())) {
      for (Dial* dial : group) dial->found = found;
      return;
    }
    if (group.size() == 1) group[0]->found = found;
  }
  if (group.size() == 1) return try_finer(*group[0], comparison);
  const auto middle = group.begin() + static_cast<std::ptrdiff_t>(group.size() / 2);
  probe({group.begin(), middle}, comparison);
  probe({middle, group.end()}, comparison);
}

// One run with everything coarser costs a fraction of the base. It may end the search, but blames nothing.
bool Search::pass_together(const Comparison& comparison) {
  Dials group, apart;
  double expected = 0;
  for (Dial& dial : dials_) {
    expected += safety * dial.expected;
    const bool is_step = dial.knob.kind == Knob::Kind::step;
    const bool joins =
        dial.is_open && !dial.knob.is_slow && (!is_step || dial.expected < goal() / 30) && coarser({&dial});
    if (joins || !is_step || dial.knob.is_slow || !dial.is_known() || dial.expected > accuracy_ / 10)
      (joins ? group : apart).push_back(&dial);
  }
  const std::optional<Problem> other = coarser(group);
  if (course_.empty() || expected > 2 * accuracy_ || group.empty() || !other) return false;
  const auto size = static_cast<double>(group.size());
  const Departure share = comparison.departure(laboratory_.observe(*other, label_ + ", checking"),
                                               may_cancel * largest_weight(group, *other) / size);
  if (safety * share.worst() * size > goal()) return false;
  for (Dial* dial : apart) probe({dial}, comparison);
  std::vector<Dial> before = dials_;
  for (Dial* dial : group) dial->found = share;
  if (total(true) + total(false) <= accuracy_) return true;
  dials_ = std::move(before);
  return false;
}

void Search::probe_all(const Comparison& comparison) {
  if (pass_together(comparison)) return;
  Dials loud, unknown, quiet, quiet_step;
  for (Dial& dial : dials_) {
    const bool is_step = dial.knob.kind == Knob::Kind::step;
    if (dial.is_known() && dial.found.worst() < accuracy_ / 10) {
      (is_step ? quiet_step : quiet).push_back(&dial);
    } else {
      (dial.is_known() || is_step || dial.knob.kind == Knob::Kind::points ? loud : unknown).push_back(&dial);
    }
  }
  const auto urgency = [](const Dial* dial) {
    return dial->knob.kind == Knob::Kind::points ? 2 + dial->expected : dial->expected;
  };
  std::stable_sort(loud.begin(), loud.end(), [&](auto* one, auto* other) { return urgency(one) > urgency(other); });
  double gross = 0;
  for (Dial* dial : loud) {
    // While the grid is far too coarse, the rest cannot be judged. That it is the grid shows in its progress.
    if (dial->knob.kind != Knob::Kind::points && gross > std::max(4 * goal(), 0.05)) return;
    const double before = dial->is_known() ? dial->found.worst() : HUGE_VAL;
    probe({dial}, comparison);
    if (dial->knob.kind == Knob::Kind::points && dial->is_open && dial->found.worst() < before / 1.4)
      gross = std::max(gross, dial->found.worst());
  }
  probe(unknown, comparison);
  if (total(true) > goal()) return;
  probe(quiet, comparison);
  // At an explicit method's limit only a finer step could be tried, and the step has not grown since it was.
  if (!quiet_step.empty() && coarser(quiet_step)) probe(quiet_step, comparison);
}

}  // namespace vlaskew::accuracy
