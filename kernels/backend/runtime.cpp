#include "vlaskew/runtime.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string_view>

#include "kernels/backend/compat.hpp"
#include "kernels/backend/gpu.hpp"
#include "kernels/backend/launch.hpp"
#include "kernels/backend/simd.hpp"
#include "vlaskew/errors.hpp"

#if !VLASKEW_GPU
#include <omp.h>
#endif

namespace vlaskew {
namespace {

constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

void start_kokkos(int& argc, char** argv) {
#if !VLASKEW_GPU && !defined(KOKKOS_ENABLE_OPENMP)
  // A serial Kokkos ignores the thread count, but vlaskew's own OpenMP threads follow it.
  for (int i = 1; i < argc; ++i) {
    for (const std::string_view flag : {"--kokkos-num-threads=", "--kokkos-threads="}) {
      if (std::string_view(argv[i]).substr(0, flag.size()) != flag) continue;
      omp_set_num_threads(std::max(1, std::atoi(argv[i] + flag.size())));
      std::rotate(argv + i, argv + i + 1, argv + argc);
      --argc;
      --i;
      break;
    }
  }
#endif
  // Without these, the vendors' products need not repeat bit for bit, and so neither would a resumed run.
  if (vendor_blas == "cuBLAS") setenv("CUBLAS_WORKSPACE_CONFIG", ":4096:8", 0);
  if (vendor_blas == "rocBLAS") setenv("ROCBLAS_DEFAULT_ATOMICS_MODE", "0", 0);
#if KOKKOS_VERSION >= 30700
  // Unbound threads are right here: scans and MPI ranks share the cores. A GPU's warnings matter.
  if (!VLASKEW_GPU) setenv("KOKKOS_DISABLE_WARNINGS", "1", 0);
  Kokkos::initialize(argc, argv);
#else
  // Kokkos 3.4 would also answer to flags without its prefix, such as --help.
  std::vector<char*> own{argv[0]};
  char** const others = std::stable_partition(
      argv + 1, argv + argc, [](const char* word) { return std::string_view(word).substr(0, 9) != "--kokkos-"; });
  own.insert(own.end(), others, argv + argc);
  int count = static_cast<int>(own.size());
  own.push_back(nullptr);
  Kokkos::initialize(count, own.data());
  argc = static_cast<int>(std::copy(own.begin() + 1, own.begin() + count, others) - argv);
#endif
}

/// Returns whether the caller must stop Kokkos again. One that cannot restart stays up until the program ends.
bool acquire_kokkos(int& argc, char** argv) {
  if (Kokkos::is_initialized()) return false;
  if (kokkos_has_ended()) throw RunError("the program has finalized Kokkos, which cannot start again");
  // Kokkos would abort.
  if (const std::string cause = gpu::why_unusable(); !cause.empty()) {
    throw RunError(
        fmt::format("this build runs on a GPU, through {}, but can use none here: {}. On a cluster, start it "
                    "within a job that has one; checks and linear theory need none (docs/gpus.md)",
                    ExecutionSpace::name(), cause));
  }
  start_kokkos(argc, argv);
  if (kokkos_restarts) return true;
  std::atexit([] {
    if (Kokkos::is_initialized()) Kokkos::finalize();
  });
  return false;
}

// The number after `label` in a file of "label number" lines; with no label, the file's first number.
std::size_t read_number(const std::string& path, const std::string& label = {}) {
  std::ifstream file(path);
  for (std::string word; !label.empty() && file >> word && word != label;) {
  }
  std::size_t number = 0;
  return file >> number ? number : unlimited;
}

// The tightest limit on this process's control group or one above it, as batch schedulers set them.
std::size_t control_group_limit() {
  std::size_t limit = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool version_2 = line.rfind("0::", 0) == 0;
    if (!version_2 && line.find(":memory:") == std::string::npos) continue;
    for (std::string group = line.substr(line.rfind(':') + 1);; group.erase(group.rfind('/'))) {
      limit = std::min(limit, read_number(version_2 ? "/sys/fs/cgroup" + group + "/memory.max"
                                                    : "/sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes"));
      if (group.find('/') == std::string::npos) break;
    }
  }
  return limit;
}

}  // namespace

Runtime::Runtime() {
  std::string name = "vlaskew";
  char* words[] = {name.data(), nullptr};
  int count = 1;
  owns_kokkos_ = acquire_kokkos(count, words);
}

Runtime::Runtime(int& argc, char** argv) : owns_kokkos_(acquire_kokkos(argc, argv)) {}

Runtime::~Runtime() {
  if (owns_kokkos_) Kokkos::finalize();
}

BuildInfo build_info() {
  BuildInfo info;
  info.version = VLASKEW_VERSION;
  info.backend = std::string(ExecutionSpace::name()) + (openmp_beside_kokkos ? "+OpenMP" : "");
  info.kokkos_version =
      fmt::format("{}.{}.{:02}", KOKKOS_VERSION / 10000, KOKKOS_VERSION / 100 % 100, KOKKOS_VERSION % 100);
#ifdef __clang__
  info.compiler = __VERSION__;
#else
  info.compiler = "g++ " __VERSION__;
#endif
  info.gpu = VLASKEW_GPU != 0;
  info.threads = host_threads();
#if VLASKEW_GPU
  info.dense_products = has_kokkos_kernels ? "KokkosKernels" : "";
  if (!vendor_blas.empty()) info.dense_products += fmt::format(" with {}", vendor_blas);
  info.why_no_gpu = gpu::why_unusable();
  if (const auto card = gpu::current_card()) {
    char machine[256] = {};
    gethostname(machine, sizeof machine - 1);
    info.card = card->name;
    info.card_identity = fmt::format("{} {}", machine, card->identity);
  }
#elif VLASKEW_CPU_TUNING
  info.vector_bits = 64 * width<Pack>;
#endif
  return info;
}

std::size_t available_memory() {
  return VLASKEW_GPU ? gpu::free_bytes().value_or(unlimited) : available_host_memory();
}

std::size_t available_host_memory() {
  const std::size_t kilobytes = read_number("/proc/meminfo", "MemAvailable:");
  std::size_t bytes = kilobytes != unlimited ? kilobytes * 1024 : sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
    }
  }
  return std::min(bytes, control_group_limit());
}

}  // namespace vlaskew
