// Starts a `RecordedRun` in a new file, or resumes one from its checkpoint, with the checks that each needs.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "app/recording/file_header.hpp"
#include "app/recording/recorded_run.hpp"
#include "config/stored.hpp"
#include "io/reading.hpp"
#include "io/shared.hpp"
#include "model/given_fields.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/notices.hpp"
#include "support/serialisation.hpp"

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

/// A file stores a drive as its expression, so one that was given as code cannot be evaluated again.
void refuse_drives_given_as_code(const std::string& path, const Model& model) {
  for (const input::GivenField& field : input::given_fields(model)) {
    for (const Function& component : field.components) {
      if (field.is_initial || !component || !component.text.empty()) continue;
      throw InputError(field.key,
                       fmt::format("was given as code, which {0} cannot hold; to go on, start a new run with the "
                                   "same code and initial.file = {0}",
                                   path));
    }
  }
}

/// Whether a file that is being overwritten should come back if the new run fails. A failed run's need not.
bool is_worth_keeping(const std::string& path) {
  try {
    return output::read_status(path) != Status::failed;
  } catch (const Error&) {
    return true;
  }
}

/// Gives a warning if the output may not fit its disk. With `require_room`, throws if it cannot.
std::optional<Notice> check_disk_space(const Configuration& configuration, const output::Destination& destination,
                                       bool require_room) {
  const double size = output_size_estimate(configuration);
  const std::optional<std::size_t> free = destination.free_bytes();
  if (!free || 2 * size <= static_cast<double>(*free)) return {};
  const std::string text = fmt::format(
      "{} will grow to about {}, and its draft takes as much again, but the disk has {} free; raise "
      "output.snapshot_every or output.{}, or choose another disk",
      destination.path(), format_bytes(size), format_bytes(static_cast<double>(*free)),
      Schedule(configuration).maps_are_apart ? "fields_every" : "every");
  if (require_room && size > static_cast<double>(*free)) throw InputError(unusable_file(text));
  return Notice{Notice::Kind::file_unusable, "output.snapshot_every", text + "."};
}

/// The first rank locks the file, and the others then join it.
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
  refuse_drives_given_as_code(path, model_of(configuration.problem));
  // A state that was resampled is read whole again, though it now has the run's own points and bases.
  if (configuration.problem.initial)
    configuration.problem.initial =
        output::read_own_snapshot(path, 0, configuration.problem.resamples_initial ? nullptr : ranks);
  return configuration;
}

}  // namespace

std::unique_ptr<RecordedRun> RecordedRun::start(Configuration configuration, const std::string& path,
                                                const RunOptions& options, const SetupProgress& progress) {
  Ranks* const ranks = if_several(options.execution.ranks);
  auto destination = take_destination(path, options.overwrite, ranks);
  // These come first, since the sizes below could overflow for a problem that is invalid or too large.
  fail_together(ranks, [&] { validate(configuration.problem); });
  require_memory_on(ranks, model_of(configuration.problem));
  fill_in_intervals(configuration);
  std::string warning;
  on_leader(ranks, [&] {
    if (const auto found = check_disk_space(configuration, *destination, options.require_room))
      warning = serialise(*found);
    if (options.overwrite && is_worth_keeping(path)) destination->keep_existing();
  });
  warning = first_text(ranks, warning);

  auto run = std::make_unique<RecordedRun>(std::move(destination), configuration, options.execution, progress);
  if (!warning.empty()) run->warnings_.push_back(deserialise_notice(warning));
  const Model model = model_of(configuration.problem);
  run->writer_.emplace(*run->destination_, model, provenance_of(configuration), fixed_density_of(model), ranks);
  run->add_output(run->schedule_.at(0));
  run->record(0);
  return run;
}

std::unique_ptr<RecordedRun> RecordedRun::resume(const std::string& path, const std::vector<std::string>& overrides,
                                                 const Execution& execution, const SetupProgress& progress) {
  Ranks* const ranks = if_several(execution.ranks);
  // The file is opened before it is locked, so that a missing file is not reported as a fault of its folder.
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
  const Model model = model_of(configuration.problem);
  run->step_seconds_ = summary.step_seconds;
  {
    Checkpoint state;
    if (ranks != nullptr) {
      run->counters_ =
          output::read_shared_checkpoint(path, {model.space.axes, ranks}, run->simulation_.split_arrays(), state);
    } else {
      output::read_file(path, [&](const h5::File& file) { run->counters_ = output::read_checkpoint(file, state); });
    }
    if (run->counters_.steps > run->schedule_.timeline.whole_steps) {
      const double reached =
          run->schedule_.timeline.start + static_cast<double>(run->counters_.steps) * model.time.step;
      throw InputError("time.end", fmt::format("the checkpoint in {} is already at t = {:g}, past {:g}", path,
                                               reached, model.time.end));
    }
    run->simulation_.restore(state);
  }
  run->writer_.emplace(*run->destination_, model, provenance_of(configuration), run->counters_, ranks);
  // Changed output intervals may ask for output at the checkpoint's own step, which the file then lacks.
  const output::Counters& kept = run->counters_;
  const auto lacks = [&](const char* axis, std::int64_t count) {
    std::vector<double> times;
    fail_together(ranks, [&] { times = read_variable(path, axis); });
    return count < 1 || count > static_cast<std::int64_t>(times.size()) ||
           std::abs(times[count - 1] - run->simulation_.time()) > std::abs(model.time.step) / 2;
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
