// Runs the groups of claims on a pool of threads, and reports them in order.
#include "vlaskew/verify.hpp"

#include <atomic>
#include <future>

#include "app/verify/claims.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew {

std::vector<Claim> verify(const std::function<void(const Claim&)>& on_claim) {
  std::vector<std::packaged_task<std::vector<Claim>()>> tasks;
  std::vector<std::future<std::vector<Claim>>> results;
  for (const verification::ClaimGroup& group : verification::claim_groups()) {
    tasks.emplace_back([group]() -> std::vector<Claim> {
      try {
        return group.run();
      } catch (const Error& error) {
        return {{group.name, "runs to its end", error.what(), false}};
      }
    });
    results.push_back(tasks.back().get_future());
  }

  // No group is large enough for two cores, so they run side by side. A GPU is driven from this thread alone.
  const BuildInfo build = build_info();
  const int threads = build.gpu || build.threads == 1 ? 0 : build.threads;
  std::atomic<std::size_t> next = 0;
  std::vector<std::future<void>> workers;
  for (int i = 0; i < threads && i < static_cast<int>(tasks.size()); ++i) {
    workers.push_back(std::async(std::launch::async, [&] {
      for (std::size_t task = next++; task < tasks.size(); task = next++) tasks[task]();
    }));
  }

  std::vector<Claim> claims;
  for (std::size_t task = 0; task < tasks.size(); ++task) {
    if (workers.empty()) tasks[task]();
    for (const Claim& claim : results[task].get()) {
      if (on_claim) on_claim(claim);
      claims.push_back(claim);
    }
  }
  return claims;
}

}  // namespace vlaskew
