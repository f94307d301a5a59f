#include "kernels/backend/device.hpp"

#include <cstring>

namespace vlaskew {
namespace {

/// A batch copies one buffer between host and device. This kernel moves data between that buffer and an array.
template <class Word>
struct Transfer {
  static constexpr const char* label = "vlaskew::Device::transfer";
  Word* array;
  bool sends;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(char* payload, Index j) const {
    Word& word = reinterpret_cast<Word*>(payload)[j];
    if (sends) {
      array[j] = word;
    } else {
      word = array[j];
    }
  }
};

template <class Word>
void record_transfer(Queue& queue, void* device, void* host, std::size_t bytes, bool sends) {
  const auto words = static_cast<Index>(bytes / sizeof(Word));
  queue.record(
      {queued::launcher<queued::Each, Transfer<Word>>, words, 0, 0, sends ? bytes : 0, sends ? 0 : bytes, host},
      Task<Transfer<Word>>{{{1, 1, words}, nullptr, {}}, {static_cast<Word*>(device), sends}}, host);
}

/// From this size on, a GPU takes longer to run a few kernels that do nothing than the host takes to wait for it.
constexpr double unknowns_worth_a_wait = 1 << 20;

Memory::Access access_for(const Execution& execution, bool dry) {
  if (dry) return Memory::Access::none;
  return VLASKEW_CPU_TUNING && execution.shape == Shape::vector ? Memory::Access::direct : Memory::Access::device;
}

}  // namespace

Device::Device(const Execution& execution, bool dry, double unknowns)
    : Memory(access_for(execution, dry), execution.threads),
      execution_(execution),
      reads_gates_(direct() || ranks() != nullptr || unknowns >= unknowns_worth_a_wait)
#if VLASKEW_CPU_TUNING
      ,
      threads_(dry ? 1 : execution.threads)
#endif
{
  if (!direct()) execution_.team_size = granted_team_size(execution.team_size);
}

int Device::threads_for(const TeamNeeds& needs) const {
  if (needs.exact) return static_cast<int>(needs.width);
  int size = execution_.team_size;
  while (size > 32 && size / 2 >= needs.width) size /= 2;
  return size;
}

void Device::transfer(const void* device, void* host, std::size_t bytes, bool sends) {
  if (bytes == 0) return;
  auto* const array = const_cast<void*>(device);
  if (direct() || bytes > Executor::largest_staged) {
    submit();
    return sends ? upload_bytes(array, host, bytes) : download_bytes(host, array, bytes);
  }
  if (batched_) {
    const bool in_words = (reinterpret_cast<std::uintptr_t>(array) | bytes) % sizeof(std::uint64_t) == 0;
    return (in_words ? record_transfer<std::uint64_t> : record_transfer<char>)(queue_, array, host, bytes, sends);
  }
  // The ring must hold the sends of many steps, since an explicit integrator waits only at every 64th. A fetch is
  // soon followed by a wait.
  char* const staged = executor().stage(bytes, sends ? 128 : 4);
  if (sends) return executor().copy_in(array, std::memcpy(staged, host, bytes), bytes);
  executor().copy_out(staged, array, bytes);
  executor().deliver(host, staged, bytes);
}

void Device::reserve_scratch(Index doubles) {
  if (doubles <= most_scratch_) return;
  most_scratch_ = round_up(doubles, cache_line);
#if VLASKEW_CPU_TUNING
  if (direct())
    threads_.set_scratch(allocate<Table<double>>("vlaskew::Device::scratch", execution_.threads, most_scratch_));
#endif
}

std::size_t Device::bytes_needed() const {
  if (direct()) return bytes();
  // The pool of global scratch grows with the state, and a batch keeps a copy of the pinned ring on the device.
  const std::size_t pool = most_scratch_ > most_shared_scratch ? sizeof(double) * Executor::pool_size : 0;
  return bytes() + std::min(2 * bytes(), pool) + pinned_bytes_needed();
}

std::size_t Device::pinned_bytes_needed() const { return direct() ? 0 : std::min(bytes(), Executor::ring_size); }

void Device::join_batch(const Device& first) {
  wait();
  borrow_executor(&first.executor());
  batched_ = true;
}

void Device::leave_batch() {
  queue_.discard();
  borrow_executor(nullptr);
  batched_ = false;
}

void Device::submit() {
  Queue* const own = &queue_;
  if (batched_) queue_.submit(executor(), &own, 1);
}

void Device::wait() {
  submit();
  if (!direct()) executor().wait();
}

}  // namespace vlaskew
