// Workers on threads of their own. They hand every call on the supervisor to the thread that started them,
// because MPI and Python both expect to be called from there.
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <future>
#include <mutex>
#include <utility>
#include <vector>

#include "app/scan/workers.hpp"

#if defined(_OPENMP) && defined(__linux__)
#include <omp.h>
#include <sched.h>
#endif

namespace vlaskew::scan {
namespace {

// With OMP_PROC_BIND, OpenMP pins the first thread, and new threads would all inherit its one core.
void pin_to_own_place([[maybe_unused]] std::size_t worker) {
#if defined(_OPENMP) && defined(__linux__)
  const int places = omp_get_num_places();
  if (places == 0) return;
  const int place = static_cast<int>(worker % places);
  std::vector<int> processors(omp_get_place_num_procs(place));
  omp_get_place_proc_ids(place, processors.data());
  cpu_set_t set;
  CPU_ZERO(&set);
  for (const int processor : processors) CPU_SET(processor, &set);
  sched_setaffinity(0, sizeof set, &set);
#endif
}

/// A queue of calls, which the workers post and the starting thread makes.
class Mailbox {
 public:
  void post(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    arrived_.notify_one();
  }

  /// The wait is short, since other processes may be asking this one for members.
  std::vector<std::function<void()>> collect() {
    std::unique_lock lock(mutex_);
    arrived_.wait_for(lock, std::chrono::milliseconds(2), [&] { return !tasks_.empty(); });
    return std::exchange(tasks_, {});
  }

 private:
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::vector<std::function<void()>> tasks_;
};

Supervisor through_mailbox(const Supervisor& supervisor, Mailbox& mailbox, const std::atomic<bool>& stopping) {
  Supervisor proxy;
  proxy.should_stop = [&] { return stopping.load(); };
  proxy.next_member = [&] {
    using Request = std::packaged_task<std::optional<std::size_t>()>;
    const auto request =
        std::make_shared<Request>([&] { return stopping ? std::nullopt : supervisor.next_member(); });
    auto answer = request->get_future();
    mailbox.post([request] { (*request)(); });
    return answer.get();
  };
  proxy.warn = [&](std::size_t member, const Notice& warning) {
    mailbox.post([&supervisor, member, warning] { supervisor.warn(member, warning); });
  };
  proxy.finished = [&](std::size_t member, MemberSummary summary) {
    mailbox.post([&supervisor, member, summary = std::move(summary)] { supervisor.finished(member, summary); });
  };
  return proxy;
}

}  // namespace

void work_on_threads(const ParameterGrid& grid, const Execution& execution, std::size_t count,
                     const Supervisor& supervisor) {
  Mailbox mailbox;
  std::atomic<bool> stopping = false;
  const Supervisor proxy = through_mailbox(supervisor, mailbox, stopping);

  // An exception must wait for the workers, which cannot end unless this thread goes on making their calls.
  std::exception_ptr first_error;
  const auto guarded = [&](const std::function<void()>& action) {
    try {
      action();
    } catch (...) {
      if (!first_error) first_error = std::current_exception();
      stopping = true;
    }
  };

  std::vector<std::future<void>> workers;
  guarded([&] {
    workers.reserve(count);
    for (std::size_t worker = 0; worker < count; ++worker) {
      workers.push_back(std::async(std::launch::async, [&, worker] {
        pin_to_own_place(worker);
        work(grid, {execution}, proxy);
      }));
    }
  });
  for (bool all_ended = false; !all_ended;) {
    all_ended = true;
    for (std::future<void>& worker : workers) {
      if (!worker.valid()) continue;
      if (worker.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
        guarded([&] { worker.get(); });
      } else {
        all_ended = false;
      }
    }
    for (const auto& task : mailbox.collect()) guarded(task);
    guarded([&] { stopping = supervisor.should_stop() || stopping; });
  }
  if (first_error) std::rethrow_exception(first_error);
}

}  // namespace vlaskew::scan
