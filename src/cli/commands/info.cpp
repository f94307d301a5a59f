#include <fmt/core.h>

#include "cli/commands/report.hpp"
#include "cli/machine.hpp"
#include "cli/ranks.hpp"
#include "io/hdf5/hdf5.hpp"

namespace vlaskew::cli {
namespace {

void describe_build() {
  const BuildInfo build = build_info();
  fmt::print("vlaskew {}\n", build.version);
  fmt::print("  back end   {} (Kokkos {})\n", build.backend, build.kokkos_version);
  if (!build.gpu) {
    fmt::print("  threads    {}\n  vectors    {}\n", build.threads,
               build.vector_bits > 0 ? fmt::format("{} bits", build.vector_bits)
                                     : "none: the CPU tuning is off, so the portable kernels run");
  }
  if (build.gpu) {
    fmt::print("  GPU        {}\n  products   {}\n",
               build.why_no_gpu.empty() ? build.card : "none can be used here: " + build.why_no_gpu,
               build.dense_products.empty() ? "vlaskew's own, since the build found no KokkosKernels"
                                            : build.dense_products);
  }
  if (build.why_no_gpu.empty())
    fmt::print("  memory     {:.1f} GB free\n", static_cast<double>(available_memory()) / 1e9);
  fmt::print("  compiler   {}\n  MPI        {}\n", build.compiler,
             !has_mpi()          ? "no"
             : h5::is_parallel() ? "yes, with parallel HDF5"
                                 : "yes");
  fmt::print("  format     version {}\n", format_version);
  if (const std::string note = note_of_idle_gpu(); !note.empty()) fmt::print("note: {}\n", note);
}

void describe_run(const std::string& path) {
  check_integrity(path);
  const RunSummary summary = read_summary(path);
  print_summary(path, summary);
  fmt::print("  written by vlaskew {} on {}\n", summary.version, summary.backend);
  if (summary.resumable && (summary.status == Status::running || summary.status == Status::interrupted)) {
    fmt::print("{} with: vlaskew resume {}\n",
               summary.status == Status::running ? "If its process has ended, continue" : "Continue",
               shell_word(path));
  }
  fmt::print("\n{}", summary.configuration);
}

}  // namespace

Exit info_command(const Arguments& arguments) {
  if (arguments.input.empty()) {
    describe_build();
  } else {
    describe_run(arguments.input);
  }
  return Exit::done;
}

}  // namespace vlaskew::cli
