#include "kernels/backend/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstring>

#include "kernels/backend/launch.hpp"

namespace vlaskew {
namespace {

char* align(char* address, Index alignment) {
  const auto value = static_cast<Index>(reinterpret_cast<std::uintptr_t>(address) % alignment);
  return address + (round_up(value, alignment) - value);
}

constexpr Index large = 4 << 20;

struct Clear {
  static constexpr const char* label = "vlaskew::Memory::clear";
  char* data;
  Index bytes;
  Index shares;
  KOKKOS_FUNCTION void operator()(Index share) const {
    const Index begin = bytes * share / shares;
    memset(data + begin, 0, bytes * (share + 1) / shares - begin);
  }
};

}  // namespace

std::unique_lock<std::mutex> lock_allocations() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

Memory::~Memory() {
  const auto lock = lock_allocations();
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
    views_.emplace_back(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label)), size + alignment);
  }
  char* data = align(views_.back().data(), alignment);
#ifdef MADV_HUGEPAGE
  // Kernels walk many rows at once, each on another page.
  if (access_ == Access::direct && size >= large) madvise(align(data, page), size - page, MADV_HUGEPAGE);
#endif
  clear_bytes(data, size);
  return data;
}

void Memory::clear_bytes(char* device, Index bytes) const {
  if (access_ == Access::device) {
    Kokkos::deep_copy(ExecutionSpace(), Bytes<char, MemorySpace>(device, bytes), char{0});
  } else if (threads_ > 1 && bytes >= large) {
    // A page lives next to the thread that touches it first.
    launch(IndexRange(0, threads_), label_of<Clear>(), threads_, Clear{device, bytes, threads_});
  } else {
    std::memset(device, 0, bytes);
  }
}

void Memory::upload_bytes(const void* device, const void* host, std::size_t bytes) const {
  if (bytes == 0 || dry()) return;
  auto* const to = static_cast<char*>(const_cast<void*>(device));
  if (access_ == Access::direct) {
    std::memcpy(to, host, bytes);
    return;
  }
  Kokkos::deep_copy(ExecutionSpace(), Bytes<char, MemorySpace>(to, bytes),
                    Bytes<const char, Kokkos::HostSpace>(static_cast<const char*>(host), bytes));
  fence(ExecutionSpace());
}

void Memory::download_bytes(void* host, const void* device, std::size_t bytes) const {
  if (bytes == 0) return;
  if (access_ == Access::direct) {
    std::memcpy(host, device, bytes);
    return;
  }
  Kokkos::deep_copy(ExecutionSpace(), Bytes<char, Kokkos::HostSpace>(static_cast<char*>(host), bytes),
                    Bytes<const char, MemorySpace>(static_cast<const char*>(device), bytes));
  fence(ExecutionSpace());
}

}  // namespace vlaskew
