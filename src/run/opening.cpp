// The two ways to begin a `RecordedRun`.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "output/reading.hpp"
#include "run/recorded_run.hpp"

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
      if (to_toml(output::stored_configuration(path, {assignment})) == stored) continue;
    } catch (const InputError&) {
      if (assignment.find('=') == std::string::npos) throw;
    }
    throw InputError(key, fmt::format("cannot be changed on resume; only time.end and output.* can. To go on with "
                                      "other settings, start a new run with --set initial.file={}",
                                      path));
  }
}

}  // namespace

std::unique_ptr<RecordedRun> RecordedRun::start(const Configuration& configuration, const std::string& path,
                                                bool overwrite, const Execution& execution) {
  auto run = std::make_unique<RecordedRun>(std::make_unique<output::Destination>(path, overwrite), configuration,
                                           execution);
  run->writer_.emplace(*run->destination_, configuration);
  run->add_scheduled_output();
  run->record(0);
  return run;
}

std::unique_ptr<RecordedRun> RecordedRun::resume(const std::string& path, const std::vector<std::string>& overrides,
                                                 const Execution& execution) {
  // Before the lock, to say what is wrong with the file rather than with its folder.
  output::read_file(path, [](const h5::File&) {});
  auto destination = std::make_unique<output::Destination>(path, true);
  check_integrity(path);
  const RunSummary summary = read_summary(path);
  if (!summary.resumable) {
    throw InputError(fmt::format("{0}: it holds no checkpoint; start a new run with --set initial.file={0}", path));
  }
  const std::string stored = to_toml(output::stored_configuration(path));
  refuse_other_changes(path, overrides, stored);
  Configuration configuration = output::stored_configuration(path, overrides);
  if (summary.status == Status::complete && to_toml(configuration) == stored) return nullptr;
  if (const Function& field = configuration.problem.external_field; field && field.text.empty()) {
    throw InputError("field.external", fmt::format("was given as code, which {0} cannot hold; to go on, start a "
                                                   "new run with the same code and initial.file = {0}",
                                                   path));
  }

  auto run = std::make_unique<RecordedRun>(std::move(destination), configuration, execution);
  configuration.problem.initial.reset();
  run->step_seconds_ = summary.step_seconds;
  {
    Checkpoint state;
    output::read_file(path, [&](const h5::File& file) { run->counters_ = output::read_checkpoint(file, state); });
    if (run->counters_.steps > run->timeline_.whole_steps) {
      const double reached =
          run->timeline_.start + static_cast<double>(run->counters_.steps) * configuration.problem.time.step;
      throw InputError("time.end", fmt::format("the checkpoint in {} is already at t = {:g}, past {:g}", path,
                                               reached, configuration.problem.time.end));
    }
    run->simulation_.restore(state);
    run->writer_.emplace(*run->destination_, configuration, run->counters_, state);
  }
  // New intervals may fall on this very step.
  const output::Counters& kept = run->counters_;
  const auto lacks = [&](const char* axis, std::int64_t count) {
    const std::vector<double> times = read_variable(path, axis);
    return count < 1 || count > static_cast<std::int64_t>(times.size()) ||
           std::abs(times[count - 1] - run->simulation_.time()) > std::abs(configuration.problem.time.step) / 2;
  };
  if (kept.steps % run->row_steps_ == 0 && lacks("time", kept.rows)) run->add_row();
  if (kept.steps % run->snapshot_steps_ == 0 && lacks("snapshot_time", kept.snapshots)) run->add_snapshot();
  run->record(0);
  return run;
}

}  // namespace vlaskew
