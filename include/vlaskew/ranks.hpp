// One simulation, split in space over several processes (docs/ranks.md).
//
// Give each process' `Execution::ranks`. Every call of its `Simulation`, and `run` and `resume`, must then be made
// by all of them. Each gets the same totals, notices and errors; but maps, snapshots and checkpoints hold only its
// own points.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace vlaskew {

/// How the processes reach each other. The program's is src/cli/ranks_mpi.cpp. Called on the caller's thread only.
class Ranks {
 public:
  struct Message {
    int peer;
    double* values;
    std::size_t count;
  };

  virtual ~Ranks() = default;
  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// How many share this one's machine, itself included.
  [[nodiscard]] virtual int on_this_machine() const = 0;
  /// Whether messages may lie in a GPU's memory. If not, they pass through the host's.
  [[nodiscard]] virtual bool reaches_gpu() const { return false; }
  /// Where they are MPI's, `MPI_Comm_c2f` of their communicator. A parallel HDF5 then lets each write.
  [[nodiscard]] virtual std::optional<int> communicator() const { return std::nullopt; }

  /// Says that the ranks form a periodic grid with these counts along x, y and z, of which x runs fastest.
  virtual void arrange(const std::array<int, 3>& /*counts*/) {}
  /// Gives every rank the `bytes` of each, in their order.
  virtual void gather(const void* own, std::size_t bytes, void* all) = 0;
  /// Starts messages, of which those between two ranks match in order. `wait` finishes all that have been started.
  virtual void post(const std::vector<Message>& sent, const std::vector<Message>& received) = 0;
  virtual void wait() = 0;

  /// Returns if all ranks call it at about the same time. Otherwise the others would wait for this one for ever,
  /// so it aborts them all.
  virtual void meet_after_failure(const std::string& message) = 0;
  /// Shows the message, and ends all ranks as a failed run. With an empty message, it first waits for another
  /// rank to show its own.
  [[noreturn]] virtual void abort(const std::string& message) = 0;
};

}  // namespace vlaskew
