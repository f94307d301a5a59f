// The first step of a round of the search (search.cpp): a run that reaches its end, in bases that hold the
// particles, and that follows the right wave.
#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "app/accuracy/search.hpp"
#include "app/recording/fitting.hpp"
#include "model/named_wave.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {

// Gives a run of the current settings that reaches its end. After a failure, the open settings that may have caused
// it are refined, up to five times.
const TrialHistory& Search::run_base() {
  const auto adjust = [&](Model& model) { chooser_.complete(model, longest_step_); };
  const auto expect = [&] {
    list_terms();
    expect_probes(true);
  };
  for (int failures = 0, revisions = 0;;) {
    const TrialHistory& run =
        run_until_windows_fit(model_, chooser_, runs_, rounds_.empty(), label_, adjust, expect);
    if (run.failure && !(chooser_.has_chosen_long_steps() && run.failure->kind == Notice::Kind::no_convergence)) {
      refine_after_failure(run, failures++ < 5);
    } else if (const std::optional<std::string> reason = why_long_steps_fail(run)) {
      start_again_with_short_steps(*reason);
    } else if (revisions++ == 3 || !(follow_fastest_wave(model_, given_wave_, run, runs_, label_) ||
                                     chooser_.find_trapping(model_, run))) {
      return run;
    }
    adjust(model_);
  }
}

std::optional<std::string> Search::why_long_steps_fail(const TrialHistory& run) {
  if (!chooser_.has_chosen_long_steps()) return std::nullopt;
  if (run.failure) return "they take too many iterations";
  if (!fast_waves_)
    fast_waves_ = measure_fast_waves(model_, chooser_.feasibility(), runs_, label_ + ", checking the fast waves");
  if (!fast_waves_) return "the fast waves could not be measured";
  const double error = safety_factor * Comparison(run, model_, false).error_without(*fast_waves_).of_signal();
  if (error < (asks_for_wave(model_) ? 0.25 : 0.5) * accuracy_) return std::nullopt;
  return fmt::format("the fast waves make a difference of {:.1e}{}", std::min(error, 1.0),
                     asks_for_wave(model_) ? "" : R"(. If only the slow wave matters, set accuracy_of = ["wave"])");
}

void Search::start_again_with_short_steps(const std::string& reason) {
  chooser_.forgo_long_steps();
  model_ = chooser_.first_guess();
  longest_step_ = chooser_.first_step();
  fast_waves_.reset();
  terms_.clear();
  rounds_.clear();
  label_ = "round 1";
  if (!runs_.is_replaying())
    runs_.report_forecast(fmt::format("The search starts again without long steps, because {}.", reason));
  forecast_first_run();
}

void Search::refine_after_failure(const TrialHistory& run, bool may_refine) {
  const Notice& failure = run.failure.value();
  list_terms();
  // An instability is cured by the time step alone. Any other failure more likely comes from a coarse basis, and
  // one before the first step cannot come from the time step.
  const bool is_unstable = failure.kind == Notice::Kind::unstable_step;
  bool changed = false;
  for (const Term& term : terms_) {
    if (!term.is_open || !may_refine) continue;
    if (term.is_of(Parameter::Kind::step) && (is_unstable || !run.time.empty())) {
      longest_step_ = std::abs(model_.time.step) / refinement_factor;
      changed = true;
    } else if (term.is_of(Parameter::Kind::resolution) && !is_unstable) {
      refine(model_, term.parameter, refinement_factor);
      changed = true;
    }
  }
  if (changed) return;
  // The failure's own advice is left out where it is about a setting that the search has already tried to mend.
  const std::string cause = may_refine || run.time.empty()
                                ? failure.text
                                : fmt::format("the run {} at t = {:.6g}",
                                              is_unstable                                    ? "goes unstable"
                                              : failure.kind == Notice::Kind::no_convergence ? "does not converge"
                                                                                             : "blows up",
                                              run.time.back());
  throw RunError(Notice{
      failure.kind, may_refine ? failure.key : "accuracy",
      fmt::format("no settings were found that reach the end; with {}, {}", describe_settings(model_), cause)});
}

bool follow_fastest_wave(Model& model, const NamedWave& given, const TrialHistory& base, RunCache& runs,
                         const std::string& label) {
  if (given.mode || base.spectra.empty()) return false;
  const std::vector<theory::GrownWave> grown = theory::WaveSurvey(model).grown_waves(base.spectra);
  const auto is_followed = [&](const NamedWave& name) {
    return name.mode == model.wave.mode && name.variable == model.wave.variable;
  };
  const auto fit = [&](const Model& named) {
    return fit_free_wave(
        named, (is_followed(named.wave) ? base : runs.history_of(named, label + ", following another wave"))
                   .wave_history());
  };
  const std::optional<ChosenWave> chosen =
      grown.empty() ? std::nullopt : choose_wave(with_wave(model, given), model.wave, grown, fit);
  if (!chosen || is_followed(chosen->name)) return false;
  // Another component of a wave that has grown is the same wave, even if coarse settings spoil the fit of this one.
  const std::vector<std::complex<double>> own = base.wave_history().amplitude;
  const bool has_grown =
      !own.empty() && std::abs(own.front()) > 0 && std::abs(own.back()) > 10 * std::abs(own.front());
  const auto field_of = [](const NamedWave& name) { return name.variable.substr(0, name.variable.find('.')); };
  if (has_grown && chosen->name.mode == model.wave.mode && field_of(chosen->name) == field_of(model.wave))
    return false;
  model.wave = chosen->name;
  return true;
}

const TrialHistory& run_until_windows_fit(Model& model, SettingsChooser& chooser, RunCache& runs,
                                          bool is_first_round, const std::string& label,
                                          const std::function<void(Model&)>& adjust,
                                          const std::function<void()>& before_run) {
  using Policy = SettingsChooser::WindowPolicy;
  // A state to start from has filaments that a basis for its range of velocities alone would not hold.
  is_first_round = is_first_round && model.initial == nullptr;
  bool may_shrink = is_first_round;
  for (int tries = 0;; ++tries) {
    const bool may_change = tries < 16;
    const TracerOptions tracers{chooser.initial_ranges(),
                                [&](const std::vector<double>& ranges) {
                                  return may_change && chooser.tracers_have_escaped(model, ranges);
                                },
                                chooser.most_iterations()};
    if (before_run) before_run();
    const TrialHistory& run = runs.history_of(model, label, &tracers);
    // An unstable step throws the tracers anywhere, so nothing can be learned from them.
    if (run.failure && run.failure->kind == Notice::Kind::unstable_step) return run;
    const bool reached_end = !run.failure && !tracers.ends_run(run.tracer_ranges);
    // A run in too narrow a basis has a wrong field, which most often throws the tracers too far. So the windows
    // that such runs led to may shrink once, after the first run that reaches its end.
    const bool shrinks = reached_end && tries > 0 && std::exchange(may_shrink, false);
    const Policy policy = shrinks          ? Policy::shrink_or_grow
                          : is_first_round ? Policy::grow
                                           : Policy::keep_resolution;
    Model fitted = model;
    try {
      if (may_change && chooser.fit_windows(fitted, run.tracer_ranges, policy)) {
        adjust(fitted);
        chooser.feasibility().require(fitted);
        model = std::move(fitted);
        continue;
      }
    } catch (const InputError&) {
      // The wider bases cannot run. A run that reached its end can still be judged as it is.
      if (!reached_end) throw;
    }
    if (reached_end || run.failure) return run;
    // The tracers ended the run early, but no basis can follow them.
    return runs.history_of(model, label);
  }
}

}  // namespace vlaskew::accuracy
