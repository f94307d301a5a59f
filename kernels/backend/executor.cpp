#include "kernels/backend/executor.hpp"

#include <cstring>

#include "kernels/backend/memory.hpp"

namespace vlaskew {
namespace {

template <class View>
void regrow(View& view, const char* label, std::size_t count) {
  const auto lock = lock_allocations();
  view = View();
  view = View(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label)), count);
}

}  // namespace

Executor::Executor() : space_(new_instance()) { deliveries_.reserve(16); }

Executor::~Executor() {
  if (busy_) fence(space_);
}

void Executor::wait() {
  if (std::exchange(busy_, false)) fence(space_);
  for (const Delivery& delivery : deliveries_) std::memcpy(delivery.host, delivery.staged, delivery.bytes);
  deliveries_.clear();
  used_ = 0;
}

void Executor::copy_in(void* device, const void* host, std::size_t bytes) {
  if (bytes == 0) return;
  Kokkos::deep_copy(space(), Bytes<char, MemorySpace>(static_cast<char*>(device), bytes),
                    Bytes<const char, Kokkos::HostSpace>(static_cast<const char*>(host), bytes));
}

void Executor::copy_out(void* host, const void* device, std::size_t bytes) {
  if (bytes == 0) return;
  Kokkos::deep_copy(space(), Bytes<char, Kokkos::HostSpace>(static_cast<char*>(host), bytes),
                    Bytes<const char, MemorySpace>(static_cast<const char*>(device), bytes));
}

char* Executor::stage(std::size_t bytes, std::size_t repeats) {
  constexpr std::size_t least_size = 1 << 17;
  bytes = round_up(static_cast<Index>(bytes), 16);
  if (used_ + bytes > ring_.size()) {
    if (used_ > 0) wait();
    const std::size_t wanted = std::max(bytes, std::min(ring_size, repeats * bytes));
    if (wanted > ring_.size())
      regrow(ring_, "vlaskew::Executor::ring", std::max(wanted, std::clamp(2 * wanted, least_size, ring_size)));
  }
  return ring_.data() + std::exchange(used_, used_ + bytes);
}

char* Executor::mirror(const char* staged) {
  // The ring grows only after a wait, so nothing reads the old mirror any more.
  if (mirror_.size() < ring_.size()) regrow(mirror_, "vlaskew::Executor::mirror", ring_.size());
  return mirror_.data() + (staged - ring_.data());
}

League Executor::league_for(Index members, Index items, int team_size, Index scratch) {
  scratch = round_up(scratch, 2);
  const bool pooled = scratch > (openmp_beside_kokkos ? 0 : most_shared_scratch);
  const Index most_teams = openmp_beside_kokkos ? 4 : pooled ? pool_size / scratch : largest_league;
  League league{members * std::clamp<Index>(most_teams / members, 1, items), team_size, scratch};
  if (!pooled) return league;
  if (static_cast<Index>(pool_.size()) < league.teams * scratch) {
    fence(space_);
    regrow(pool_, "vlaskew::Executor::scratch", league.teams * scratch);
  }
  league.pool = pool_.data();
  return league;
}

}  // namespace vlaskew
