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
std::optional<Status> status_of_member(const std::string& path, const std::function<void(std::string)>& notice) {
  if (!std::filesystem::exists(path)) return std::nullopt;
  try {
    check_integrity(path);
    return output::read_status(path);
  } catch (const output::DamagedFile& error) {
    const output::Destination lock(path, true);
    const std::string aside = output::unused_name(path, "damaged", false);
    std::filesystem::rename(path, aside);
    notice(fmt::format("{}; it is kept as {}, and run again.", error.what(), aside));
    return std::nullopt;
  }
}

class Worker {
 public:
  Worker(const Plan& plan, const Supervisor& supervisor) : plan_(plan), supervisor_(supervisor) {}

  [[nodiscard]] std::size_t size() const { return active_.size(); }

  void admit(std::size_t member, const Execution& execution) {
    std::string failure;
    try {
      if (auto run = open(member, execution)) active_.emplace(member, std::move(run));
    } catch (const SetupStopped&) {
      return;
    } catch (const std::exception&) {
      failure = message_of(std::current_exception());
    }
    if (active_.count(member) == 0) supervisor_.finished(member, summarise(plan_, member, failure));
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
    const std::string path = plan_.path(member);
    const std::optional<Status> status =
        status_of_member(path, [&](const std::string& text) { supervisor_.notice(member, text); });
    if (status == Status::complete || status == Status::failed) return nullptr;
    Configuration configuration = plan_.configuration(member);
    if (configuration.problem.request) {
      search(member, configuration, status.has_value(), execution);
      return nullptr;
    }
    if (const auto reason = why_no_fit(configuration)) supervisor_.notice(member, reason->text);
    const SetupProgress progress = setup_progress_from({{}, {}, supervisor_.should_stop});
    if (!status) return RecordedRun::start(std::move(configuration), path, {false, execution, {}}, progress);
    require_own(path, std::move(configuration));
    return RecordedRun::resume(path, {}, execution, progress);
  }

  // Its runs differ from those of any other member, so it shares no launches.
  void search(std::size_t member, const Configuration& configuration, bool has_begun,
              const Execution& execution) const {
    const std::string path = plan_.path(member);
    const auto notice = [&](const std::string& text) { supervisor_.notice(member, text); };
    const RunOptions options = {false, execution, {{}, notice, supervisor_.should_stop}};
    if (has_begun) require_own(path, configuration);
    if (has_begun ? resume(path, {}, options).stopped_in_setup : run(configuration, path, options).stopped_in_setup)
      throw SetupStopped();
  }

  void retire() {
    for (auto entry = active_.begin(); entry != active_.end();) {
      const std::size_t member = entry->first;
      RecordedRun& run = *entry->second;
      for (const Notice& notice : run.take_warnings()) supervisor_.notice(member, notice.text);
      if (run.status() == Status::running) {
        ++entry;
        continue;
      }
      const std::string failure = run.failure().text;
      entry = active_.erase(entry);
      supervisor_.finished(member, summarise(plan_, member, failure));
    }
  }

  const Plan& plan_;
  const Supervisor& supervisor_;
  std::map<std::size_t, std::unique_ptr<RecordedRun>> active_;
  BatchStepper stepper_{true};
};

bool is_large(const Plan& plan, std::size_t member) {
  try {
    return fills_a_gpu(plan.configuration(member).problem);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void work(const Plan& plan, const Batching& batching, const Supervisor& supervisor) {
  Worker worker(plan, supervisor);
  while (const std::optional<std::size_t> member = supervisor.next_member()) {
    if (batching.sets_large_apart && is_large(plan, *member)) {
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
