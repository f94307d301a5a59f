// Measures the terms of a round's error estimate. A probe is a run of the round's settings with one refinement
// parameter changed, or a group of them. It is made coarser where it can be, because that costs less than finer.
// Parameters whose errors are expected to be small share a probe, and are probed apart only if it shows too much.
#include <algorithm>
#include <cmath>
#include <utility>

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

// When the round is predicted to meet the request, one probe with nearly everything coarser can confirm that, for a
// fraction of the base run's cost.
std::optional<Search::Confirmation> Search::plan_confirmation() {
  Confirmation plan;
  double predicted = 0;
  for (Term& term : terms_) {
    predicted += safety_factor * term.predicted;
    const bool is_step = term.is_of(Parameter::Kind::step), is_first_order = term.parameter.is_first_order;
    if (term.is_open && !is_first_order && (!is_step || term.predicted < open_target() / 30) && coarser({&term})) {
      plan.together.push_back(&term);
    } else if (!is_step || is_first_order || !term.is_known() || term.predicted > accuracy_ / 10) {
      plan.apart.push_back(&term);
    }
  }
  if (rounds_.empty() || predicted > 2 * accuracy_ || plan.together.empty() || !coarser(plan.together)) return {};
  return plan;
}

// The terms that are likely to be largest come first.
Search::ProbeOrder Search::plan_probes() {
  ProbeOrder order;
  for (Term& term : terms_) {
    const bool is_step = term.is_of(Parameter::Kind::step);
    if (term.is_known() && term.measured.worst() < accuracy_ / 10) {
      (is_step ? order.small_step : order.small).push_back(&term);
    } else {
      (term.is_known() || is_step || term.is_of(Parameter::Kind::points) ? order.singles : order.unknown)
          .push_back(&term);
    }
  }
  const auto priority = [](const Term* term) {
    return term->is_of(Parameter::Kind::points) ? 2 + term->predicted : term->predicted;
  };
  std::stable_sort(order.singles.begin(), order.singles.end(),
                   [&](const Term* one, const Term* other) { return priority(one) > priority(other); });
  return order;
}

void Search::add_first_probes(const Terms& group, std::vector<Model>& models) const {
  for (const Terms& part : parts_of(group)) {
    std::optional<Model> other = coarser(part);
    if (!other) other = finer(part);
    if (other) models.push_back(std::move(*other));
  }
}

// Tells the cache what `measure_terms` is likely to ask for. It changes no result.
void Search::expect_probes(bool confirms) {
  if (!runs_.can_run_ahead()) return;
  std::vector<Model> models;
  if (const std::optional<Confirmation> plan = confirms ? plan_confirmation() : std::nullopt) {
    add_first_probes(plan->together, models);
    for (Term* term : plan->apart) add_first_probes({term}, models);
    return runs_.expect(std::move(models));
  }
  const ProbeOrder order = plan_probes();
  for (Term* term : order.singles) add_first_probes({term}, models);
  add_first_probes(order.unknown, models);
  add_first_probes(order.small, models);
  if (!order.small_step.empty() && coarser(order.small_step)) add_first_probes(order.small_step, models);
  runs_.expect(std::move(models));
}

// It leaves out the terms that cannot change what the round does.
void Search::measure_terms(const Comparison& comparison) {
  expect_probes(true);
  if (const std::optional<Confirmation> plan = plan_confirmation()) {
    if (confirm_with_one_probe(*plan, comparison)) return;
    expect_probes(false);
  }
  const ProbeOrder order = plan_probes();
  // While the grid is far too coarse, the other terms mean nothing. The grid is taken to be the cause only if its
  // term fell when it was last refined, since any large error shows in every probe.
  double grid_error = 0;
  for (Term* term : order.singles) {
    const bool is_grid = term->is_of(Parameter::Kind::points);
    if (!is_grid && grid_error > std::max(4 * open_target(), 0.05)) return;
    const double before = term->is_known() ? term->measured.worst() : HUGE_VAL;
    probe({term}, comparison);
    if (is_grid && term->is_open && term->measured.worst() < before / 1.4)
      grid_error = std::max(grid_error, term->measured.worst());
  }
  for (const Terms& part : parts_of(order.unknown)) probe(part, comparison);
  // The small terms are measured again only in a round that may be the last.
  if (open_error() > open_target()) return;
  for (const Terms& part : parts_of(order.small)) probe(part, comparison);
  // At an explicit integrator's stability limit, only a costly finer step could be probed. The step has not grown
  // since its term was small, so that term stands.
  if (!order.small_step.empty() && coarser(order.small_step)) probe(order.small_step, comparison);
}

// The probe cannot say which parameter is at fault, so if it fails its result is dropped.
bool Search::confirm_with_one_probe(const Confirmation& plan, const Comparison& comparison) {
  const Model other = coarser(plan.together).value();
  const auto size = static_cast<double>(plan.together.size());
  const PartialError share =
      comparison.error_against(runs_.history_of(other, label_ + ", checking"),
                               cancellation_factor * largest_richardson_factor(plan.together, other) / size);
  if (safety_factor * share.worst() * size > open_target()) return false;
  for (Term* term : plan.apart) probe({term}, comparison);
  std::vector<PartialError> before;
  before.reserve(plan.together.size());
  for (Term* term : plan.together) before.push_back(std::exchange(term->measured, share));
  if (open_error() + given_error() + allowance_ <= accuracy_) return true;
  for (std::size_t i = 0; i < before.size(); ++i) plan.together[i]->measured = std::move(before[i]);
  return false;
}

// The terms that can be made coarser stay together, and so do those of small bases, which cost little to make
// finer.
std::vector<Search::Terms> Search::parts_of(const Terms& group) const {
  if (group.empty()) return {};
  if (group.size() == 1 || coarser(group)) return {group};
  std::vector<Terms> parts(2);
  for (Term* term : group) {
    const Parameter& parameter = term->parameter;
    if (coarser({term})) {
      parts[0].push_back(term);
    } else if (parameter.is_of_basis() && basis_of(model_, parameter.species, parameter.axis).modes <= few_modes) {
      parts[1].push_back(term);
    } else {
      parts.push_back({term});
    }
  }
  parts.erase(std::remove(parts.begin(), parts.end(), Terms()), parts.end());
  return parts;
}

// Measures a group of terms with one run, which is coarser if it can be. If that shows a large error, each half is
// probed by itself.
void Search::probe(const Terms& group, const Comparison& comparison) {
  for (Term* term : group) term->is_probed = true;
  const std::optional<Model> other = coarser(group);
  if (!other) return probe_finer(group, comparison);
  Term& first = *group[0];
  const auto size = static_cast<double>(group.size());
  const std::string label =
      label_ + ", checking " + (group.size() == 1 ? first.parameter.description(model_) : "the rest");
  const TrialHistory& run = runs_.history_of(*other, label);
  // Each term gets an equal share of the error that they make together.
  PartialError share = comparison.error_against(run, largest_richardson_factor(group, *other) / size);
  if (first.is_of(Parameter::Kind::step) && first.parameter.is_first_order) {
    // The error depends on where in a step a drive's jump falls, so a single other step may agree by chance.
    Model tripled = model_;
    tripled.time.step *= 3;
    if (std::abs(tripled.time.step) <= chooser_.feasibility().longest_stable_step(tripled)) {
      const PartialError again = comparison.error_against(runs_.history_of(tripled, label), 1);
      if (again.worst() > share.worst()) share = again;
    }
  }
  const bool is_small = share.worst() * size < accuracy_ / 5;
  if (!is_small && group.size() > 1) return probe_halves(group, comparison);
  for (Term* term : group) term->measured = share;
  // A large term is accepted for an open parameter, which is then refined. A setting that the user gave may be only
  // just good enough, and only a finer run can show that.
  if (!is_small && (!first.is_open || run.failure)) probe_finer(group, comparison);
}

void Search::probe_halves(const Terms& group, const Comparison& comparison) {
  const auto middle = group.begin() + static_cast<std::ptrdiff_t>(group.size() / 2);
  if (runs_.can_run_ahead()) {
    std::vector<Model> second;
    add_first_probes({middle, group.end()}, second);
    runs_.expect_first(std::move(second));
  }
  probe({group.begin(), middle}, comparison);
  probe({middle, group.end()}, comparison);
}

void Search::probe_finer(const Terms& group, const Comparison& comparison) {
  const std::optional<Model> other = finer(group);
  Term& first = *group[0];
  const auto size = static_cast<double>(group.size());
  if (other) {
    const std::string label =
        label_ + ", checking " + (group.size() == 1 ? first.parameter.description(model_) : "the rest");
    const PartialError share =
        comparison.error_against(runs_.history_of(*other, label), largest_richardson_factor(group, *other) / size);
    if (group.size() == 1 || share.worst() * size < accuracy_ / 5) {
      for (Term* term : group) term->measured = share;
      return;
    }
  }
  if (group.size() > 1) return probe_halves(group, comparison);
  // With neither a coarser nor a finer run to go by, the term is an error of 100%.
  if (!first.is_known()) first.measured = comparison.error_against({}, 1);
}

// The current settings with each of these parameters finer, if they can run. The cost is a product over the axes,
// so several axes each take a smaller step.
std::optional<Model> Search::finer(const Terms& group) const try {
  Model model = model_;
  const bool has_several_axes = group.size() > 1 || !group[0]->parameter.partners.empty();
  for (const Term* term : group)
    chooser_.refine_to_resolve_inputs(model, term->parameter, has_several_axes ? 1.25 : refinement_factor);
  chooser_.feasibility().shorten_step_until_stable(model);
  chooser_.feasibility().require(model);
  return model;
} catch (const InputError&) {
  return std::nullopt;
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
    const std::size_t species = term->parameter.species;
    if (term->is_of(Parameter::Kind::resolution) &&
        (chooser_.loses_revival(model, species) ||
         basis_of(model, species, axis).modes < chooser_.fewest_modes(model, species))) {
      return std::nullopt;
    }
  }
  chooser_.feasibility().require(model);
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
