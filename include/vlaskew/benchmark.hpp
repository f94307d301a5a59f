// The speed of this build on this machine, against that of its memory (docs/performance.md).
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace vlaskew {

/// A *sweep* is y = a x over a state, which no operation on that state can beat. Each speed is a share of the
/// sweep's: its time over their time.
struct BenchmarkRow {
  std::string name;  ///< such as "2D3V"
  std::string size;  ///< points by modes
  double sweep_bytes_a_second = 0;
  double vlasov_operator = 0;
  // One step of each family of integrators. The splittings take no magnetic field.
  double rk4 = 0;
  std::optional<double> split4;
  double midpoint = 0;
  double krylov_iterations = 0;  ///< in that step of `midpoint`
};

/// Times a plasma in each number of dimensions, and calls `done` with each row. With `state_bytes` 0, the state is
/// as large as takes well under a minute and fits the memory. Needs a `Runtime`.
std::vector<BenchmarkRow> benchmark(const std::function<void(const BenchmarkRow&)>& done = {},
                                    std::size_t state_bytes = 0);

}  // namespace vlaskew
