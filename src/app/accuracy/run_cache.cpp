// The names of the saved arrays are "done KEY PART" for a finished history, and "stopped KEY PART" for the run that
// was stopped.
#include "app/accuracy/run_cache.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "app/accuracy/parameters.hpp"
#include "app/recording/forecast.hpp"
#include "app/recording/setup_progress.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/checksum.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

/// A hash of the settings and of the program's version, since another version may give other results.
std::string key_of_trial(Model model, bool has_tracers) {
  model.initial = nullptr;
  const std::string text = to_toml({problem_of(model), {}, {}, {}}) + build_info().version;
  Checksum forward, backward;
  forward.add(text);
  backward.add(std::string(text.rbegin(), text.rend()));
  return fmt::format("{}{:08x}{:08x}", has_tracers ? 's' : 'p', forward.value(), backward.value());
}

/// Whether the settings that were tried are at fault, and not the input: collisions refuse a basis that cannot hold
/// their Maxwellian, and the step may be just beyond its limit.
bool is_fault_of_trial(const InputError& error, const Model& model) {
  return error.kind() == Notice::Kind::unstable_step ||
         std::any_of(model.species.begin(), model.species.end(),
                     [&](const Model::Species& species) { return error.key() == species.key() + ".modes"; });
}

std::size_t lanes_for(const Execution& execution) {
  const bool is_tuned =
      build_info().vector_bits > 0 && (execution.shape == Shape::automatic || execution.shape == Shape::vector);
  return is_tuned && if_several(execution.ranks) == nullptr ? threads_for_host_work(execution) : 1;
}

}  // namespace

RunCache::RunCache(const RunOptions& options)
    : options_(options), feasibility_(options.execution.ranks), lanes_(lanes_for(options.execution)) {}

void RunCache::report(const std::string& line) const {
  if (options_.callbacks.round) options_.callbacks.round(line);
}

void RunCache::report_forecast(const std::string& line) const {
  if (options_.callbacks.forecast) options_.callbacks.forecast(line);
}

void RunCache::expect(std::vector<Model> models) {
  expected_.clear();
  Runs kept;
  for (Model& model : models) {
    const std::string key = key_of_trial(model, false);
    if (auto running = ahead_.extract(key)) kept.insert(std::move(running));
    expected_.emplace_back(key, std::move(model));
  }
  ahead_ = std::move(kept);
}

void RunCache::expect_first(std::vector<Model> models) {
  for (auto& later : expected_) models.push_back(std::move(later.second));
  expect(std::move(models));
}

// Threads gain little within a run whose state fits the cores' own caches, and less than in proportion beyond that.
// A splitting's dense products are bound by arithmetic, and so gain from much smaller states.
bool RunCache::gains_by_running_ahead(const Model& model) const {
  const double unknowns_worth_a_thread = model.integrator().splits() ? 5e3 : 1e5;
  const auto lanes = static_cast<double>(lanes_);
  const double own = work_of(model);
  double all = own;
  for (const auto& [key, other] : expected_) all += histories_.count(key) == 0 ? work_of(other) : 0;
  const double gain_of_threads = std::clamp(model.unknowns() / unknowns_worth_a_thread, 1.0, 0.75 * lanes + 0.25);
  return lanes_ > 1 && all > own && std::max(own, all / lanes) <= all / gain_of_threads;
}

std::unique_ptr<TrialRun> RunCache::start(const Model& model, const std::string& key,
                                          const TracerOptions* tracer_options, bool shares_cores) try {
  Execution execution = options_.execution;
  execution.ranks = feasibility_.ranks_for(model);
  if (shares_cores) execution.threads = 1;
  Checkpoint saved = arrays_under(unfinished_, fmt::format("stopped {} ", key));
  // Each rank has a file of its own, so they may have saved different steps, or none.
  const auto rank_count = static_cast<double>(ranks() != nullptr ? ranks()->size() : 1);
  const bool is_usable = saved.count("ranks") != 0 && saved["ranks"] == std::vector{rank_count};
  const std::vector<std::size_t> steps = from_each(ranks(), is_usable ? saved["time"].size() : 0);
  if (std::count(steps.begin(), steps.end(), steps[0]) != rank_count || steps[0] == 0) saved.clear();
  if (!saved.empty()) unfinished_.clear();

  const SetupProgress progress = setup_progress_for(options_);
  std::unique_ptr<RecordedRun> recording;
  if (start_recorded_run && tracer_options != nullptr && saved.empty())
    recording = start_recorded_run(model, execution, progress);
  return std::make_unique<TrialRun>(model, tracer_options, std::move(recording), execution, progress, saved);
} catch (const SetupStopped&) {
  throw Stopped();
} catch (const InputError& error) {
  if (!is_fault_of_trial(error, model)) throw;
  histories_[key].failure = error.notice();
  return nullptr;
}

void RunCache::start_runs_ahead(const std::string& current_key) {
  for (const auto& [key, model] : expected_) {
    if (ahead_.size() + 1 >= lanes_) return;
    if (key == current_key || histories_.count(key) + ahead_.count(key) + failed_ahead_.count(key) != 0) continue;
    try {
      // Half of the free memory is left for the runs that are asked for.
      require_memory(model, 2);
      if (std::unique_ptr<TrialRun> run = start(model, key, nullptr, true)) ahead_[key] = std::move(run);
    } catch (const Error&) {
      failed_ahead_.insert(key);
    }
  }
}

void RunCache::advance_side_by_side(TrialRun& run) {
  std::vector<Runs::value_type*> others;
  double slice = callback_seconds;
  for (Runs::value_type& other : ahead_) {
    others.push_back(&other);
    // Each finishes its step before the slice can end, which must not keep the rest waiting for long.
    slice = std::clamp(5 * other.second->seconds_per_step(), slice, 1.0);
  }
  const Stopwatch elapsed;
  std::atomic<bool> any_has_ended = false;
  const auto pauses = [&] { return any_has_ended || elapsed.seconds() > slice; };
  std::vector<char> has_thrown(others.size());
  in_parallel(1 + others.size(), static_cast<int>(1 + others.size()), [&](std::size_t lane, int /*thread*/) {
    TrialRun& own = lane == 0 ? run : *others[lane - 1]->second;
    try {
      own.advance(pauses);
    } catch (const Error&) {
      if (lane == 0) throw;
      has_thrown[lane - 1] = 1;
    }
    if (own.has_ended()) any_has_ended = true;
  });
  for (std::size_t i = 0; i < others.size(); ++i) {
    const std::string key = others[i]->first;
    TrialRun& other = *others[i]->second;
    if (has_thrown[i] == 0 && !other.has_ended()) continue;
    if (has_thrown[i] != 0) {
      failed_ahead_.insert(key);
    } else {
      histories_[key] = std::move(other.history);
    }
    ahead_.erase(key);
  }
}

bool RunCache::report_progress(const TrialRun& run, const std::string& label) {
  const Callbacks& callbacks = options_.callbacks;
  bool stops = false;
  fail_together(ranks(), [&] {
    if (since_callback_.seconds() < callback_seconds) return;
    since_callback_.restart();
    if (on_first_timing && run.seconds() > seconds_before_forecast) {
      const auto steps = static_cast<double>(timeline(run.model()).steps());
      std::exchange(on_first_timing, {})(run.model(), steps * run.seconds_per_step());
    }
    if (callbacks.progress) callbacks.progress(run.progress(label));
    stops = callbacks.should_stop && callbacks.should_stop();
  });
  return any_of_ranks(ranks(), stops);
}

void RunCache::follow(TrialRun& run, const std::string& key, const std::string& label) {
  if (!report_progress(run, label)) return;
  Checkpoint saved = run.interrupt();
  saved["ranks"] = {static_cast<double>(ranks() != nullptr ? ranks()->size() : 1)};
  unfinished_.clear();
  for (auto& [name, values] : saved) unfinished_[fmt::format("stopped {} {}", key, name)] = std::move(values);
  throw Stopped();
}

const TrialHistory& RunCache::history_of(const Model& model, const std::string& label,
                                         const TracerOptions* tracer_options) {
  const std::string key = key_of_trial(model, tracer_options != nullptr);
  if (const auto known = histories_.find(key); known != histories_.end()) return known->second;
  has_run_ = true;
  const auto is_this = [&](const auto& expected) { return expected.first == key; };
  expected_.erase(std::remove_if(expected_.begin(), expected_.end(), is_this), expected_.end());
  auto begun = ahead_.extract(key);
  const bool shares_cores = begun || gains_by_running_ahead(model);
  if (!shares_cores) ahead_.clear();
  std::unique_ptr<TrialRun> run =
      begun ? std::move(begun.mapped()) : start(model, key, tracer_options, shares_cores);
  // A run that is stopped within a step cannot be saved, so a resumed search makes it again.
  if (run && !shares_cores && feasibility_.ranks_for(model) == ranks()) {
    run->on_slow_step([&] {
      if (report_progress(*run, label)) throw Stopped();
    });
  }
  while (run) {
    if (shares_cores) start_runs_ahead(key);
    advance_side_by_side(*run);
    // Ranks that each run it alone may end at different moments.
    if (any_of_ranks(ranks(), !run->has_ended())) {
      follow(*run, key, label);
    } else {
      histories_[key] = std::move(run->history);
      run.reset();
    }
  }
  if (after_run) after_run(model);
  return histories_[key];
}

Checkpoint RunCache::finished() const {
  Checkpoint all;
  for (const auto& [key, history] : histories_) store_history(history, "done " + key + " ", all);
  return all;
}

void RunCache::restore(const Checkpoint& finished, const Checkpoint& unfinished) {
  for (const auto& [name, values] : arrays_under(unfinished, "stopped ")) unfinished_["stopped " + name] = values;
  for (const auto& [name, values] : arrays_under(finished, "done ")) {
    const std::string key = name.substr(0, name.find(' '));
    if (histories_.count(key) == 0) histories_[key] = history_from(arrays_under(finished, "done " + key + " "));
  }
}

}  // namespace vlaskew::accuracy
