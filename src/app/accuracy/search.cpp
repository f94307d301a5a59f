// The search for settings that meet `accuracy` (docs/resolution.md).
//
// The user gives some numerical settings and leaves the rest open. `SettingsChooser` makes a first guess at the
// open ones from the inputs alone (chooser.hpp). The search then goes in rounds, and `Search::next_round` is one:
//
// 1. Run the current settings; this is the base run (base_run.cpp). Tracer particles move in its fields
// (tracers.hpp). If they
//    leave the velocities that a Hermite basis represents, widen that basis and run again. Do the same if the run's
//    wave will trap particles whose filaments the basis cannot hold. If the search has chosen long steps, measure
//    the fast waves that they leave out (fast_waves.hpp), and start again with short ones if those matter.
// 2. List the refinement parameters: the time step, the points of each axis, and the resolution and the reach of
//    each basis (parameters.hpp). The error estimate is a sum with one term for each parameter.
// 3. Measure the terms by probes, which are runs with one parameter or a few made coarser (probes.cpp). The
//    difference of a probe from the base run gives the term, by Richardson's argument (comparison.hpp).
// 4. Stop if the sum is within the request. Stop with a warning if there is nothing to compare, if the error falls
//    too slowly, if a setting that the user gave is the cause, or if finer settings cannot run.
// 5. Otherwise refine the parameters with the largest terms, which gives the next round its settings.
//
// Every run goes through a `RunCache`, and the search depends on nothing but their results. So an interrupted
// search is resumed by starting it again with the saved cache. app/run/searched_run.cpp does that, and keeps the
// best run so far in the output file.
#include "app/accuracy/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "app/recording/forecast.hpp"
#include "model/named_wave.hpp"
#include "settings/long_steps.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::accuracy {
namespace {

/// A reason why the search ends short of the request. It is a clause, which `as_warning` puts in a sentence.
Notice search_limit(std::string key, std::string clause) {
  return {Notice::Kind::accuracy_missed, std::move(key), std::move(clause)};
}

Notice as_warning(Notice limit, const ErrorEstimate& estimate) {
  if (std::isnan(estimate.error)) {
    limit.text = fmt::format("accuracy could not be checked: {}.", limit.text);
  } else if (estimate.error <= estimate.accuracy) {
    limit.text = fmt::format(
        "accuracy = {:g} holds for the field energy, but not for the damped wave far below its peak: {}.",
        estimate.accuracy, limit.text);
  } else {
    limit.text = fmt::format(
        "accuracy = {:g} was not reached. The estimated error is {:.1e}, and the answer holds until "
        "t = {:.4g}. The limit: {}.",
        estimate.accuracy, estimate.error, estimate.holds_until, limit.text);
  }
  return limit;
}

void end_with(Round& round, const Notice& limit) {
  round.is_last = true;
  round.estimate.limit = limit.text;
  round.warnings.push_back(as_warning(limit, round.estimate));
}

}  // namespace

Search::Search(const Model& wanted, const OutputSettings& output, RunCache& runs)
    : runs_(runs),
      chooser_(wanted, output, runs.ranks()),
      given_wave_(wanted.wave),
      accuracy_(wanted.request.value_or(Request{}).accuracy),
      model_(chooser_.first_guess()),
      longest_step_(chooser_.first_step()) {
  forecast_first_run();
}

void Search::forecast_first_run() {
  runs_.on_first_timing = [this](const Model& model, double seconds) {
    if (!rounds_.empty()) return;
    runs_.report_forecast(describe_cost("The search's first run", model, seconds, chooser_.step_cause(model)) +
                          describe_search_cost(seconds) + chooser_.hint());
  };
}

std::string describe_search_cost(double first_run_seconds) {
  if (std::isnan(first_run_seconds)) return "";
  return fmt::format(
      " Its first round takes about {}, and may do for a linear wave. A nonlinear problem needs two to five more, "
      "each about four times as long as the one before.",
      format_duration(4 * first_run_seconds));
}

void Search::forecast_next_round(const Model& last, double seconds) const {
  const double next = seconds * work_of(model_) / work_of(last);
  if (next < 5 || runs_.is_replaying()) return;
  runs_.report_forecast(fmt::format("Round {} will take about {}.", rounds_.size() + 1, format_duration(next)));
}

// The memory that a run takes is checked before it starts. But it may have been taken meanwhile, and the windows
// that a round needs are not known before it has run.
Round Search::next_round() try { return last_round_.emplace(run_round()); } catch (const std::exception&) {
  const std::exception_ptr error = std::current_exception();
  const Notice cause = notice_of(error);
  // On several ranks, only the library's own errors strike all at the same place.
  if (!last_round_ || cause.kind != Notice::Kind::out_of_memory || (runs_.ranks() != nullptr && cause.key.empty()))
    throw;
  runs_.expect({});
  Round round = *last_round_;
  end_with(round,
           search_limit("accuracy", "finer settings cannot run: " +
                                        (cause.key == "accuracy" ? cause.text : "they do not fit the memory")));
  return round;
}

Round Search::run_round() {
  label_ = fmt::format("round {}", rounds_.size() + 1);
  const Stopwatch elapsed;
  const TrialHistory& base = run_base();
  list_terms();
  // It keeps this round's model, which `refine_largest_terms` replaces.
  Round round{model_, {}};
  // A wave that traps particles has no one rate of damping to hold to the request.
  const Comparison comparison(base, round.model, !chooser_.has_found_trapping());
  // The fit's own uncertainty is left room for, unless that would take most of the request.
  allowance_ = std::min(comparison.uncertainty_of_fit(), 0.7 * accuracy_);
  const PartialError left_out = fast_waves_ ? comparison.error_without(*fast_waves_) : PartialError();
  allowance_ += safety_factor * left_out.of_signal();
  measure_terms(comparison);

  std::vector<const PartialError*> parts;
  if (fast_waves_) parts.push_back(&left_out);
  for (const Term& term : terms_) {
    if (term.is_known()) parts.push_back(&term.measured);
  }
  round.estimate = comparison.estimate(parts, accuracy_);
  const std::string lack_of_signal = comparison.lack_of_signal();
  if (!lack_of_signal.empty()) round.estimate.error = std::nan("");
  // Unlike the estimate, this counts the error in a damped wave's rate too.
  const double error = open_error() + given_error() + allowance_;
  rounds_.push_back({work_of(model_), error});
  if (!runs_.is_replaying()) {
    const std::string of_rate =
        error > 2 * round.estimate.error ? fmt::format(", and {:.1e} in the rate", error) : "";
    runs_.report(fmt::format("{}: {}; {}", label_, describe_settings(model_),
                             lack_of_signal.empty() ? fmt::format("error {:.1e}{}", round.estimate.error, of_rate)
                                                    : "nothing to compare"));
  }

  std::optional<Notice> limit;
  if (!lack_of_signal.empty()) {
    limit = search_limit("accuracy", lack_of_signal);
  } else if (error > accuracy_) {
    limit = lack_of_progress(round.estimate);
    if (!limit) limit = limit_of_chaos(comparison);
    if (!limit) limit = limit_of_given_settings();
    if (!limit) limit = refine_largest_terms();
  }
  if (!limit && error <= accuracy_) limit = limit_of_fit(comparison, round.estimate);
  round.is_last = error <= accuracy_ || limit;
  if (!round.is_last) forecast_next_round(round.model, elapsed.seconds());
  if (comparison.wave()) round.wave = {round.model.wave, comparison.wave().value().fit};
  round.warnings = base.warnings;
  for (const std::optional<Notice>& warning :
       {input::long_step_warning(round.model), chooser_.trapping_warning()}) {
    if (warning) round.warnings.push_back(*warning);
  }
  if (limit) {
    end_with(round, *limit);
  } else if (!round.is_last) {
    return round;
  } else if (const std::optional<Notice> grown = comparison.check_grown_components(parts, accuracy_)) {
    round.warnings.push_back(*grown);
  }
  return round;
}

// Once the settings are fine enough, what is left wrong with the wave lies in the problem itself.
std::optional<Notice> Search::limit_of_fit(const Comparison& comparison, ErrorEstimate& estimate) const {
  if (!asks_for_wave(model_) || (comparison.wave() && estimate.error <= accuracy_)) return std::nullopt;
  constexpr const char* cure = "; a smaller perturbation or a later time.end gives a longer linear phase";
  if (comparison.wave()) {
    return search_limit(
        "accuracy_of",
        fmt::format("the fit of the wave changes by {:.1e} with the stretch of time that it is taken from{}",
                    comparison.uncertainty_of_fit(), cure));
  }
  estimate.error = std::nan("");
  return search_limit("accuracy_of", fmt::format("no single wave dominates {} for long enough to be fitted{}",
                                                 model_.wave.variable, cure));
}

// Makes a term for each parameter of the current settings. Each keeps what earlier rounds found for it.
void Search::list_terms() {
  std::vector<Term> terms;
  for (Parameter parameter : chooser_.parameters(model_)) {
    const bool is_open = chooser_.is_open(parameter);
    // At a given scale, the term for the resolution covers the reach too.
    if (parameter.keeps_scale && parameter.kind == Parameter::Kind::reach) continue;
    const auto earlier = std::find_if(terms_.begin(), terms_.end(),
                                      [&](const Term& term) { return term.parameter.is_same_as(parameter); });
    terms.push_back(earlier != terms_.end() ? Term{parameter, is_open, earlier->measured, false, earlier->predicted}
                                            : Term{parameter, is_open});
  }
  terms_ = std::move(terms);
}

double Search::sum_of_terms(bool of_open) const {
  double of_signal = 0, of_rate = 0;
  for (const Term& term : terms_) {
    if (term.is_open != of_open) continue;
    of_signal += term.measured.of_signal();
    of_rate += term.measured.of_rate;
  }
  return safety_factor * std::max(of_signal, of_rate);
}

// The error that the open parameters may make: what the given ones leave of the request. Where those leave little
// or nothing, it is a third of their own error, since refining further would hardly change the sum.
double Search::open_target() const { return std::max(accuracy_ - allowance_ - given_error(), given_error() / 3); }

// Extrapolates the error as a power of the work, from a round that took at most a twentieth of this one's.
std::optional<Notice> Search::lack_of_progress(const ErrorEstimate& estimate) const {
  // Below the first, a run takes seconds, and going on is cheap. The second takes an hour or two on one core.
  constexpr double serious_work = 3e8, hopeless_work = 1e11;
  const double work = rounds_.back().work, error = rounds_.back().error;
  const auto earlier = std::find_if(rounds_.rbegin(), rounds_.rend(),
                                    [&](const RoundCost& round) { return 20 * round.work <= work; });
  if (work < serious_work || earlier == rounds_.rend() || earlier - rounds_.rbegin() < 2) return std::nullopt;
  const double slope = std::log(earlier->error / error) / std::log(work / earlier->work);
  if (slope * std::log(std::max(hopeless_work / work, 100.0)) > std::log(error / accuracy_)) return std::nullopt;
  Notice limit = search_limit(
      "accuracy", fmt::format("{:.0f} times the work took the error only from {:.1e} to {:.1e}{}",
                              work / earlier->work, earlier->error, error,
                              estimate.error > accuracy_ && estimate.holds_until != 0
                                  ? ", as happens where the motion is chaotic; lower time.end, or raise accuracy"
                                  : "; raise accuracy"));
  if (1.5 * error < 0.5) limit.suggested = fmt::format("{:.0e}", 1.5 * error);
  return limit;
}

// In chaotic motion any error grows until nothing is right, and rounds that all give an error of 1 show no progress
// to extrapolate. So a twin run, whose settings differ by next to nothing, measures that growth itself.
std::optional<Notice> Search::limit_of_chaos(const Comparison& comparison) {
  constexpr double nudge = 1e-6;
  const auto is_lost = [](const Term& term) { return term.is_probed && term.measured.of_signal() > 0.1; };
  if (rounds_.size() < 2 || std::count_if(terms_.begin(), terms_.end(), is_lost) < 3) return std::nullopt;
  Model twin = model_;
  for (Model::Species& species : twin.species) {
    for (VelocityAxis& axis : species.axes) axis.scale = axis.scale.value_or(1) * (1 + nudge);
  }
  const TrialHistory& run = runs_.history_of(twin, label_ + ", checking for chaos");
  const double change = comparison.error_against(run, 1).of_signal();
  if (run.failure || change < std::max(accuracy_, 1000 * nudge)) return std::nullopt;
  return search_limit("accuracy", fmt::format("the motion is chaotic: a change of one part in a million in the "
                                              "settings grows to {:.1e}; lower time.end",
                                              change));
}

// Once the open parameters meet their target, the rest of the error is due to settings that the user gave.
std::optional<Notice> Search::limit_of_given_settings() const {
  if (open_error() > open_target()) return std::nullopt;
  const auto blame = [](const Term& term) { return term.is_open ? -1 : term.measured.worst(); };
  const Parameter worst = std::max_element(terms_.begin(), terms_.end(), [&](const Term& one, const Term& other) {
                            return blame(one) < blame(other);
                          })->parameter;
  // A basis is given by its modes, whether it lacks resolution or reach.
  const std::string key =
      Parameter{worst.is_of_basis() ? Parameter::Kind::resolution : worst.kind, worst.species}.key(model_);
  return search_limit(key, fmt::format("{} is given, and {} is too coarse; leave it out to have it chosen", key,
                                       worst.description(model_)));
}

// Refines open parameters, from the largest term down, until the sum is expected to lie well within the target.
std::optional<Notice> Search::refine_largest_terms() {
  Terms ranked;
  for (Term& term : terms_) {
    term.predicted = term.measured.worst();
    if (term.is_probed && term.is_open) ranked.push_back(&term);
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const Term* one, const Term* other) { return one->predicted > other->predicted; });

  const double target = open_target();
  Model finer = model_;
  double longest_step = longest_step_, remaining = open_error(), largest = 0;
  for (Term* const term : ranked) {
    const Parameter& parameter = term->parameter;
    const double error = safety_factor * term->measured.worst();
    largest = std::max(largest, error);
    // A parameter that is far too coarse inflates the other terms, so those far below the largest wait a round.
    if (remaining < 0.6 * target || error < largest / 4) break;
    remaining -= 0.7 * error;
    const bool is_far_off = error > 4 * target;
    const double factor = is_far_off ? 2 : refinement_factor;
    term->predicted /= parameter.is_first_order ? refinement_factor : is_far_off ? 8 : 4;
    if (term->is_of(Parameter::Kind::step)) {
      longest_step = std::abs(model_.time.step) / (error > 30 * target && error == largest ? 3 : factor);
    } else if (term->is_of(Parameter::Kind::resolution) && is_far_off &&
               basis_of(finer, parameter.species, parameter.axis).modes < limits::min_modes_to_restore_moments) {
      // Filaments need modes enough for hypercollisions.
      refine(finer, parameter, 9.0 / basis_of(finer, parameter.species, parameter.axis).modes);
    } else {
      refine(finer, parameter,
             term->is_of(Parameter::Kind::reach) && !parameter.is_first_order ? reach_factor : factor);
    }
  }
  try {
    chooser_.complete(finer, longest_step);
    chooser_.feasibility().require(finer);
  } catch (const InputError& error) {
    return search_limit("accuracy", error.kind() == Notice::Kind::out_of_memory
                                        ? fmt::format("finer settings cannot run: {}", error.what())
                                        : fmt::format("finer settings ({}) cannot run: {}",
                                                      describe_settings(finer), error.what()));
  }
  model_ = std::move(finer);
  longest_step_ = longest_step;
  return std::nullopt;
}

}  // namespace vlaskew::accuracy
