#include "app/benchmark/timing.hpp"

#include <chrono>
#include <cmath>

#include "solver/engine/engine.hpp"

namespace vlaskew::timing {
namespace {

/// y = a x. Each thread of a GPU takes two numbers, as it does in the solver's own operations on vectors.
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

TimedWork repeated(std::function<void()> work) {
  return [work = std::move(work)](long count) {
    return seconds_of([&] {
      for (long i = 0; i < count; ++i) work();
      Kokkos::fence();
    });
  };
}

TimedWork sweep(const Model& model, const Execution& execution) {
  const auto device = std::make_shared<Device>(resolve(execution, model), false);
  Index size = 0;
  const Domain domain(*device, model.space);
  for (const Model::Species& species : model.species)
    size += domain.size_of(static_cast<Index>(species.kept_modes()));
  const Sweep kernel{device->allocate<Vector>("vlaskew::Benchmark::y", size), 1.5,
                     device->allocate<Vector>("vlaskew::Benchmark::x", size)};
  return repeated([=] { device->for_each({1, 1, device->direct() ? size : size / 2}, kernel); });
}

std::vector<double> best_times(const std::vector<TimedWork>& works, int rounds) {
  constexpr double least_seconds = 0.02;
  std::vector<long> counts;
  std::vector<double> best;
  for (const TimedWork& work : works) {
    long count = 1;
    double seconds = work(count);
    while (seconds < least_seconds) seconds = work(count *= seconds < least_seconds / 8 ? 8 : 2);
    counts.push_back(count);
    best.push_back(HUGE_VAL);
  }
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < works.size(); ++i) {
      // The last-level cache takes some 30 ms to adapt to another pattern of reads, which a real run never has to
      // do. So a measurement of only a few repeats follows an untimed one.
      if (counts[i] <= 8 && best[i] < 5 * least_seconds) works[i](counts[i]);
      best[i] = std::min(best[i], works[i](counts[i]) / static_cast<double>(counts[i]));
    }
  }
  return best;
}

}  // namespace vlaskew::timing
