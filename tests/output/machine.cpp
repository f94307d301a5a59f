// What the program says of the machine: its benchmark, an idle GPU, and how ranks use theirs.
#include <cstdlib>

#include "cli/gpu_ranks.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/benchmark.hpp"

namespace vlaskew::testing {

TEST_CASE("The benchmark has a row for each number of dimensions, within the size that was asked for") {
  std::vector<std::string> names;
  const auto rows = benchmark([&](const BenchmarkRow& row) { names.push_back(row.name); }, 100000);
  CHECK(names == Words{"1D1V", "1D2V", "1D3V", "2D2V", "2D3V", "3D3V", "3D3V Maxwell"});
  CHECK(rows.at(0).size == "32 by 255");
  for (const BenchmarkRow& row : rows) {
    CAPTURE(row.name);
    CHECK(row.split4.has_value() == (row.name != "3D3V Maxwell"));
    for (const double figure :
         {row.sweep_bytes_a_second, row.vlasov_operator, row.rk4, row.split4.value_or(1), row.midpoint})
      CHECK((figure > 0 && std::isfinite(figure)));
  }
  const Folder folder;
  CHECK(program(folder, {"benchmark", "--megabytes", "0"}).status == 2);
}

TEST_CASE("info says that a CPU build leaves the machine's GPU idle") {
  SKIP_ON_GPU("this build would use the card");
  const Folder folder;
  write_bytes(folder / "nvidia-smi", "#!/bin/sh\necho 'GPU 0: NVIDIA H100 (UUID: GPU-0)'\n");
  std::filesystem::permissions(folder / "nvidia-smi", std::filesystem::perms::owner_all);
  const Outcome outcome = program(folder, {"info"}, {"env", "PATH=" + folder / "" + ":/usr/bin:/bin"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, ContainsSubstring("note: this machine has a GPU (") && ContainsSubstring("docs/gpus.md"));
}

TEST_CASE("Only Cray's MPICH is believed to reach a GPU by its variable; any other is asked") {
  const auto is_direct = [](const char* library, std::optional<bool> answer) {
    return cli::choose_gpu_transport(library, answer).is_direct;
  };
  const char* const cray = "MPI VERSION    : CRAY MPICH version 8.1.28";
  unsetenv("VLASKEW_GPU_AWARE_MPI");
  setenv("MPICH_GPU_SUPPORT_ENABLED", "1", 1);
  CHECK(is_direct(cray, std::nullopt));
  CHECK_FALSE(is_direct("Open MPI v5.0.3", std::nullopt));
  CHECK_FALSE(is_direct("MPICH Version: 4.2", false));
  unsetenv("MPICH_GPU_SUPPORT_ENABLED");
  CHECK_FALSE(is_direct(cray, true));
  CHECK(is_direct("MPICH Version: 4.2", true));
  setenv("VLASKEW_GPU_AWARE_MPI", "0", 1);
  CHECK_FALSE(is_direct("MPICH Version: 4.2", true));
  CHECK(cli::choose_gpu_transport(cray, true).reason == "VLASKEW_GPU_AWARE_MPI is 0");
  unsetenv("VLASKEW_GPU_AWARE_MPI");
}

TEST_CASE("Ranks that share a GPU draw a warning") {
  CHECK(cli::warning_of_shared_cards({"one 0", "one 1", "two 0"}).empty());
  CHECK_THAT(cli::warning_of_shared_cards({"one 0", "two 0", "one 0"}), ContainsSubstring("3 ranks share 2 GPUs"));
}

#ifdef VLASKEW_MPIEXEC
TEST_CASE("Ranks share a checkpoint without ROMIO, and say so if they cannot", "[slow]") {
  const Folder folder;
  if (program(folder, {"info"}).out.find("parallel HDF5") == std::string::npos) SKIP_TEST("this HDF5 is serial");
  if (std::system("ompi_info >/dev/null 2>&1") != 0) SKIP_TEST("this is not Open MPI");
  write_bytes(folder / "small.toml", small_case);
  for (const std::string components : {"ompio", "^ompio,romio321,romio341"}) {
    const Outcome outcome =
        program(folder,
                {"run", "small.toml", "-f", "--set", "time.end=0.004", "--set", "space.points=1501", "--set",
                 "species.electrons.modes=201", "--set", "time.step=0.002", "--set", "output.every=0.002"},
                Words{"env", "OMPI_MCA_io=" + components} + mpi_launcher("2"));
    CAPTURE(components, outcome.err);
    REQUIRE(outcome.status == 0);
    CHECK((outcome.err.find("writes each checkpoint alone") == std::string::npos) == (components == "ompio"));
    check_integrity(folder / "small.h5");
    CHECK(folder.names() == Words{"small.h5", "small.toml"});
  }
}
#endif

}  // namespace vlaskew::testing
