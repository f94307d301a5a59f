#include "kernels/backend/memory.hpp"

#include <unistd.h>

#include <cstdint>
#include <cstring>

#include "kernels/backend/gpu.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/backend/pages.hpp"
#endif

namespace vlaskew {
namespace {

char* align(char* address, Index alignment) {
  const auto value = static_cast<Index>(reinterpret_cast<std::uintptr_t>(address) % alignment);
  return address + (round_up(value, alignment) - value);
}

}  // namespace

std::unique_lock<std::mutex> lock_allocations() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

Memory::Memory(Access access, int threads) : access_(access), threads_(threads) {
  if (access != Access::device) return;
  const auto lock = lock_allocations();
  own_executor_ = std::make_unique<Executor>();
  executor_ = own_executor_.get();
}

Memory::~Memory() {
  const auto lock = lock_allocations();
  own_executor_.reset();
  for (void* const block : unpooled_) gpu::free(block);
  views_.clear();
}

char* Memory::allocate_bytes(const char* label, std::size_t bytes) {
  const Index page = sysconf(_SC_PAGESIZE);
  const Index alignment = VLASKEW_GPU || access_ != Access::device ? 64 : page;
  const Index size = round_up(static_cast<Index>(bytes), alignment);
  bytes_ += size + alignment;
  alignas(64) static char nowhere[64];
  if (dry()) return nowhere;
  {
    const auto lock = lock_allocations();
    if (kokkos_allocates_from_pool) {
      unpooled_.push_back(gpu::allocate(size + alignment));
    } else {
      views_.emplace_back(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label)), size + alignment);
    }
  }
  char* data =
      align(kokkos_allocates_from_pool ? static_cast<char*>(unpooled_.back()) : views_.back().data(), alignment);
#if VLASKEW_CPU_TUNING
  if (access_ == Access::direct) cpu::advise_huge_pages(data, size);
#endif
  clear_bytes(data, size);
  return data;
}

void Memory::clear_bytes(char* device, Index bytes) const {
#if VLASKEW_CPU_TUNING
  if (access_ == Access::direct) return cpu::clear_on_threads(device, bytes, threads_);
#endif
  if (dry()) return;
  [[maybe_unused]] const LaunchLock lock{};
  Kokkos::deep_copy(executor_->space(), Bytes<char, MemorySpace>(device, bytes), char{0});
}

void Memory::upload_bytes(const void* device, const void* host, std::size_t bytes) const {
  if (bytes == 0 || dry()) return;
  auto* const to = static_cast<char*>(const_cast<void*>(device));
  if (access_ == Access::direct) {
    std::memcpy(to, host, bytes);
    return;
  }
  executor_->copy_in(to, host, bytes);
  executor_->wait();
}

void Memory::download_bytes(void* host, const void* device, std::size_t bytes) const {
  if (bytes == 0) return;
  if (access_ == Access::direct) {
    std::memcpy(host, device, bytes);
    return;
  }
  executor_->copy_out(host, device, bytes);
  executor_->wait();
}

}  // namespace vlaskew
