// Faults that only a GPU would show, caught through the Kokkos Tools callbacks.
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstring>
#include <map>
#include <new>
#include <set>

#include "core/engine_fixture.hpp"
#include "core/mixture_problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;
namespace tools = Kokkos::Tools::Experimental;

namespace {

std::atomic<long> heap_allocations{0};

struct Counts {
  long launches = 0;
  long fences = 0;
  long copies = 0;
  long allocations = 0;
  long unlabelled = 0;
  std::uint64_t largest_copy = 0;
  long outside_regions = 0;  ///< launches
  std::set<std::string> regions;
};

/// Counts what Kokkos is asked to do. With `guard`, device memory is also unreadable outside kernels and copies.
class Observer {
 public:
  static inline Counts counts;

  explicit Observer(bool guard = false) {
    guarding = guard;
    counts = {};
    tools::set_begin_parallel_for_callback([](const char* name, std::uint32_t, std::uint64_t*) {
      // Kokkos fills and copies with kernels of its own.
      if (depth == 0) counts.launches += 1;
      if (depth == 0 && open_regions == 0) counts.outside_regions += 1;
      if (depth == 0 && !is_labelled(name) && std::strncmp(name, "Kokkos", 6) != 0) counts.unlabelled += 1;
      enter();
    });
    tools::set_push_region_callback([](const char* name) {
      counts.regions.insert(name);
      ++open_regions;
    });
    tools::set_pop_region_callback([] { --open_regions; });
    tools::set_end_parallel_for_callback([](std::uint64_t) { leave(); });
    tools::set_begin_deep_copy_callback([](Kokkos::Tools::SpaceHandle, const char*, const void*,
                                           Kokkos::Tools::SpaceHandle, const char*, const void*,
                                           std::uint64_t size) {
      counts.copies += 1;
      counts.largest_copy = std::max(counts.largest_copy, size);
      enter();
    });
    tools::set_end_deep_copy_callback([] { leave(); });
    tools::set_begin_fence_callback([](const char* name, std::uint32_t, std::uint64_t*) {
      // A host back end fences within its own copies; a GPU's does not.
      if (depth == 0 && std::strncmp(name, "Kokkos::Tools", 13) != 0) counts.fences += 1;
    });
    tools::set_allocate_data_callback(
        [](Kokkos::Tools::SpaceHandle, const char* name, const void* data, std::uint64_t size) {
          // Kokkos reports a team's scratch at each launch, even if it is none.
          if (size > 0) counts.allocations += 1;
          if (!is_labelled(name) && std::strncmp(name, "Kokkos", 6) != 0) counts.unlabelled += 1;
          // An executor's own buffers are not whole pages, and the host fills one of them.
          if (guarding && is_labelled(name) && std::strstr(name, "Executor") == nullptr)
            protect(data, arrays[data] = size, PROT_NONE);
        });
    tools::set_deallocate_data_callback(
        [](Kokkos::Tools::SpaceHandle, const char*, const void* data, std::uint64_t) {
          if (const auto found = arrays.find(data); found != arrays.end()) {
            protect(data, found->second, PROT_READ | PROT_WRITE);
            arrays.erase(found);
          }
        });
  }
  ~Observer() { tools::set_callbacks({}); }
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

 private:
  static inline bool guarding = false;
  static inline int depth = 0, open_regions = 0;
  static inline std::map<const void*, std::uint64_t> arrays;

  static bool is_labelled(const char* name) { return std::strncmp(name, "vlaskew::", 9) == 0; }
  static void enter() {
    if (depth++ > 0) return;
    for (const auto& [data, size] : arrays) protect(data, size, PROT_READ | PROT_WRITE);
  }
  static void leave() {
    if (--depth > 0) return;
    for (const auto& [data, size] : arrays) protect(data, size, PROT_NONE);
  }
  /// Kokkos reports the start of its header, and `Memory` hands out whole pages from the next boundary after it.
  static void protect(const void* data, std::uint64_t size, int access) {
    const Index page = sysconf(_SC_PAGESIZE);
    const auto offset = static_cast<Index>(reinterpret_cast<std::uintptr_t>(data) % page);
    const Index skipped = round_up(offset + sizeof(Kokkos::Impl::SharedAllocationHeader), page) - offset;
    const Index length = static_cast<Index>(size) / page * page - page;
    if (length > 0) mprotect(const_cast<char*>(static_cast<const char*>(data)) + skipped, length, access);
  }
};

/// A problem that uses every operator around a step.
Problem demanding(Integrator integrator) {
  const Formulation formulation = integrator == Integrator::rk4 ? Formulation::sw : Formulation::sqrt;
  Problem problem = with_relaxation(with_everything(small_plasma(formulation, integrator)));
  if (integrator == Integrator::gauss4) problem.solver.preconditioner = Preconditioner::streaming;
  return problem;
}

}  // namespace

// NOLINTBEGIN(misc-new-delete-overloads)
#if !VLASKEW_GPU && !defined(__SANITIZE_ADDRESS__)
void* operator new(std::size_t size) {
  ++heap_allocations;
  if (void* memory = std::malloc(std::max<std::size_t>(size, 1))) return memory;
  throw std::bad_alloc();
}
__attribute__((noinline)) void operator delete(void* memory) noexcept { std::free(memory); }
__attribute__((noinline)) void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
#endif
// NOLINTEND(misc-new-delete-overloads)

TEST_CASE("a step allocates nothing") {
  for (const Integrator integrator : all_integrators) {
    for (const int points : {20, 600}) {  // one thread takes the first, and all threads the second
      // The larger size is there for the threads of the CPU tuning.
      if (!has_cpu_tuning() && points > 20) continue;
      Problem problem = demanding(integrator);
      problem.space.points = points;
      problem.species[0].modes = points == 20 ? 35 : 101;
      problem.time.step = 0.001;
      problem.time.end = 0.0055;
      Simulation simulation(problem);
      simulation.advance(1);
      const long before = heap_allocations;
      simulation.advance(points == 20 ? 70 : 7);
      const long on_the_heap = heap_allocations - before;
      const Observer observer;
      simulation.advance(2);
      CAPTURE(integrator, points);
      CHECK(on_the_heap == 0);
      CHECK(Observer::counts.allocations == 0);
    }
  }
}

TEST_CASE("GPU shapes label their work and keep the state on the device and rarely wait") {
  for (const Integrator integrator : all_integrators) {
    for (const Shape shape : {Shape::grid, Shape::team}) {
      const Observer observer;
      const Problem problem = demanding(integrator);
      Simulation simulation(problem, {shape, 0, 2});
      simulation.advance(6);
      const auto iterations = simulation.diagnostics().krylov_iterations;
      CAPTURE(integrator, shape);
      CHECK(Observer::counts.unlabelled == 0);

      constexpr int steps = 5;
      Observer::counts = {};
      simulation.advance(steps);
      const Counts counts = Observer::counts;
      const auto new_iterations = simulation.diagnostics().krylov_iterations - iterations;
      CHECK(counts.allocations == 0);
      // One copy takes a step's external field to the device, and one brings each Newton iteration's status back.
      const long waits = counts.copies - steps;
      CHECK(std::max(counts.fences, waits) <= std::min<long>(new_iterations, 3 * steps));
    }
  }
}

TEST_CASE("a step between walls allocates nothing, and waits for nothing but its drives") {
  Random random(34);
  for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
    for (const Dimensions dimensions : {Dimensions{1, 2}, Dimensions{2, 2}}) {
      Problem problem = with_source(random_bounded(random, dimensions, 4, fields, Formulation::sw));
      problem.time = {0.001, 1, Integrator::rk4};
      Simulation simulation(problem), launched(problem, {Shape::grid, 0, 2});
      for (Simulation* own : {&simulation, &launched})
        own->advance(3);  // past the resolution monitor's first sample
      const long before = heap_allocations;
      simulation.advance(3);
      const long on_the_heap = heap_allocations - before;
      const Observer observer;
      launched.advance(1);
      CAPTURE(fields, dimensions);
      CHECK(on_the_heap == 0);
      CHECK(Observer::counts.allocations == 0);
      CHECK(Observer::counts.unlabelled == 0);
      // The copies take the drives to the device.
      CHECK(Observer::counts.fences <= Observer::counts.copies);
    }
  }
}

TEST_CASE("an explicit step of a mixture among Boltzmann's electrons allocates nothing, and never waits") {
  Random random(35);
  Problem problem = random_mixture(random, {2, 2}, Formulation::sw, 3, 100);
  problem.time = {0.02, 1, Integrator::rk4};
  problem.field.boltzmann = BoltzmannElectrons{};
  Simulation simulation(problem), launched(problem, {Shape::grid, 0, 2});
  for (Simulation* own : {&simulation, &launched}) own->advance(3);  // past the resolution monitor's first sample
  const long before = heap_allocations;
  simulation.advance(3);
  const long on_the_heap = heap_allocations - before;
  const Observer observer;
  launched.advance(1);
  CHECK(on_the_heap == 0);
  CHECK(Observer::counts.allocations == 0);
  CHECK(Observer::counts.unlabelled == 0);
  CHECK(Observer::counts.fences + Observer::counts.copies == 0);
}

TEST_CASE("what a step copies does not grow with the state") {
  const auto largest_copy = [](int modes) {
    Problem problem = demanding(Integrator::rk4);
    problem.species[0].modes = modes;
    problem.time.step = 0.001;
    Simulation simulation(problem, {Shape::grid, 0, 2});
    simulation.advance(1);
    const Observer observer;
    simulation.advance(1);
    return Observer::counts.largest_copy;
  };
  CHECK(largest_copy(35) == largest_copy(201));
}

TEST_CASE("a simulation alone copies no arguments, and launches within named regions") {
  Problem problem = small_plasma(Formulation::sw, GENERATE(Integrator::rk4, Integrator::split4));
  problem.species[0].dougherty = {0.1};
  Simulation simulation(problem, {GENERATE(Shape::grid, Shape::team), 0, 2});
  simulation.advance(4);  // past the resolution monitor's first sample
  const Observer observer;
  simulation.advance(1);
  CHECK(Observer::counts.launches > 0);
  CHECK(Observer::counts.outside_regions == 0);
  CHECK(Observer::counts.copies == 0);
  CHECK(Observer::counts.fences == 0);
  for (const char* name : {"vlaskew::step", "vlaskew::poisson", "vlaskew::collisions"})
    CHECK(Observer::counts.regions.count(name) == 1);
}

TEST_CASE("a split4 step in a batch takes at most 60 launches, however many species there are") {
  Problem problem = small_plasma(GENERATE(Formulation::sw, Formulation::sqrt), Integrator::split4);
  problem.species[0].modes = 101;
  problem.species[1].modes = 41;
  problem.species.push_back(problem.species[1]);
  problem.species.back().name = "more";
  Simulation simulation(problem, {Shape::team, 0, 2});
  advance_together({&simulation}, 4);  // past the resolution monitor's first sample
  const Observer observer;
  advance_together({&simulation}, 1);
  CHECK(Observer::counts.launches <= 60);
  CHECK(Observer::counts.copies == 1);
  // The one fence comes when the batch ends.
  CHECK(Observer::counts.fences <= 1);
}

TEST_CASE("an rk4 step in 2D2V takes at most 40 launches, and no wait") {
  Random random(1);
  Problem problem = random_box(random, {2, 2}, 4, Fields::electrostatic, 0.003, true);
  set_formulation(problem, Formulation::sw);
  // So many points that a sum over them takes two launches.
  resize(random, problem, {96, 96}, {3, 3});
  problem.time = {1e-4, 1, Integrator::rk4};
  Simulation simulation(problem, {Shape::grid, 0, 2});
  simulation.advance(3);  // past the resolution monitor's first sample
  const Observer observer;
  simulation.advance(1);
  CHECK(Observer::counts.launches <= 40);
  CHECK(Observer::counts.fences == 0);
}

TEST_CASE("launches and waits do not grow with the members of a batch") {
  const Integrator integrator = GENERATE(Integrator::midpoint, Integrator::split4);
  std::vector<Counts> seen;
  for (const int count : {1, 64}) {
    std::vector<Simulation> members;
    std::vector<Simulation*> addresses;
    members.reserve(count);
    addresses.reserve(count);
    for (int i = 0; i < count; ++i) {
      Problem problem = small_plasma(Formulation::sw, integrator);
      problem.space.points = 8;
      for (Species& species : problem.species) species.modes = 5;
      problem.species[0].perturbation.amplitude = 0.3 - 1e-4 * i;
      addresses.push_back(&members.emplace_back(problem, Execution{Shape::team, 0, 2}));
    }
    advance_together(addresses, 1);
    measure_together(addresses, true);
    const Observer observer;
    advance_together(addresses, 1);
    measure_together(addresses, true);
    for (Simulation& member : members) CHECK(member.diagnostics().time == 0.1);
    seen.push_back(Observer::counts);
  }
  CHECK(seen[1].launches <= seen[0].launches);
  CHECK(seen[1].copies <= seen[0].copies);
}

TEST_CASE("the host touches device memory only through kernels and copies") {
#if VLASKEW_GPU || defined(__SANITIZE_ADDRESS__)
  SKIP_TEST("only a plain CPU build can protect the pages of device memory");
#else
  const Observer observer(true);
  for (const Shape shape : {Shape::grid}) {
    for (const Integrator integrator : {Integrator::gauss4, Integrator::rk3, Integrator::split4}) {
      Problem problem = demanding(integrator);
      if (integrator == Integrator::rk3) problem.space = {4 * pi, 13, fourier_order};
      Simulation simulation(problem, {shape, 0, 2});
      simulation.advance(2);
      simulation.restore(simulation.checkpoint());
      simulation.set_state(simulation.snapshot());
      CHECK(simulation.diagnostics().total_energy > 0);
    }
    Random random(34);
    for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
      Simulation simulation(with_source(random_bounded(random, {2, 2}, 4, fields, Formulation::sw)), {shape, 0, 2});
      simulation.advance(1);
      simulation.restore(simulation.checkpoint());
      simulation.set_state(simulation.snapshot());
      CHECK(simulation.diagnostics().total_energy > 0);
    }
  }

  // The guard does catch a stray read, even of a single number.
  Memory memory(Memory::Access::device, 1);
  const volatile double* number = memory.allocate<Vector>("vlaskew::Test::number", 1).data();
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGSEGV, [](int /*signal*/) { _exit(77); });
    _exit(static_cast<int>(*number));
  }
  int status = 0;
  waitpid(child, &status, 0);
  CHECK(WEXITSTATUS(status) == 77);
#endif
}
