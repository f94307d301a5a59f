#include "kernels/backend/queue.hpp"

#include <cstring>

namespace vlaskew {
namespace {

std::size_t payload_size(std::size_t bytes) { return round_up(static_cast<Index>(bytes), 16); }

/// Independent threads go in small blocks if there are few, so that they reach many multiprocessors.
int block_size(Index threads) {
  if (!VLASKEW_GPU) return threads < 4096 ? 1 : host_threads();
  int size = 8;
  while (size < 128 && threads >= Index{256} * size) size *= 2;
  return size;
}

void launch_group(Executor& executor, const Queue::Command* first, const Queue::Command* end, const char* tasks,
                  const char* tasks_on_host) {
  const Index members = end - first;
  Index items = 0, scratch = 0;
  int team_size = 0;
  for (const Queue::Command* command = first; command != end; ++command) {
    items = larger(items, command->items);
    team_size = larger(team_size, command->team_size);
    scratch = larger(scratch, command->scratch);
  }
  if (team_size == 0) {
    team_size = block_size(members * items);
    items = divide_up(items, team_size);
  }
  const League league = executor.league_for(members, items, team_size, scratch);
  first->launcher({executor.space(), tasks, tasks_on_host, league.teams / members, league});
}

}  // namespace

void Queue::record(Command command, const void* task, std::size_t size, const void* data) {
  command.owner = this;
  command.offset = records_.size();
  command.size = size;
  commands_.push_back(command);
  const auto append = [&](const void* from, std::size_t bytes) {
    records_.insert(records_.end(), static_cast<const char*>(from), static_cast<const char*>(from) + bytes);
  };
  append(task, size);
  if (command.sent > 0) append(data, command.sent);
}

void Queue::discard() {
  commands_.clear();
  records_.clear();
  branches_.clear();
}

// The next kernel is always that of the run with the most commands left, and every run whose next kernel is the
// same shares the launch. So runs that differ only in how often they repeat something take no more launches than
// the longest.
void Queue::merge() {
  merged_.clear();
  for (;;) {
    const auto longest = std::max_element(runs_.begin(), runs_.end(), [](const Run& one, const Run& other) {
      return one.end - one.next < other.end - other.next;
    });
    if (longest == runs_.end() || longest->next == longest->end) return;
    const auto launcher = longest->next->launcher;
    const std::size_t first = merged_.size();
    for (Run& run : runs_) {
      if (run.next == run.end || run.next->launcher != launcher) continue;
      do {
        merged_.push_back(*run.next++);
        merged_.back().joined = merged_.size() > first + 1;
      } while (run.next != run.end && run.next->joined);
    }
  }
}

void Queue::join(std::size_t count) {
  if (count == 0) return;
  const std::size_t first = branches_.size() - count;
  branch();
  runs_.clear();
  for (std::size_t i = first; i < first + count; ++i) {
    runs_.push_back({commands_.data() + branches_[i], commands_.data() + branches_[i + 1]});
  }
  merge();
  std::copy(merged_.begin(), merged_.end(), commands_.begin() + static_cast<Index>(branches_[first]));
  branches_.resize(first);
}

void Queue::submit(Executor& executor, Queue* const* queues, std::size_t count) {
  runs_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    const std::vector<Command>& commands = queues[i]->commands_;
    runs_.push_back({commands.data(), commands.data() + commands.size()});
  }
  merge();
  if (merged_.empty()) return;

  // All tasks, then what they send, then room for what they fetch.
  std::size_t task_bytes = 0, sent_bytes = 0, fetched_bytes = 0;
  for (const Command& command : merged_) {
    task_bytes += command.size;
    sent_bytes += payload_size(command.sent);
    fetched_bytes += payload_size(command.fetched);
  }
  // The ring gets room for the 64 steps between two checks of the state, so that an explicit integrator waits only
  // for those checks.
  char* const staged = executor.stage(task_bytes + sent_bytes + fetched_bytes, 64);
  char* const arrived = executor.mirror(staged);
  std::size_t task = 0, sent = task_bytes, fetched = sent + sent_bytes;
  for (const Command& command : merged_) {
    const char* record = command.owner->records_.data() + command.offset;
    std::memcpy(staged + task, record, command.size);
    reinterpret_cast<LaunchHeader*>(staged + task)->payload = arrived + (command.sent > 0 ? sent : fetched);
    std::memcpy(staged + sent, record + command.size, command.sent);
    if (command.fetched > 0) executor.deliver(command.destination, staged + fetched, command.fetched);
    task += command.size;
    sent += payload_size(command.sent);
    fetched += payload_size(command.fetched);
  }
  for (std::size_t i = 0; i < count; ++i) queues[i]->discard();

  executor.copy_in(arrived, staged, sent);
  const char* tasks = arrived;
  const Command* const all_end = merged_.data() + merged_.size();
  for (const Command *first = merged_.data(), *end = first; first != all_end; first = end) {
    end = std::find_if(first + 1, all_end, [](const Command& command) { return !command.joined; });
    launch_group(executor, first, end, tasks, staged + (tasks - arrived));
    tasks += (end - first) * first->size;
  }
  executor.copy_out(staged + sent, arrived + sent, fetched_bytes);
}

}  // namespace vlaskew
