#include <filesystem>
#include <map>
#include <memory>

#include "run/pacer.hpp"
#include "scan/crew.hpp"

namespace vlaskew::scan {
namespace {

using ActiveRuns = std::map<std::size_t, std::unique_ptr<RecordedRun>>;

// Gives null if nothing is left to do. A member that failed in its steps would only fail again.
std::unique_ptr<RecordedRun> open_member(const Plan& plan, std::size_t member, const Execution& execution,
                                         const Supervisor& supervisor) {
  const std::string path = plan.path(member);
  std::optional<Status> status;
  if (std::filesystem::exists(path)) {
    try {
      check_integrity(path);
      status = read_summary(path).status;
    } catch (const InputError& error) {
      supervisor.notice(member, error.what() + std::string("; it is run again."));
    }
  }
  if (!status) return RecordedRun::start(plan.configuration(member), path, true, execution);
  if (status == Status::complete || status == Status::failed) return nullptr;
  return RecordedRun::resume(path, {}, execution);
}

void admit(const Plan& plan, std::size_t member, const Execution& execution, const Supervisor& supervisor,
           ActiveRuns& active) {
  std::string failure;
  try {
    if (auto run = open_member(plan, member, execution, supervisor)) {
      active.emplace(member, std::move(run));
      return;
    }
  } catch (const std::exception&) {
    failure = message_of(std::current_exception());
  }
  supervisor.finished(member, summarise(plan, member, failure));
}

// Gives the runs that go on.
std::vector<RecordedRun*> retire(const Plan& plan, const Supervisor& supervisor, ActiveRuns& active) {
  std::vector<RecordedRun*> running;
  for (auto entry = active.begin(); entry != active.end();) {
    const std::size_t member = entry->first;
    RecordedRun& run = *entry->second;
    for (const std::string& notice : run.take_notices()) supervisor.notice(member, notice);
    if (run.status() == Status::running) {
      running.push_back(&run);
      ++entry;
      continue;
    }
    const std::string failure = run.failure();
    entry = active.erase(entry);
    supervisor.finished(member, summarise(plan, member, failure));
  }
  return running;
}

}  // namespace

void work(const Plan& plan, const Execution& execution, std::size_t capacity, const Supervisor& supervisor) {
  ActiveRuns active;
  Pacer pacer;
  bool members_remain = true;
  while (members_remain || !active.empty()) {
    while (members_remain && active.size() < capacity) {
      const std::optional<std::size_t> member = supervisor.next_member();
      members_remain = member.has_value();
      if (member) admit(plan, *member, execution, supervisor, active);
    }
    const std::vector<RecordedRun*> running = retire(plan, supervisor, active);
    if (running.empty() || (members_remain && running.size() < capacity)) continue;
    pacer.advance(running);
    if (!supervisor.should_stop()) continue;
    for (RecordedRun* run : running) {
      if (run->status() == Status::running) run->interrupt();
    }
  }
}

}  // namespace vlaskew::scan
