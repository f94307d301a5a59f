// Measures the terms of a round's error estimate. A probe is a run of the round's settings with one refinement
// parameter changed, or a group of them. It is made coarser where it can be, because that costs less than finer.
// Parameters whose errors are expected to be small share a probe, and are probed apart only if it shows too much.
#include <algorithm>
#include <cmath>

#include "app/accuracy/feasibility.hpp"
#include "app/accuracy/search.hpp"
#include "inspection/inspection.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

/// The errors of parameters that share a probe may partly cancel, so what it shows is raised by this factor.
constexpr double cancellation_factor = 1.5;

/// The time step is doubled, so that the probe shares every second time with the base run.
double coarsening_factor(const Parameter& parameter) {
  return parameter.kind == Parameter::Kind::step                                 ? 2
         : parameter.kind == Parameter::Kind::reach && !parameter.is_first_order ? reach_factor
                                                                                 : refinement_factor;
}

/// Whether four times the step would still follow every drive. Unless it would, the error in a short pulse does not
/// fall steadily with the step, and a coarser run may agree by chance.
bool follows_drives_with_margin(Model model) {
  model.time.step *= 4;
  return input::steps_follow_fields(model);
}

}  // namespace

// Probes the terms that are likely to be largest first, and leaves out those that cannot change what the round
// does.
void Search::measure_terms(const Comparison& comparison) {
  if (confirm_with_one_probe(comparison)) return;
  // Terms that are probed one by one; those of bases that have never been probed; and those that were small.
  Terms singles, unknown, small, small_step;
  for (Term& term : terms_) {
    const bool is_step = term.is_of(Parameter::Kind::step);
    if (term.is_known() && term.measured.worst() < accuracy_ / 10) {
      (is_step ? small_step : small).push_back(&term);
    } else {
      (term.is_known() || is_step || term.is_of(Parameter::Kind::points) ? singles : unknown).push_back(&term);
    }
  }
  const auto priority = [](const Term* term) {
    return term->is_of(Parameter::Kind::points) ? 2 + term->predicted : term->predicted;
  };
  std::stable_sort(singles.begin(), singles.end(),
                   [&](const Term* one, const Term* other) { return priority(one) > priority(other); });
  // While the grid is far too coarse, the other terms mean nothing. The grid is taken to be the cause only if its
  // term fell when it was last refined, since any large error shows in every probe.
  double grid_error = 0;
  for (Term* term : singles) {
    const bool is_grid = term->is_of(Parameter::Kind::points);
    if (!is_grid && grid_error > std::max(4 * open_target(), 0.05)) return;
    const double before = term->is_known() ? term->measured.worst() : HUGE_VAL;
    probe({term}, comparison);
    if (is_grid && term->is_open && term->measured.worst() < before / 1.4)
      grid_error = std::max(grid_error, term->measured.worst());
  }
  probe(unknown, comparison);
  // The small terms are measured again only in a round that may be the last.
  if (open_error() > open_target()) return;
  probe(small, comparison);
  // At an explicit integrator's stability limit, only a costly finer step could be probed. The step has not grown
  // since its term was small, so that term stands.
  if (!small_step.empty() && coarser(small_step)) probe(small_step, comparison);
}

// When the round is predicted to meet the request, one probe with nearly everything coarser can confirm that, for a
// fraction of the base run's cost. It cannot say which parameter is at fault, so if it fails its result is dropped.
bool Search::confirm_with_one_probe(const Comparison& comparison) {
  Terms together, apart;
  double predicted = 0;
  for (Term& term : terms_) {
    predicted += safety_factor * term.predicted;
    const bool is_step = term.is_of(Parameter::Kind::step), is_first_order = term.parameter.is_first_order;
    if (term.is_open && !is_first_order && (!is_step || term.predicted < open_target() / 30) && coarser({&term})) {
      together.push_back(&term);
    } else if (!is_step || is_first_order || !term.is_known() || term.predicted > accuracy_ / 10) {
      apart.push_back(&term);
    }
  }
  const std::optional<Model> other = coarser(together);
  if (rounds_.empty() || predicted > 2 * accuracy_ || together.empty() || !other) return false;
  const auto size = static_cast<double>(together.size());
  const PartialError share =
      comparison.error_against(runs_.history_of(*other, label_ + ", checking"),
                               cancellation_factor * largest_richardson_factor(together, *other) / size);
  if (safety_factor * share.worst() * size > open_target()) return false;
  for (Term* term : apart) probe({term}, comparison);
  std::vector<Term> before = terms_;
  for (Term* term : together) term->measured = share;
  if (open_error() + given_error() <= accuracy_) return true;
  terms_ = std::move(before);
  return false;
}

// Measures a group of terms with one coarser run. If that shows a large error, each half is probed by itself.
void Search::probe(const Terms& group, const Comparison& comparison) {
  if (group.empty()) return;
  for (Term* term : group) term->is_probed = true;
  Term& first = *group[0];
  const auto size = static_cast<double>(group.size());
  if (const std::optional<Model> other = coarser(group)) {
    const std::string label =
        label_ + ", checking " + (group.size() == 1 ? first.parameter.description(model_) : "the rest");
    const TrialHistory& run = runs_.history_of(*other, label);
    // Each term gets an equal share of the error that they make together.
    PartialError share = comparison.error_against(run, largest_richardson_factor(group, *other) / size);
    if (first.is_of(Parameter::Kind::step) && first.parameter.is_first_order) {
      // The error depends on where in a step a drive's jump falls, so a single other step may agree by chance.
      Model tripled = model_;
      tripled.time.step *= 3;
      if (std::abs(tripled.time.step) <= longest_stable_step(tripled)) {
        const PartialError again = comparison.error_against(runs_.history_of(tripled, label), 1);
        if (again.worst() > share.worst()) share = again;
      }
    }
    // A large term is accepted for an open parameter, which is then refined. A setting that the user gave may be
    // only just good enough, and only a finer run can show that.
    const bool is_small = share.worst() * size < accuracy_ / 5;
    if (is_small || (group.size() == 1 && first.is_open && !run.failure)) {
      for (Term* term : group) term->measured = share;
      return;
    }
    if (group.size() == 1) first.measured = share;
  }
  if (group.size() == 1) return probe_finer(first, comparison);
  const auto middle = group.begin() + static_cast<std::ptrdiff_t>(group.size() / 2);
  probe({group.begin(), middle}, comparison);
  probe({middle, group.end()}, comparison);
}

void Search::probe_finer(Term& term, const Comparison& comparison) {
  Model finer = model_;
  chooser_.refine_to_resolve_inputs(finer, term.parameter);
  try {
    shorten_step_until_stable(finer);
    require_feasible(finer);
  } catch (const InputError&) {
    // With neither a coarser nor a finer run to go by, the term is an error of 100%.
    if (!term.is_known()) term.measured = comparison.error_against({}, 1);
    return;
  }
  const TrialHistory& run = runs_.history_of(finer, label_ + ", checking " + term.parameter.description(model_));
  term.measured = comparison.error_against(run, richardson_factor(model_, finer, term.parameter));
}

// The current settings with each of these parameters coarser. Gives nothing if they cannot run, or if they would
// miss a part of the inputs.
std::optional<Model> Search::coarser(const Terms& group) const try {
  Model model = model_;
  for (const Term* term : group) {
    if (term->is_of(Parameter::Kind::tolerance)) return std::nullopt;
    if (term->is_of(Parameter::Kind::step) && !follows_drives_with_margin(model)) return std::nullopt;
    refine(model, term->parameter, 1 / coarsening_factor(term->parameter));
    const std::size_t axis = term->parameter.axis;
    if (term->is_of(Parameter::Kind::points) &&
        model.space.axes[axis].points <= 2 * chooser_.content()[axis].shortest)
      return std::nullopt;
    if (term->is_of(Parameter::Kind::resolution) && chooser_.loses_revival(model, term->parameter.species))
      return std::nullopt;
  }
  require_feasible(model);
  return model;
} catch (const InputError&) {
  return std::nullopt;
}

double Search::largest_richardson_factor(const Terms& group, const Model& other) const {
  double factor = 0;
  for (const Term* term : group) factor = std::max(factor, richardson_factor(model_, other, term->parameter));
  return factor;
}

}  // namespace vlaskew::accuracy
