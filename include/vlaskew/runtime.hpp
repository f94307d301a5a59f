// The hardware that simulations run on.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace vlaskew {

/// Starts Kokkos unless the program already has, and stops it again; a Kokkos that cannot restart is stopped when
/// the program ends. Must outlive every `Simulation`. Throws a `RunError` if the build needs a GPU and has none.
class Runtime {
 public:
  Runtime();
  /// Also takes the `--kokkos-*` flags out of the arguments.
  Runtime(int& argc, char** argv);
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  bool owns_kokkos_ = false;
};

struct BuildInfo {
  std::string version;
  std::string backend;  ///< "Serial+OpenMP", "OpenMP", "Cuda", "HIP", ...
  std::string kokkos_version;
  std::string compiler;
  bool gpu = false;
  int threads = 1;      ///< host threads that kernels may use
  int vector_bits = 0;  ///< width of the tuned CPU kernels; 0 on a GPU, or without the CPU tuning
  // These are empty in a CPU build.
  std::string card = {};            ///< the name of the GPU in use
  std::string card_identity = {};   ///< equal for processes that share it
  std::string dense_products = {};  ///< the library that they go through, if any
  std::string why_no_gpu = {};      ///< if none can be used here, as on a login node
};

/// Without a `Runtime`, the threads and the card may not be those that a run would get.
BuildInfo build_info();

/// Bytes that a new simulation can still get: on the GPU, or on the host within the process's limits.
std::size_t available_memory();
/// The same on the host, whatever the back end.
std::size_t available_host_memory();

/// How a step is mapped onto the hardware. The shapes agree to round-off.
enum class Shape {
  automatic,  ///< `vector` on a CPU; `team` on a GPU
  vector,     ///< the tuned CPU kernels, in vector registers; like `grid` in a build without them
  grid,       ///< the portable kernels, which a GPU runs, launched one by one
  team,       ///< the same, but simulations that advance together share each launch
};

class Ranks;

struct Execution {
  Shape shape = Shape::automatic;
  /// The most threads to use on the host; 0 is all. With 1 and `vector`, simulations may run on different host
  /// threads.
  int threads = 0;
  /// For `grid` and `team`; 0 picks one for the hardware.
  int team_size = 0;
  /// The processes that share the simulation, which must outlive it (ranks.hpp); null for one alone.
  Ranks* ranks = nullptr;
};

/// Called often during a long set-up, with the task and its share done. It may throw, which abandons the set-up.
using SetupProgress = std::function<void(const std::string& task, double fraction)>;

}  // namespace vlaskew
