// The loop over the steps of one trial run, and the cache as named arrays. The names are "done KEY PART" for a
// finished history, and "stopped KEY PART" and "stopped KEY state NAME" for the run that was stopped.
#include "app/accuracy/run_cache.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/accuracy/sampled_quantities.hpp"
#include "app/recording/setup_progress.hpp"
#include "ranks/collective.hpp"
#include "support/checksum.hpp"
#include "support/serialisation.hpp"
#include "theory/theory.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

constexpr std::pair<const char*, std::vector<double> TrialHistory::*> history_arrays[] = {
    {"time", &TrialHistory::time},
    {"energy", &TrialHistory::field_energy},
    {"density_variance", &TrialHistory::density_variance},
    {"wave", &TrialHistory::wave},
    {"sample_time", &TrialHistory::sample_time},
    {"points", &TrialHistory::points},
    {"noise", &TrialHistory::energy_noise},
    {"ranges", &TrialHistory::tracer_ranges}};

/// A hash of the settings and of the program's version, since another version may give other results.
std::string key_of_trial(const Problem& problem, bool has_tracers) {
  const std::string text = to_toml({problem, {}, {}, {}}) + build_info().version;
  Checksum forward, backward;
  forward.add(text);
  backward.add(std::string(text.rbegin(), text.rend()));
  return fmt::format("{}{:08x}{:08x}", has_tracers ? 's' : 'p', forward.value(), backward.value());
}

std::string samples_name(std::size_t quantity) { return fmt::format("samples_{}", quantity); }
std::string warning_name(std::size_t index) { return fmt::format("warning_{}", index); }

std::string text_of(const std::vector<double>& bytes) {
  std::string text;
  for (const double byte : bytes) text += static_cast<char>(byte);
  return text;
}

void store_history(const TrialHistory& history, const std::string& prefix, Checkpoint& arrays) {
  for (const auto& [name, member] : history_arrays) arrays[prefix + name] = history.*member;
  for (std::size_t q = 0; q < history.samples.size(); ++q) arrays[prefix + samples_name(q)] = history.samples[q];
  const std::string failure = history.failure ? serialise(*history.failure) : "";
  arrays[prefix + "failure_notice"].assign(failure.begin(), failure.end());
  for (std::size_t w = 0; w < history.warnings.size(); ++w) {
    const std::string text = serialise(history.warnings[w]);
    arrays[prefix + warning_name(w)].assign(text.begin(), text.end());
  }
}

/// The arrays whose names start with the prefix, without it.
Checkpoint arrays_under(const Checkpoint& arrays, const std::string& prefix) {
  Checkpoint found;
  for (auto entry = arrays.lower_bound(prefix); entry != arrays.end() && entry->first.rfind(prefix, 0) == 0;
       ++entry)
    found[entry->first.substr(prefix.size())] = entry->second;
  return found;
}

TrialHistory history_from(Checkpoint arrays) {
  TrialHistory history;
  for (const auto& [name, member] : history_arrays) history.*member = std::move(arrays[name]);
  for (std::size_t q = 0; arrays.count(samples_name(q)) != 0; ++q)
    history.samples.push_back(std::move(arrays[samples_name(q)]));
  for (std::size_t w = 0; arrays.count(warning_name(w)) != 0; ++w)
    history.warnings.push_back(deserialise_notice(text_of(arrays[warning_name(w)])));
  const std::string failure = text_of(arrays["failure_notice"]);
  if (!failure.empty()) history.failure = deserialise_notice(failure);
  return history;
}

std::optional<PerturbedWave> wave_to_fit(const Model& model) {
  if (model.field_traits().coupling == Coupling::none) return std::nullopt;
  try {
    return perturbed_wave(model);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool is_about_modes(const InputError& error, const Model& model) {
  return std::any_of(model.species.begin(), model.species.end(),
                     [&](const Model::Species& species) { return error.key() == species.key() + ".modes"; });
}

/// Throws a `RunError` if the last entry is not finite, and zeroes it so that the history can still be compared.
void require_finite_entry(TrialHistory& history) {
  const bool field_is_finite = std::isfinite(history.field_energy.back());
  if (field_is_finite && std::isfinite(history.density_variance.back())) return;
  history.field_energy.back() = history.density_variance.back() = 0;
  throw RunError(Notice{Notice::Kind::not_finite,
                        {},
                        fmt::format("the {} is NaN or infinite at t = {:.6g}",
                                    field_is_finite ? "density" : "field", history.time.back())});
}

}  // namespace

RunCache::RunCache(const RunOptions& options) : options_(options) {
  if (if_several(options.execution.ranks) == nullptr) return;
  throw InputError("accuracy",
                   "trial runs are compared in one process, and not on several ranks; find the settings there, for "
                   "a smaller box or an earlier end, and give them to the large run");
}

void RunCache::report(const std::string& line) const {
  if (options_.callbacks.round) options_.callbacks.round(line);
}

const TrialHistory& RunCache::history_of(const Model& model, const std::string& label,
                                         const TracerOptions* tracer_options) {
  const std::string key = key_of_trial(problem_of(model), tracer_options != nullptr);
  if (const auto known = histories_.find(key); known != histories_.end()) return known->second;
  has_run_ = true;
  TrialHistory history;
  try {
    run(model, key, label, tracer_options, history);
  } catch (const SetupStopped&) {
    throw Stopped();
  }
  const TrialHistory& kept = histories_[key] = std::move(history);
  if (after_run) after_run();
  return kept;
}

void RunCache::run(const Model& model, const std::string& key, const std::string& label,
                   const TracerOptions* tracer_options, TrialHistory& history) {
  const std::string stopped = "stopped " + key + " ";
  const Checkpoint saved_state = arrays_under(unfinished_, stopped + "state ");
  const SetupProgress progress = setup_progress_from(options_.callbacks);
  std::unique_ptr<RecordedRun> recording;
  std::optional<Simulation> unrecorded;
  try {
    if (start_recorded_run && tracer_options != nullptr && saved_state.empty())
      recording = start_recorded_run(model, progress);
    if (!recording) unrecorded.emplace(problem_of(model), options_.execution, progress);
  } catch (const InputError& error) {
    // Collisions refuse a basis that cannot hold their Maxwellian. That is a fault of the trial, not of the input.
    if (!is_about_modes(error, model)) throw;
    history.failure = error.notice();
    return;
  }
  Simulation& simulation = recording ? recording->simulation() : *unrecorded;
  const std::optional<PerturbedWave> wave = wave_to_fit(model);
  std::optional<Tracers> tracers;
  if (tracer_options != nullptr) tracers.emplace(model, tracer_options->initial_ranges);
  const SampledQuantities quantities(model);
  // The warnings about the initial state are found again for the settings that a search ends with.
  static_cast<void>(recording ? recording->take_warnings() : simulation.take_warnings());
  const auto has_ended = [&] {
    return simulation.finished() || (tracers && tracer_options->ends_run(history.tracer_ranges));
  };
  const auto sample = [&] {
    FieldMaps maps = simulation.fields();
    history.add(model, wave, maps, simulation.time());
    require_finite_entry(history);
    if (tracers) {
      tracers->push(std::move(maps), simulation.time());
      history.tracer_ranges = tracers->ranges();
    }
    // Measuring the totals throws if an explicit integrator has gone unstable, so every run ends with that.
    if (!quantities.are_due(simulation.steps_taken()) && !has_ended()) return;
    quantities.append(quantities.has_maps() ? simulation.diagnostics() : simulation.totals(), history.samples);
    history.sample_time.push_back(simulation.time());
    for (Notice& warning : simulation.take_warnings()) history.warnings.push_back(std::move(warning));
  };
  if (saved_state.empty()) {
    sample();
  } else {
    simulation.restore(saved_state);
    history = history_from(arrays_under(unfinished_, stopped));
    if (tracers) tracers->state = unfinished_.at(stopped + "tracers");
    unfinished_.clear();
  }

  const auto total = static_cast<double>(timeline(model).steps());
  const auto taken_before = static_cast<double>(simulation.steps_taken());
  const Stopwatch elapsed;
  while (!has_ended()) {
    const Stopwatch stepping;
    try {
      simulation.advance();
      sample();
    } catch (const RunError& error) {
      history.failure = error.notice();
      return;
    }
    if (recording) recording->record(stepping.seconds());
    if (recording && recording->status() == Status::failed) {
      // A numerical failure shows again in the totals. Any other comes from the disk, and ends the search.
      try {
        static_cast<void>(simulation.totals());
      } catch (const RunError& error) {
        history.failure = error.notice();
        return;
      }
      throw RunError(recording->failure());
    }
    const Callbacks& callbacks = options_.callbacks;
    if (simulation.finished() || since_callback_.seconds() < callback_seconds) continue;
    since_callback_.restart();
    const auto taken = static_cast<double>(simulation.steps_taken());
    if (callbacks.progress)
      callbacks.progress({taken / total, elapsed.seconds() * (total - taken) / (taken - taken_before), label});
    if (!callbacks.should_stop || !callbacks.should_stop()) continue;
    unfinished_.clear();
    store_history(history, stopped, unfinished_);
    if (tracers) unfinished_[stopped + "tracers"] = tracers->state;
    for (auto& [name, values] : simulation.checkpoint())
      unfinished_[fmt::format("{}state {}", stopped, name)] = std::move(values);
    if (recording) recording->interrupt();
    throw Stopped();
  }
}

Checkpoint RunCache::saved() const {
  Checkpoint all = unfinished_;
  for (const auto& [key, history] : histories_) store_history(history, "done " + key + " ", all);
  return all;
}

void RunCache::restore(const Checkpoint& arrays) {
  for (const auto& [name, values] : arrays) {
    if (name.rfind("done ", 0) != 0) {
      unfinished_[name] = values;
    } else if (const std::string key = name.substr(5, name.rfind(' ') - 5); histories_.count(key) == 0) {
      histories_[key] = history_from(arrays_under(arrays, "done " + key + " "));
    }
  }
}

}  // namespace vlaskew::accuracy
