#include "kernels/backend/device.hpp"

namespace vlaskew {
namespace {

/// Moves words of eight bytes, whatever they hold.
struct Transfer {
  static constexpr const char* label = "vlaskew::Device::transfer";
  List<std::uint64_t> array;
  bool sends;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(double* parcel, Index j) const {
    std::uint64_t& word = reinterpret_cast<std::uint64_t*>(parcel)[j];
    if (sends) {
      array(j) = word;
    } else {
      word = array(j);
    }
  }
};

Memory::Access access_for(const Execution& execution, bool dry) {
  if (dry) return Memory::Access::none;
  return execution.shape == Shape::vector ? Memory::Access::direct : Memory::Access::device;
}

}  // namespace

Device::Device(const Execution& execution, bool dry)
    : Memory(access_for(execution, dry), execution.threads),
      execution_(execution)
#if !VLASKEW_GPU
      ,
      threads_(dry ? 1 : execution.threads)
#endif
{
}

int Device::team_size(Index width) const {
  int size = execution_.team_size;
  while (size > 32 && size / 2 >= width) size /= 2;
  return size;
}

void Device::transfer(const void* device, void* host, std::size_t bytes, bool sends) {
  if (direct()) return sends ? upload_bytes(device, host, bytes) : download_bytes(host, device, bytes);
  const auto words = static_cast<Index>(bytes / sizeof(double));
  const Transfer kernel{view_of<List<std::uint64_t>>(static_cast<std::uint64_t*>(const_cast<void*>(device)), words),
                        sends};
  queue_.record({queued::launcher<queued::Each, Transfer>, words, 0, 0, sends ? words : 0, sends ? 0 : words, host},
                Task<Transfer>{{{1, 1, words}, nullptr, {}}, kernel}, host);
}

void Device::reserve_scratch(Index doubles) {
  if (doubles <= most_scratch_) return;
  most_scratch_ = round_up(doubles, line);
#if !VLASKEW_GPU
  if (direct()) scratch_ = allocate<Table<double>>("vlaskew::Device::scratch", execution_.threads, most_scratch_);
#endif
}

std::size_t Device::bytes_needed() const {
  if (direct()) return bytes();
  // Neither the ring nor the pool grows past what the arrays themselves take.
  return bytes() +
         std::min(bytes(), Queue::ring_size + (most_scratch_ > 0 ? sizeof(double) * Queue::pool_size : 0));
}

void Device::submit() {
  Queue* const own = &queue_;
  if (!direct() && !dry()) queue_.submit(&own, 1);
}

void Device::wait() {
  submit();
  if (!direct()) queue_.wait();
}

}  // namespace vlaskew
