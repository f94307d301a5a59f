// Device memory: allocated once, up front, and handed to kernels as Views.
#pragma once

#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/backend/executor.hpp"
#include "kernels/backend/views.hpp"

namespace vlaskew {

/// Hold this while allocating or freeing. The members of a scan are built and destroyed on several threads at once,
/// and Kokkos's allocation records are not thread-safe.
std::unique_lock<std::mutex> lock_allocations();

/// Owns labelled arrays, and moves data between them and the host.
class Memory {
 public:
  enum class Access {
    direct,  ///< the host may touch the data; nothing here then launches or fences, so any thread may call
    device,  ///< only kernels and copies may; on a CPU every array gets pages of its own, so tests can protect them
    none,    ///< a dry run, which only counts bytes, and needs no Kokkos
  };

  Memory(Access access, int threads);
  ~Memory();
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;

  /// A new array of zeros, aligned to a cache line. It lasts as long as this object.
  template <class View, class... Extents>
  View allocate(const char* label, Extents... extents) {
    View view = allocate_constant<View>(label, extents...);
    variables_.emplace_back(reinterpret_cast<char*>(view.data()), sizeof(*view.data()) * view.size());
    return view;
  }

  /// The same for an array that `clear_variables` leaves as it is.
  template <class View, class... Extents>
  View allocate_constant(const char* label, Extents... extents) {
    using T = typename View::non_const_value_type;
    static_assert(std::is_trivially_copyable_v<T>);
    return view_of<View>(reinterpret_cast<T*>(allocate_bytes(label, (sizeof(T) * ... * extents))), extents...);
  }

  void clear_variables() const {
    for (const auto& [data, bytes] : variables_) clear_bytes(data, bytes);
  }

  [[nodiscard]] bool dry() const { return access_ == Access::none; }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  /// Only with `Access::device`.
  [[nodiscard]] Executor& executor() const { return *executor_; }

 protected:
  /// Sends all further work to another executor, or, with null, to this object's own again.
  void borrow_executor(Executor* other) { executor_ = other != nullptr ? other : own_executor_.get(); }

  /// Both return when the copy has finished.
  void upload_bytes(const void* device, const void* host, std::size_t bytes) const;
  void download_bytes(void* host, const void* device, std::size_t bytes) const;

 private:
  char* allocate_bytes(const char* label, std::size_t bytes);
  void clear_bytes(char* device, Index bytes) const;

  Access access_;
  [[maybe_unused]] int threads_;  ///< that zero a new array in the vector shape
  std::size_t bytes_ = 0;
  std::unique_ptr<Executor> own_executor_;
  Executor* executor_ = nullptr;
  std::vector<Kokkos::View<char*, MemorySpace>> views_;
  std::vector<void*> unpooled_;  ///< in place of the Views, if `kokkos_allocates_from_pool`
  std::vector<std::pair<char*, Index>> variables_;
};

}  // namespace vlaskew
