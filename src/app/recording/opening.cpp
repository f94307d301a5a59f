// The two ways to begin a `RecordedRun`.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "app/recording/file_header.hpp"
#include "app/recording/recorded_run.hpp"
#include "config/stored.hpp"
#include "initial/start.hpp"
#include "io/reading.hpp"
#include "io/shared.hpp"
#include "support/notices.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

std::string key_of(const std::string& assignment) {
  std::string key;
  for (const unsigned char character : assignment.substr(0, assignment.find('='))) {
    if (std::isspace(character) == 0) key += static_cast<char>(character);
  }
  return key;
}

bool may_change(std::string key) {
  for (char& letter : key) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return key == "time.end" || key == "output" || key.rfind("output.", 0) == 0;
}

// An override that restates the stored value passes, so that a job script can give `run` and `resume` the same.
void refuse_other_changes(const std::string& path, const std::vector<std::string>& overrides,
                          const std::string& stored) {
  for (const std::string& assignment : overrides) {
    const std::string key = key_of(assignment);
    if (may_change(key)) continue;
    try {
      if (to_toml(config::stored_configuration(path, {assignment})) == stored) continue;
    } catch (const InputError&) {
      if (assignment.find('=') == std::string::npos) throw;
    }
    throw InputError(with_path(path, {Notice::Kind::needs_new_run, key,
                                      key + ": cannot be changed on resume; only time.end and output.* can. To go "
                                            "on with other settings, start a new run"}));
  }
}

void refuse_lost_code(const std::string& path, const Problem& problem) {
  const std::pair<const char*, VectorFunction> drives[] = {
      {"field.external", external_electric(problem)},
      {"field.external_magnetic", problem.field.external_magnetic},
      {"field.external_current", problem.field.external_current}};
  for (const auto& [key, components] : drives) {
    for (const Function& component : components) {
      if (!component || !component.text.empty()) continue;
      throw InputError(key,
                       fmt::format("was given as code, which {0} cannot hold; to go on, start a new run with the "
                                   "same code and initial.file = {0}",
                                   path));
    }
  }
}

// One that failed has nothing to lose to a second try.
bool is_worth_keeping(const std::string& path) {
  try {
    return output::read_status(path) != Status::failed;
  } catch (const Error&) {
    return true;
  }
}

/// Gives a warning, if there is cause for one.
std::string weigh_output(const Configuration& configuration, const output::Destination& destination,
                         bool require_room) {
  const double size = output_size_estimate(configuration);
  const std::optional<std::size_t> free = destination.free_bytes();
  if (!free || 2 * size <= static_cast<double>(*free)) return {};
  const std::string text = fmt::format(
      "{} will grow to about {}, and its draft takes as much again, but the disk has {} free; raise "
      "output.snapshot_every or output.{}, or choose another disk",
      destination.path(), format_bytes(size), format_bytes(static_cast<double>(*free)),
      space_dimensions(configuration.problem) > 1 ? "fields_every" : "every");
  if (require_room && size > static_cast<double>(*free)) throw InputError(text);
  return text + ".";
}

std::unique_ptr<output::Destination> take_destination(const std::string& path, bool may_exist, Ranks* ranks) {
  std::unique_ptr<output::Destination> destination;
  on_leader(ranks, [&] { destination = std::make_unique<output::Destination>(path, may_exist); });
  fail_together(ranks, [&] {
    if (!destination) destination = std::make_unique<output::Destination>(path, output::Destination::Following{});
  });
  return destination;
}

/// Gives nothing if the run is complete, and the overrides change nothing.
std::optional<Configuration> configuration_to_resume(const std::string& path, const RunSummary& summary,
                                                     const std::vector<std::string>& overrides, Ranks* ranks) {
  if (!summary.resumable) {
    throw InputError(
        with_path(path, {Notice::Kind::needs_new_run, {}, path + ": it holds no checkpoint; start a new run"}));
  }
  const std::string stored = to_toml(config::stored_configuration(path));
  refuse_other_changes(path, overrides, stored);
  Configuration configuration = config::stored_configuration(path, overrides);
  if (summary.status == Status::complete && to_toml(configuration) == stored) return std::nullopt;
  refuse_lost_code(path, configuration.problem);
  if (configuration.problem.initial) configuration.problem.initial = output::read_own_snapshot(path, 0, ranks);
  return configuration;
}

}  // namespace

std::unique_ptr<RecordedRun> RecordedRun::start(Configuration configuration, const std::string& path,
                                                const RunOptions& options, const SetupProgress& progress) {
  Ranks* const ranks = if_several(options.execution.ranks);
  auto destination = take_destination(path, options.overwrite, ranks);
  // First, since the sizes below are safe only for a problem that fits.
  fail_together(ranks, [&] { validate(configuration.problem); });
  require_memory_on(ranks, configuration.problem);
  fill_in_intervals(configuration);
  std::string warning;
  on_leader(ranks, [&] {
    warning = weigh_output(configuration, *destination, options.require_room);
    if (options.overwrite && is_worth_keeping(path)) destination->keep_existing();
  });
  warning = first_text(ranks, warning);
  if (!warning.empty()) configuration.warnings.push_back(warning);

  auto run = std::make_unique<RecordedRun>(std::move(destination), configuration, options.execution, progress);
  const Model model = model_of(configuration.problem);
  run->writer_.emplace(*run->destination_, model, provenance_of(configuration), fixed_density_of(model), ranks);
  run->add_output(run->schedule_.at(0));
  run->record(0);
  return run;
}

std::unique_ptr<RecordedRun> RecordedRun::resume(const std::string& path, const std::vector<std::string>& overrides,
                                                 const Execution& execution, const SetupProgress& progress) {
  Ranks* const ranks = if_several(execution.ranks);
  // Before the lock, to say what is wrong with the file rather than with its folder.
  on_leader(ranks, [&] { output::read_file(path, [](const h5::File&) {}); });
  auto destination = take_destination(path, true, ranks);
  on_leader(ranks, [&] { check_integrity(path); });
  RunSummary summary;
  std::optional<Configuration> wanted;
  fail_together(ranks, [&] {
    summary = read_summary(path);
    wanted = configuration_to_resume(path, summary, overrides, ranks);
  });
  if (!wanted) return nullptr;
  Configuration& configuration = *wanted;

  auto run = std::make_unique<RecordedRun>(std::move(destination), configuration, execution, progress);
  run->step_seconds_ = summary.step_seconds;
  {
    Checkpoint state;
    if (ranks != nullptr) {
      run->counters_ = output::read_shared_checkpoint(path, {axes_of(configuration.problem.space), ranks}, state);
    } else {
      output::read_file(path, [&](const h5::File& file) { run->counters_ = output::read_checkpoint(file, state); });
    }
    if (run->counters_.steps > run->schedule_.timeline.whole_steps) {
      const double reached = run->schedule_.timeline.start +
                             static_cast<double>(run->counters_.steps) * configuration.problem.time.step;
      throw InputError("time.end", fmt::format("the checkpoint in {} is already at t = {:g}, past {:g}", path,
                                               reached, configuration.problem.time.end));
    }
    run->simulation_.restore(state);
  }
  run->writer_.emplace(*run->destination_, model_of(configuration.problem), provenance_of(configuration),
                       run->counters_, ranks);
  // New intervals may fall on this very step.
  const output::Counters& kept = run->counters_;
  const auto lacks = [&](const char* axis, std::int64_t count) {
    std::vector<double> times;
    fail_together(ranks, [&] { times = read_variable(path, axis); });
    return count < 1 || count > static_cast<std::int64_t>(times.size()) ||
           std::abs(times[count - 1] - run->simulation_.time()) > std::abs(configuration.problem.time.step) / 2;
  };
  const Due due = run->schedule_.at(kept.steps);
  const bool lacks_row = due.row && lacks("time", kept.rows);
  run->add_output({lacks_row,
                   run->schedule_.maps_are_apart ? due.maps && lacks("field_time", kept.maps) : lacks_row,
                   due.snapshot && lacks("snapshot_time", kept.snapshots)});
  run->record(0);
  return run;
}

}  // namespace vlaskew
