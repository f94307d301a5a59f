#include "kernels/backend/queue.hpp"

#include "kernels/backend/memory.hpp"

namespace vlaskew {
namespace {

std::size_t parcel_bytes(Index doubles) { return round_up(doubles * Index{sizeof(double)}, 16); }

template <class View>
void regrow(View& view, const char* label, std::size_t count) {
  const auto lock = lock_allocations();
  view = View();
  view = View(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label)), count);
}

/// Independent threads go in small blocks if there are few, so that they reach many multiprocessors.
int block_size(Index threads) {
  if (!VLASKEW_GPU) return threads < 4096 ? 1 : host_threads();
  int size = line;
  while (size < 128 && threads >= Index{256} * size) size *= 2;
  return size;
}

}  // namespace

Queue::~Queue() {
  if (used_ > 0) fence(ExecutionSpace());
}

void Queue::record(Command command, const void* task, std::size_t size, const void* data) {
  if (command.items == 0) return;
  command.owner = this;
  command.offset = records_.size();
  command.size = size;
  commands_.push_back(command);
  const auto append = [&](const void* from, std::size_t bytes) {
    records_.insert(records_.end(), static_cast<const char*>(from), static_cast<const char*>(from) + bytes);
  };
  append(task, size);
  if (command.sent > 0) append(data, command.sent * sizeof(double));
}

void Queue::discard() {
  commands_.clear();
  records_.clear();
  branches_.clear();
}

// The run with the most left to do sets the pace, and every run whose next kernel is the same goes along. So runs
// that differ only in how often they repeat something take no more launches than the longest.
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

void Queue::make_room(std::size_t bytes) {
  if (used_ + bytes <= staging_.size()) return;
  if (used_ > 0) wait();
  // Room for the steps between two looks at the state, so that an explicit integrator waits only for those.
  const std::size_t wanted = std::max(bytes, std::min(ring_size, 64 * bytes));
  if (wanted <= staging_.size()) return;
  const std::size_t size = std::max(wanted, std::min(ring_size, 2 * wanted));
  regrow(staging_, "vlaskew::Queue::staging", size);
  regrow(arrived_, "vlaskew::Queue::arrived", size);
}

void Queue::submit(Queue* const* queues, std::size_t count) {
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
    sent_bytes += parcel_bytes(command.sent);
    fetched_bytes += parcel_bytes(command.fetched);
  }
  make_room(task_bytes + sent_bytes + fetched_bytes);
  const std::size_t start = used_;
  std::size_t task = start, sent = task + task_bytes, fetched = sent + sent_bytes;
  for (const Command& command : merged_) {
    const char* record = command.owner->records_.data() + command.offset;
    std::memcpy(staging_.data() + task, record, command.size);
    reinterpret_cast<Ticket*>(staging_.data() + task)->parcel =
        reinterpret_cast<double*>(arrived_.data() + (command.sent > 0 ? sent : fetched));
    std::memcpy(staging_.data() + sent, record + command.size, command.sent * sizeof(double));
    if (command.fetched > 0)
      deliveries_.push_back({command.destination, fetched, command.fetched * sizeof(double)});
    task += command.size;
    sent += parcel_bytes(command.sent);
    fetched += parcel_bytes(command.fetched);
  }
  used_ = fetched;
  for (std::size_t i = 0; i < count; ++i) queues[i]->discard();

  const auto copy = [](const auto& to, const auto& from, std::size_t begin, std::size_t end) {
    const Kokkos::pair<std::size_t, std::size_t> range(begin, end);
    if (end > begin) Kokkos::deep_copy(ExecutionSpace(), Kokkos::subview(to, range), Kokkos::subview(from, range));
  };
  copy(arrived_, staging_, start, sent);
  const char* tasks = arrived_.data() + start;
  const Command* const all_end = merged_.data() + merged_.size();
  for (const Command *first = merged_.data(), *end = first; first != all_end; first = end) {
    end = std::find_if(first + 1, all_end, [](const Command& command) { return !command.joined; });
    launch_group(first, end, tasks);
    tasks += (end - first) * first->size;
  }
  copy(staging_, arrived_, sent, fetched);
}

void Queue::launch_group(const Command* first, const Command* end, const char* tasks) {
  Launch launch{tasks, end - first, 0, {0, 0}};
  League& league = launch.league;
  for (const Command* command = first; command != end; ++command) {
    launch.each = larger(launch.each, command->items);
    league.team_size = larger(league.team_size, command->team_size);
    league.scratch = larger(league.scratch, command->scratch);
  }
  if (league.team_size == 0) {
    league.team_size = block_size(launch.members * launch.each);
    launch.each = divide_up(launch.each, league.team_size);
  }
  // Teams take several items each if there are too many for a league, or for the scratch.
  constexpr Index most_shared = 5000;
  const bool pooled = league.scratch > (VLASKEW_GPU ? most_shared : 0);
  const Index most_teams = !VLASKEW_GPU ? 4 : pooled ? pool_size / league.scratch : Index{1} << 30;
  launch.each = std::clamp<Index>(most_teams / launch.members, 1, launch.each);
  league.teams = launch.members * launch.each;
  if (pooled) {
    if (static_cast<Index>(pool_.size()) < league.teams * league.scratch) {
      fence(ExecutionSpace());
      regrow(pool_, "vlaskew::Queue::scratch", league.teams * league.scratch);
    }
    league.pool = pool_.data();
  }
  first->launcher(launch);
}

void Queue::wait() {
  fence(ExecutionSpace());
  for (const Delivery& delivery : deliveries_) {
    std::memcpy(delivery.destination, staging_.data() + delivery.offset, delivery.bytes);
  }
  deliveries_.clear();
  used_ = 0;
}

}  // namespace vlaskew
