#include "vlaskew/benchmark.hpp"

#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/machine.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew::cli {
namespace {

void print_benchmark_row(const BenchmarkRow& row) {
  fmt::print("{:13} {:21} {:10.1f} {:9.3f} {:7.3f} {:>7} {:9.3f} {:7.0f}\n", row.name, row.size,
             row.sweep_bytes_a_second / 1e9, row.vlasov_operator, row.rk4,
             row.split4 ? fmt::format("{:.3f}", *row.split4) : "-", row.midpoint, row.krylov_iterations);
  std::fflush(stdout);
}

std::string benchmark_record(const BenchmarkRow& row) {
  return fmt::format(
      R"({{"table": "portability", "row": "{}", "size": "{}", "sweep_gigabytes_a_second": {:.6g}, "operator": {:.6g}, )"
      R"("rk4": {:.6g}, "split4": {}, "midpoint": {:.6g}, "krylov_iterations": {}}})",
      row.name, row.size, row.sweep_bytes_a_second / 1e9, row.vlasov_operator, row.rk4,
      row.split4 ? fmt::format("{:.6g}", *row.split4) : "null", row.midpoint, row.krylov_iterations);
}

}  // namespace

Exit benchmark_command(const Arguments& arguments) {
  const auto bytes = static_cast<std::size_t>(arguments.megabytes * 1e6);
  if (arguments.json) {
    std::vector<std::string> records;
    for (const BenchmarkRow& row : benchmark({}, bytes)) records.push_back(benchmark_record(row));
    fmt::print("{}", results_as_json(machine_name(), records));
    return Exit::done;
  }
  const BuildInfo build = build_info();
  fmt::print("{}, {}{}\n", machine_name(), build.backend,
             build.gpu ? "" : fmt::format(", {} threads", build.threads));
  fmt::print("A sweep reads and writes the state once. The operator and the steps are shares of its speed.\n\n");
  fmt::print("{:13} {:21} {:>10} {:>9} {:>7} {:>7} {:>9} {:>7}\n", "", "Points by modes", "Sweep GB/s", "Operator",
             "rk4", "split4", "midpoint", "Krylov");
  benchmark(print_benchmark_row, bytes);
  return Exit::done;
}

}  // namespace vlaskew::cli
