#include "support/host_threads.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>

#include "vlaskew/ranks.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace vlaskew {

int threads_for_host_work([[maybe_unused]] const Execution& execution) {
#ifdef _OPENMP
  int threads = omp_get_max_threads();
  if (execution.threads > 0) threads = std::min(threads, execution.threads);
  if (execution.ranks != nullptr)
    threads = std::min(threads,
                       static_cast<int>(std::thread::hardware_concurrency()) / execution.ranks->on_this_machine());
  return std::max(threads, 1);
#else
  return 1;
#endif
}

void in_parallel(std::size_t pieces, int threads, const std::function<void(std::size_t, int)>& work) {
  if (threads <= 1 || pieces <= 1) {
    for (std::size_t piece = 0; piece < pieces; ++piece) work(piece, 0);
    return;
  }
  std::atomic<std::size_t> next{0};
  std::mutex mutex;
  std::size_t failed = pieces;
  std::exception_ptr error;
  const auto take_pieces = [&](int thread) {
    for (std::size_t piece = next++; piece < pieces; piece = next++) {
      try {
        work(piece, thread);
      } catch (...) {
        next = pieces;
        const std::lock_guard<std::mutex> lock(mutex);
        if (piece < failed) failed = piece, error = std::current_exception();
      }
    }
  };
#ifdef _OPENMP
#pragma omp parallel num_threads(threads)
  take_pieces(omp_get_thread_num());
#else
  take_pieces(0);
#endif
  if (error) std::rethrow_exception(error);
}

}  // namespace vlaskew
