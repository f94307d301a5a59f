// A worker opens the members that it is given, and advances those in progress together.
#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <memory>

#include "app/recording/batch_stepper.hpp"
#include "app/recording/fitting.hpp"
#include "app/recording/setup_progress.hpp"
#include "app/scan/folder.hpp"
#include "app/scan/workers.hpp"
#include "io/reading.hpp"

namespace vlaskew::scan {
namespace {

// Nothing is ever deleted: a damaged file is moved aside, and one that cannot be read now makes its member fail.
std::optional<Status> status_of_member(const std::string& path, const std::function<void(const Notice&)>& warn) {
  if (!std::filesystem::exists(path)) return std::nullopt;
  try {
    check_integrity(path);
    return output::read_status(path);
  } catch (const output::DamagedFile& error) {
    const output::Destination lock(path, true);
    const std::string aside = unused_name(path, "damaged", false);
    std::filesystem::rename(path, aside);
    warn({error.kind(), {}, fmt::format("{}; it is kept as {}, and run again.", error.what(), aside)});
    return std::nullopt;
  }
}

class Worker {
 public:
  Worker(const ParameterGrid& grid, const Supervisor& supervisor) : grid_(grid), supervisor_(supervisor) {}

  [[nodiscard]] std::size_t size() const { return active_.size(); }

  void admit(std::size_t member, const Execution& execution) {
    Notice failure;
    try {
      if (auto run = open(member, execution)) {
        run->stop_slow_steps_if(supervisor_.should_stop);
        active_.emplace(member, std::move(run));
      }
    } catch (const SetupStopped&) {
      return;
    } catch (const std::exception&) {
      failure = notice_of(std::current_exception());
    }
    if (active_.count(member) == 0) supervisor_.finished(member, summarise(grid_, member, failure));
    retire();
  }

  void advance() {
    std::vector<RecordedRun*> running;
    running.reserve(active_.size());
    for (const auto& entry : active_) running.push_back(entry.second.get());
    stepper_.advance(running);
    if (supervisor_.should_stop()) {
      for (RecordedRun* run : running) {
        if (run->status() == Status::running) run->interrupt();
      }
    }
    retire();
  }

  void finish() {
    while (!active_.empty()) advance();
  }

 private:
  // Gives null if nothing is left to do. A member that failed in its steps would only fail again.
  std::unique_ptr<RecordedRun> open(std::size_t member, const Execution& execution) const {
    const std::string path = grid_.path(member);
    const std::optional<Status> status =
        status_of_member(path, [&](const Notice& warning) { supervisor_.warn(member, warning); });
    if (status == Status::complete || status == Status::failed) return nullptr;
    Configuration configuration = grid_.configuration(member);
    if (configuration.problem.request) {
      search(member, configuration, status.has_value(), execution);
      return nullptr;
    }
    if (const auto reason = why_no_fit(model_of(configuration.problem), configuration.output))
      supervisor_.warn(member, *reason);
    const SetupProgress progress = setup_progress_from({{}, {}, supervisor_.should_stop});
    if (!status) return RecordedRun::start(std::move(configuration), path, {false, execution, {}}, progress);
    require_same_settings(path, std::move(configuration));
    return RecordedRun::resume(path, {}, execution, progress);
  }

  // A member that searches for its settings makes runs unlike any other member's, so it is not batched with them.
  void search(std::size_t member, const Configuration& configuration, bool has_begun,
              const Execution& execution) const {
    const std::string path = grid_.path(member);
    RunOptions options = {false, execution, {}};
    options.callbacks.should_stop = supervisor_.should_stop;
    options.callbacks.warning = [&](const Notice& warning) { supervisor_.warn(member, warning); };
    if (has_begun) require_same_settings(path, configuration);
    if (has_begun ? resume(path, {}, options).stopped_in_setup : run(configuration, path, options).stopped_in_setup)
      throw SetupStopped();
  }

  void retire() {
    for (auto entry = active_.begin(); entry != active_.end();) {
      const std::size_t member = entry->first;
      RecordedRun& run = *entry->second;
      for (const Notice& warning : run.take_warnings()) supervisor_.warn(member, warning);
      if (run.status() == Status::running) {
        ++entry;
        continue;
      }
      const Notice failure = run.failure();
      entry = active_.erase(entry);
      supervisor_.finished(member, summarise(grid_, member, failure));
    }
  }

  const ParameterGrid& grid_;
  const Supervisor& supervisor_;
  std::map<std::size_t, std::unique_ptr<RecordedRun>> active_;
  BatchStepper stepper_{true};
};

bool is_large(const ParameterGrid& grid, std::size_t member) {
  try {
    return fills_a_gpu(model_of(grid.configuration(member).problem));
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void work(const ParameterGrid& grid, const Batching& batching, const Supervisor& supervisor) {
  Worker worker(grid, supervisor);
  while (const std::optional<std::size_t> member = supervisor.next_member()) {
    if (batching.sets_large_apart && is_large(grid, *member)) {
      worker.finish();
      if (supervisor.should_stop()) return;
      worker.admit(*member, {Shape::grid});
      worker.finish();
    } else {
      worker.admit(*member, batching.execution);
      while (worker.size() >= batching.capacity) worker.advance();
    }
  }
  worker.finish();
}

}  // namespace vlaskew::scan
