#include "app/accuracy/run_cache.hpp"

#include <fmt/core.h>

#include "app/recording/setup_watch.hpp"
#include "ranks/collective.hpp"
#include "support/checksum.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

constexpr std::pair<const char*, std::vector<double> Trace::*> trace_parts[] = {
    {"time", &Trace::time}, {"energy", &Trace::energy}, {"ripple", &Trace::ripple},
    {"wave", &Trace::wave}, {"noise", &Trace::noise},   {"ranges", &Trace::ranges}};

std::string key_of_trial(const Problem& problem, bool has_scouts) {
  const std::string text = to_toml({problem, {}, {}, {}}) + build_info().version;
  output::Checksum forward, backward;
  forward.add(text);
  backward.add(std::string(text.rbegin(), text.rend()));
  return fmt::format("{}{:08x}{:08x}", has_scouts ? 's' : 'p', forward.value(), backward.value());
}

void store_trace(const Trace& trace, const std::string& prefix, Checkpoint& notes) {
  for (const auto& [name, part] : trace_parts) notes[prefix + name] = trace.*part;
  notes[prefix + "failure"].assign(trace.failure.begin(), trace.failure.end());
}

/// The arrays whose names start with the prefix, without it.
Checkpoint arrays_under(const Checkpoint& notes, const std::string& prefix) {
  Checkpoint found;
  for (auto entry = notes.lower_bound(prefix); entry != notes.end() && entry->first.rfind(prefix, 0) == 0; ++entry)
    found[entry->first.substr(prefix.size())] = entry->second;
  return found;
}

Trace trace_from(Checkpoint arrays) {
  Trace trace;
  for (const auto& [name, part] : trace_parts) trace.*part = std::move(arrays[name]);
  for (const double byte : arrays["failure"]) trace.failure += static_cast<char>(byte);
  return trace;
}

std::optional<PerturbedWave> wave_to_fit(const Problem& problem) {
  try {
    return perturbed_wave(problem);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

RunCache::RunCache(const RunOptions& options) : options_(options) {
  if (if_several(options.execution.ranks) == nullptr) return;
  throw InputError("accuracy",
                   "trial runs are compared in one process, and not on several ranks; find the settings there, for "
                   "a smaller box or an earlier end, and give them to the large run");
}

void RunCache::say(const std::string& line) const {
  if (options_.callbacks.round) options_.callbacks.round(line);
}

const Trace& RunCache::observe(const Problem& problem, const std::string& label, const Scouting* scouting) {
  const std::string key = key_of_trial(problem, scouting != nullptr);
  if (const auto known = traces_.find(key); known != traces_.end()) return known->second;
  has_run_ = true;
  Trace trace;
  try {
    take_steps(problem, key, label, scouting, trace);
  } catch (const SetupStopped&) {
    throw Stopped();
  }
  const Trace& kept = traces_[key] = std::move(trace);
  if (after_run) after_run();
  return kept;
}

void RunCache::take_steps(const Problem& problem, const std::string& key, const std::string& label,
                          const Scouting* scouting, Trace& trace) {
  const std::string stopped = "stopped " + key + " ";
  const Checkpoint saved = arrays_under(unfinished_, stopped + "state ");
  const SetupProgress progress = watch_setup(options_.callbacks);
  std::unique_ptr<RecordedRun> recording;
  std::optional<Simulation> unrecorded;
  try {
    if (record && scouting != nullptr && saved.empty()) recording = record(problem, progress);
    if (!recording) unrecorded.emplace(problem, options_.execution, progress);
  } catch (const InputError& error) {
    // Collisions refuse a basis that is too coarse for them.
    if (error.key().size() < 6 || error.key().substr(error.key().size() - 6) != ".modes") throw;
    trace.failure = error.what();
    return;
  }
  Simulation& simulation = recording ? recording->simulation() : *unrecorded;
  const std::optional<PerturbedWave> wave = wave_to_fit(problem);
  std::optional<Tracers> scouts;
  if (scouting != nullptr) scouts.emplace(simulation.problem(), scouting->populations);
  const auto sample = [&] {
    FieldMaps maps = simulation.fields();
    trace.add(problem, wave, maps, simulation.time());
    if (!std::isfinite(trace.energy.back())) {
      trace.energy.back() = trace.ripple.back() = 0;
      throw RunError(fmt::format("the field is NaN or infinite at t = {:.6g}", simulation.time()));
    }
    if (!scouts) return;
    scouts->push(std::move(maps), simulation.time());
    trace.ranges = scouts->ranges();
  };
  if (saved.empty()) {
    sample();
  } else {
    simulation.restore(saved);
    trace = trace_from(arrays_under(unfinished_, stopped));
    if (scouts) scouts->state = unfinished_.at(stopped + "scouts");
    unfinished_.clear();
  }

  const auto total = static_cast<double>(timeline(problem).steps());
  while (!simulation.finished() && !(scouts && scouting->has_escaped(trace.ranges))) {
    const Stopwatch stepping;
    try {
      simulation.advance();
      sample();
      // As the rows of a recorded run do, this finds an explicit method that has gone unstable.
      if (simulation.finished()) static_cast<void>(simulation.totals());
    } catch (const RunError& error) {
      trace.failure = error.what();
      return;
    }
    if (recording) recording->record(stepping.seconds());
    if (recording && recording->status() == Status::failed) {
      // The simulation's own faults show in its totals; any other is the disk's.
      try {
        static_cast<void>(simulation.totals());
      } catch (const RunError& error) {
        trace.failure = error.what();
        return;
      }
      throw RunError(recording->failure());
    }
    const Callbacks& callbacks = options_.callbacks;
    if (simulation.finished() || since_callback_.seconds() < callback_seconds) continue;
    since_callback_.restart();
    if (callbacks.progress) callbacks.progress({static_cast<double>(simulation.steps_taken()) / total, 0, label});
    if (!callbacks.should_stop || !callbacks.should_stop()) continue;
    unfinished_.clear();
    store_trace(trace, stopped, unfinished_);
    if (scouts) unfinished_[stopped + "scouts"] = scouts->state;
    for (auto& [name, values] : simulation.checkpoint())
      unfinished_[fmt::format("{}state {}", stopped, name)] = std::move(values);
    if (recording) recording->interrupt();
    throw Stopped();
  }
}

Checkpoint RunCache::notes() const {
  Checkpoint all = unfinished_;
  for (const auto& [key, trace] : traces_) store_trace(trace, "done " + key + " ", all);
  return all;
}

void RunCache::take_notes(const Checkpoint& notes) {
  for (const auto& [name, values] : notes) {
    if (name.rfind("done ", 0) != 0) {
      unfinished_[name] = values;
    } else if (const std::string key = name.substr(5, name.rfind(' ') - 5); traces_.count(key) == 0) {
      traces_[key] = trace_from(arrays_under(notes, "done " + key + " "));
    }
  }
}

}  // namespace vlaskew::accuracy
