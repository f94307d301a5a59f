// `converge`: estimates the error of settings that the user gave, by one finer run for each refinement parameter.
// The coarser runs of a search would not do, because settings chosen by hand may be only just good enough.
#include <fmt/format.h>

#include <algorithm>

#include "app/accuracy/search.hpp"
#include "initial/start.hpp"
#include "model/named_wave.hpp"
#include "model/validate.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace accuracy {
namespace {

/// `converge` has no request, so `ErrorEstimate::holds_until` refers to the default one.
const double default_accuracy = Request().accuracy;

/// Spells out the default shifts and scales, so that they can be varied.
Model with_explicit_bases(Model model, const Feasibility& feasibility) {
  feasibility.require_room(model);
  const Partition partition(model.space.axes, feasibility.ranks_for(model));
  model.resamples_initial = model.initial != nullptr;
  const Snapshot start = initial_state(model, {}, partition, threads_for_host_work({})).snapshot;
  for (std::size_t s = 0; s < start.species.size(); ++s) {
    const std::vector<Basis> bases = axes_of(start.species[s]);
    for (std::size_t a = 0; a < bases.size(); ++a) {
      model.species[s].axes[a].shift = bases[a].shift;
      model.species[s].axes[a].scale = bases[a].scale;
    }
  }
  model.watched = false;
  return model;
}

/// Lets a `SettingsChooser` change every basis. A `distribution` keeps its shift, which may be needed to find it.
Model with_all_open(Model model) {
  model.request.emplace().species.assign(model.species.size(), {true, true, false, false});
  for (Model::Species& species : model.species) {
    for (VelocityAxis& axis : species.axes) {
      if (!species.distribution) axis.shift.reset();
      axis.scale.reset();
    }
  }
  return model;
}

class ConvergenceStudy {
 public:
  ConvergenceStudy(const Model& model, const OutputSettings& output, const RunOptions& options)
      : runs_(options),
        chooser_(with_all_open(model), output, runs_.ranks()),
        given_wave_(model.wave),
        model_(with_explicit_bases(model, chooser_.feasibility())) {
    chooser_.find_revivals(model_);
    chooser_.choose_compared(model_);
  }

  Convergence run() {
    const TracerOptions tracers{chooser_.initial_ranges(), [](const std::vector<double>&) { return false; }};
    follow_fastest_wave(model_, given_wave_, runs_.history_of(model_, "as given", &tracers), runs_, "as given");
    const TrialHistory& base = runs_.history_of(model_, "as given", &tracers);
    if (!base.failure) chooser_.find_trapping(model_, base);
    if (base.failure && base.time.empty()) throw InputError(*base.failure);
    tracer_ranges_ = base.tracer_ranges;
    // Once a species has left its basis, the field is wrong and so are the tracers. Only a run in a basis that
    // holds the species shows how far it really goes.
    widened_ = model_;
    if (chooser_.tracers_have_escaped(model_, tracer_ranges_) || base.failure) {
      tracer_ranges_ =
          run_until_windows_fit(widened_, chooser_, runs_, true, "finding the reach", [&](Model& model) {
            for (std::size_t s = 0; s < model.species.size(); ++s) {
              if (model.species[s].by_degree()) chooser_.match_axes(model, s);
            }
            chooser_.feasibility().shorten_step_until_stable(model);
          }).tracer_ranges;
    }

    const Comparison comparison(base, model_, false);
    std::vector<PartialError> parts;
    Convergence result;
    const std::vector<Parameter> parameters = chooser_.parameters(model_);
    std::vector<Model> others;
    others.reserve(parameters.size());
    for (const Parameter& parameter : parameters) others.push_back(finer(parameter));
    runs_.expect(others);
    for (const Parameter& parameter : parameters) {
      const Model& other = others[parts.size()];
      const std::string description = parameter.description(model_);
      const TrialHistory& run = runs_.history_of(other, "refining " + description);
      parts.push_back(comparison.error_against(run, richardson_factor(model_, other, parameter)));
      // If the base run failed, the refinements that let it reach its end rank first.
      const double error = !base.failure ? parts.back().of_signal() : run.failure ? 0.5 : 1.0;
      result.refinements.push_back({parameter.key(model_), description, error, overrides_between(model_, other)});
      if (model_.initial != nullptr) result.refinements.back().overrides.emplace_back("initial.resample=true");
      runs_.report(fmt::format("{}: {:.1e}", description, error));
    }
    std::vector<const PartialError*> all;
    all.reserve(parts.size());
    for (const PartialError& part : parts) all.push_back(&part);
    result.estimate = comparison.estimate(all, default_accuracy);
    if (base.failure) {
      result.estimate.error = std::max(result.estimate.error, 1.0);
      result.estimate.limit = "the run fails: " + base.failure->text;
    } else if (asks_for_wave(model_) && !comparison.wave()) {
      result.estimate.limit = "no single wave dominates the run for long enough to be fitted";
      result.estimate.error = std::nan("");
    } else if (result.estimate.error < default_accuracy) {
      result.estimate.limit = comparison.lack_of_signal();
      if (!result.estimate.limit.empty()) result.estimate.error = std::nan("");
    }
    rank(result);
    return result;
  }

 private:
  [[nodiscard]] Model finer(const Parameter& parameter) const {
    Model other = model_;
    chooser_.refine_to_resolve_inputs(other, parameter, refinement_factor);
    for (const std::size_t axis : parameter.axes()) {
      if (parameter.is_of_basis() && !model_.species[parameter.species].adapt)
        fit_basis_to_tracers(other, parameter, axis);
    }
    if (parameter.is_of_basis() && other.species[parameter.species].by_degree())
      chooser_.match_axes(other, parameter.species);
    chooser_.feasibility().shorten_step_until_stable(other);
    return other;
  }

  /// A given basis may be so far from what the species needs that the usual refinement would change too little.
  void fit_basis_to_tracers(Model& other, const Parameter& parameter, std::size_t axis) const {
    const std::size_t species = parameter.species;
    Basis basis = basis_of(other, species, axis);
    const VelocityWindow needed = chooser_.needed_window(tracer_ranges_, species, axis);
    const double half = std::max(basis.shift - needed.low, needed.high - basis.shift);
    const double needed_scale = scale_for(half, basis.modes);
    const bool is_reach = parameter.kind == Parameter::Kind::reach;
    if (!is_reach && basis.modes > 2 * few_modes && 1.2 * needed_scale < basis.scale) {
      // The basis reaches far beyond the species, so a smaller scale gains resolution and loses nothing.
      basis.scale = 1.2 * needed_scale;
    } else if ((is_reach || basis_of(model_, species, axis).modes <= few_modes) && needed_scale > basis.scale) {
      // The basis is too narrow even after refinement.
      const Basis widened = basis_of(widened_, species, axis);
      if (widened.modes > basis.modes) basis = widened;
      basis.scale = std::max(basis.scale, scale_for(half, basis.modes));
    }
    set_basis(other, species, axis, basis);
  }

  /// Sorts the refinements, and lists the keys whose error is over a tenth of the largest.
  static void rank(Convergence& result) {
    std::vector<Refinement>& all = result.refinements;
    std::stable_sort(all.begin(), all.end(), [](auto& one, auto& other) { return one.error > other.error; });
    for (const Refinement& one : all) {
      const bool is_new = std::count(result.refine.begin(), result.refine.end(), one.key) == 0;
      if (is_new && one.error > all.front().error / 10) result.refine.push_back(one.key);
    }
  }

  RunCache runs_;
  SettingsChooser chooser_;
  NamedWave given_wave_;
  Model model_;
  Model widened_;  ///< the model with bases that hold the tracers
  std::vector<double> tracer_ranges_;
};

}  // namespace
}  // namespace accuracy

Convergence converge(const Configuration& configuration, const RunOptions& options) try {
  const Model model = model_of(configuration.problem);
  validate(model);
  if (model.request) {
    throw InputError("accuracy",
                     "leaves settings open, and a run of such a file estimates its own error; converge judges "
                     "settings that are all given");
  }
  if (model.initial != nullptr && !model.initial->part.empty()) {
    throw InputError("initial.resample",
                     "must be true for converge on several ranks, so that each reads the whole state",
                     Notice::Kind::invalid_input, "true");
  }
  return accuracy::ConvergenceStudy(model, configuration.output, options).run();
} catch (const accuracy::Stopped&) {
  Convergence stopped;
  stopped.stopped = true;
  return stopped;
}

}  // namespace vlaskew
