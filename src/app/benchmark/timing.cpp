#include "app/benchmark/timing.hpp"

#include <chrono>
#include <cmath>

#include "solver/engine/engine.hpp"

namespace vlaskew::timing {
namespace {

/// A GPU's thread takes two numbers, as it does in the solver's own operations on vectors.
struct Sweep {
  static constexpr const char* label = "vlaskew::Benchmark::sweep";
  Vector y;
  double a;
  Vector x;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index j) const {
    if constexpr (width<Simd> == 1) {
      store_pair(&y(2 * j), a * load_pair(&x(2 * j)));
    } else {
      put(a * get<Simd>(x, j), y, j);
    }
  }
};

}  // namespace

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Contender repeated(std::function<void()> work) {
  return [work = std::move(work)](long count) {
    return seconds_of([&] {
      for (long i = 0; i < count; ++i) work();
      Kokkos::fence();
    });
  };
}

Contender sweep(const Problem& problem, const Execution& execution) {
  const auto device = std::make_shared<Device>(resolve(execution, problem), false);
  Index size = 0;
  const Domain domain(*device, model_of(problem).space);
  for (const Species& species : problem.species) size += domain.size_of(static_cast<Index>(mode_count(species)));
  const Sweep kernel{device->allocate<Vector>("vlaskew::Benchmark::y", size), 1.5,
                     device->allocate<Vector>("vlaskew::Benchmark::x", size)};
  return repeated([=] { device->for_each({1, 1, device->direct() ? size : size / 2}, kernel); });
}

std::vector<double> race(const std::vector<Contender>& contenders, int rounds) {
  constexpr double turn = 0.02;
  std::vector<long> counts;
  std::vector<double> best;
  for (const Contender& contender : contenders) {
    long count = 1;
    double seconds = contender(count);
    while (seconds < turn) seconds = contender(count *= seconds < turn / 8 ? 8 : 2);
    counts.push_back(count);
    best.push_back(HUGE_VAL);
  }
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      // The outer cache takes some 30 ms to adapt to another pattern of reads, and a run keeps to one.
      if (counts[i] <= 8 && best[i] < 5 * turn) contenders[i](counts[i]);
      best[i] = std::min(best[i], contenders[i](counts[i]) / static_cast<double>(counts[i]));
    }
  }
  return best;
}

}  // namespace vlaskew::timing
