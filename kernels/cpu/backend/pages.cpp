#include "kernels/cpu/backend/pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstring>

#include "kernels/cpu/backend/threads.hpp"

namespace vlaskew::cpu {
namespace {

constexpr Index large_array = 4 << 20;

struct Clear {
  static constexpr const char* label = "vlaskew::Memory::clear";
};

}  // namespace

void advise_huge_pages([[maybe_unused]] char* data, [[maybe_unused]] Index bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes < large_array) return;
  const Index page = sysconf(_SC_PAGESIZE);
  const auto offset = static_cast<Index>(reinterpret_cast<std::uintptr_t>(data) % page);
  madvise(data + (round_up(offset, page) - offset), bytes - page, MADV_HUGEPAGE);
#endif
}

void clear_on_threads(char* data, Index bytes, int threads) {
  Threads(bytes >= large_array ? threads : 1)
      .spread<Clear>(bytes, bytes,
                     [&](Index begin, Index end, int /*thread*/) { std::memset(data + begin, 0, end - begin); });
}

}  // namespace vlaskew::cpu
