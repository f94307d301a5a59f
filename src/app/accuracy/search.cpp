#include "app/accuracy/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {

const Trace& settle_windows(Problem& problem, const Chooser& chooser, RunCache& laboratory, bool is_first,
                            const std::string& label, const std::function<void(Problem&)>& adjust) {
  using Fitting = Chooser::Fitting;
  bool may_shrink = is_first;
  for (int tries = 0;; ++tries) {
    const bool may_change = tries < 16;
    const Scouting scouting{chooser.populations, [&](const std::vector<double>& ranges) {
                              return may_change && chooser.has_escaped(problem, ranges);
                            }};
    const Trace& trace = laboratory.observe(problem, label, &scouting);
    // A wrong field has pushed the scouts of the runs before, and most often too far.
    const bool is_whole = trace.failure.empty() && !scouting.has_escaped(trace.ranges);
    const bool shrinks = is_whole && tries > 0 && std::exchange(may_shrink, false);
    const Fitting fitting = shrinks ? Fitting::sparing : is_first ? Fitting::widening : Fitting::steady;
    Problem fitted = problem;
    try {
      if (may_change && chooser.fit_windows(fitted, trace.ranges, fitting)) {
        adjust(fitted);
        require_feasible(fitted);
        problem = std::move(fitted);
        continue;
      }
    } catch (const InputError&) {
      if (!is_whole) throw;
    }
    if (is_whole || !trace.failure.empty()) return trace;
    return laboratory.observe(problem, label);
  }
}

ErrorEstimate sum_departures(const std::vector<const Departure*>& parts, const std::vector<double>& time,
                             double accuracy) {
  ErrorEstimate estimate{0, accuracy, time.front()};
  for (std::size_t i = 0; i < time.size(); ++i) {
    estimate.error = 0;
    // A part from an earlier round has its own steps.
    for (const Departure* part : parts)
      estimate.error += safety * part->history[((i + 1) * part->history.size() - 1) / time.size()];
    if (estimate.error <= accuracy) estimate.holds_until = time[i];
  }
  return estimate;
}

std::string shortfall(const ErrorEstimate& estimate) {
  if (estimate.limit == no_signal) return fmt::format("accuracy could not be checked: {}.", no_signal);
  if (estimate.error <= estimate.accuracy) {
    return fmt::format(
        "accuracy = {:g} holds for the field energy, but not for the damped wave far below its peak: {}.",
        estimate.accuracy, estimate.limit);
  }
  return fmt::format(
      "accuracy = {:g} was not reached. The estimated error is {:.1e}, and the answer holds until "
      "t = {:.4g}. The limit: {}.",
      estimate.accuracy, estimate.error, estimate.holds_until, estimate.limit);
}

Search::Search(const Configuration& wanted, RunCache& laboratory)
    : laboratory_(laboratory),
      chooser_(wanted),
      accuracy_(wanted.problem.request.value_or(Request{}).accuracy),
      problem_(chooser_.first_guess()),
      longest_step_(chooser_.first_step) {
  chooser_.keep_filaments(problem_);
  chooser_.complete(problem_, longest_step_);
}

const Trace& Search::run_base() {
  const auto adjust = [&](Problem& problem) { chooser_.complete(problem, longest_step_); };
  for (int failures = 0;; ++failures) {
    const Trace& trace = settle_windows(problem_, chooser_, laboratory_, course_.empty(), label_, adjust);
    if (trace.failure.empty()) return trace;
    list_dials();
    bool changed = false;
    for (const Dial& dial : dials_) {
      // An explicit method fails by its step. Anything else has more likely lost a basis.
      const bool is_explicit = trace.failure.find("unstable") != std::string::npos;
      if (!dial.is_open || failures == 5) continue;
      if (dial.knob.kind == Knob::Kind::step && !trace.time.empty()) {
        longest_step_ = std::abs(problem_.time.step) / notch;
        changed = true;
      } else if (dial.knob.kind == Knob::Kind::resolution && !is_explicit) {
        turn(problem_, dial.knob, notch);
        changed = true;
      }
    }
    if (!changed) {
      throw RunError(fmt::format("no settings were found that reach the end; with {}, {}",
                                 describe_settings(problem_), trace.failure));
    }
    adjust(problem_);
  }
}

void Search::list_dials() {
  std::vector<Dial> dials;
  for (Knob knob : knobs_of(problem_, chooser_.content, chooser_.populations)) {
    const bool is_open = chooser_.may_turn(knob);
    if (knob.keeps_scale && knob.kind == Knob::Kind::reach) continue;
    const auto known =
        std::find_if(dials_.begin(), dials_.end(), [&](const Dial& old) { return old.knob.is(knob); });
    dials.push_back(known != dials_.end() ? Dial{knob, is_open, known->found, false, known->expected}
                                          : Dial{knob, is_open});
  }
  dials_ = std::move(dials);
}

double Search::total(bool of_open) const {
  double error = 0, rate = 0;
  for (const Dial& dial : dials_) {
    if (dial.is_open != of_open) continue;
    error += dial.found.error();
    rate += dial.found.rate;
  }
  return safety * std::max(error, rate);
}

std::string Search::refine() {
  const double goal = this->goal();
  Dials ranked;
  for (Dial& dial : dials_) {
    dial.expected = dial.found.worst();
    if (dial.is_fresh) ranked.push_back(&dial);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](auto* one, auto* other) { return one->expected > other->expected; });
  double left = total(true);
  if (left <= goal) {
    const auto blame = [](const Dial& dial) { return dial.is_open ? -1 : dial.expected; };
    const Knob knob = std::max_element(dials_.begin(), dials_.end(), [&](auto& one, auto& other) {
                        return blame(one) < blame(other);
                      })->knob;
    const bool is_basis = knob.kind == Knob::Kind::reach || knob.kind == Knob::Kind::resolution;
    return fmt::format("{} is given, and {} is too coarse; leave it out to have it chosen",
                       Knob{is_basis ? Knob::Kind::resolution : knob.kind, knob.species}.key(problem_),
                       knob.aspect(problem_));
  }

  Problem finer = problem_;
  double longest = longest_step_, largest = 0;
  for (Dial* const next : ranked) {
    Dial& dial = *next;
    const double error = safety * dial.found.worst();
    if (!dial.is_open) continue;
    largest = std::max(largest, error);
    // One that is far too coarse makes the others look so too.
    if (left < 0.6 * goal || error < largest / 4) break;
    left -= 0.7 * error;
    const bool is_far = error > 4 * goal;
    dial.expected /= dial.knob.is_slow ? notch : is_far ? 8 : 4;
    if (dial.knob.kind == Knob::Kind::step) {
      longest = std::abs(problem_.time.step) / (error > 30 * goal && error == largest ? 3 : is_far ? 2 : notch);
    } else {
      turn(finer, dial.knob,
           dial.knob.kind == Knob::Kind::reach && !dial.knob.is_slow ? notch_of_reach
           : is_far                                                  ? 2
                                                                     : notch);
    }
  }
  try {
    chooser_.complete(finer, longest);
    require_feasible(finer);
  } catch (const InputError& error) {
    return fmt::format("finer settings ({}) cannot run: {}", describe_settings(finer), error.what());
  }
  problem_ = std::move(finer);
  longest_step_ = longest;
  return {};
}

std::string Search::lack_of_progress(const ErrorEstimate& estimate) const {
  // A run of some seconds, below which it is cheaper to go on than to judge; and one of an hour or two on a core.
  constexpr double serious_work = 3e8, hopeless_work = 1e11;
  const auto [work, error] = course_.back();
  const auto earlier = std::find_if(course_.rbegin(), course_.rend(),
                                    [work = work](const auto& round) { return 20 * round.first <= work; });
  if (work < serious_work || earlier == course_.rend() || earlier - course_.rbegin() < 2) return {};
  const double slope = std::log(earlier->second / error) / std::log(work / earlier->first);
  if (slope * std::log(std::max(hopeless_work / work, 100.0)) > std::log(error / accuracy_)) return {};
  return fmt::format("{:.0f} times the work took the error only from {:.1e} to {:.1e}{}", work / earlier->first,
                     earlier->second, error,
                     estimate.error > accuracy_ && estimate.holds_until != 0
                         ? ", as happens where the motion is chaotic; lower time.end, or raise accuracy"
                         : "; raise accuracy");
}

Round Search::next_round() {
  label_ = fmt::format("round {}", course_.size() + 1);
  const Trace& base = run_base();
  list_dials();
  probe_all(Comparison(base, &problem_));
  std::vector<const Departure*> parts;
  parts.reserve(dials_.size());
  for (const Dial& dial : dials_) {
    if (dial.is_known()) parts.push_back(&dial.found);
  }
  Round round{problem_, sum_departures(parts, base.time, accuracy_)};
  const double worst = total(true) + total(false);
  course_.emplace_back(work_of(problem_), worst);
  if (!laboratory_.is_retracing()) {
    laboratory_.say(
        fmt::format("{}: {}; error {:.1e}{}", label_, describe_settings(problem_), round.estimate.error,
                    worst > 2 * round.estimate.error ? fmt::format(", and {:.1e} in the rate", worst) : ""));
  }
  std::string& limit = round.estimate.limit;
  if (!base.has_signal()) {
    limit = no_signal;
  } else if (worst > accuracy_) {
    limit = lack_of_progress(round.estimate);
    if (limit.empty()) limit = refine();
  }
  round.is_last = worst <= accuracy_ || !limit.empty();
  return round;
}

}  // namespace vlaskew::accuracy
