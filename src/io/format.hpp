// The format (docs/output.md), as operations on an open file. All throw `h5::Failure`.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "io/frame.hpp"
#include "support/checksum.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::output {

/// How far a run has come, beyond what the simulation knows.
struct Counters {
  std::int64_t steps = 0;
  std::int64_t rows = 0;
  std::int64_t snapshots = 0;
  // The running totals at the last row, from which the next row's differences are taken.
  std::int64_t newton_iterations = 0;
  std::int64_t krylov_iterations = 0;
  std::int64_t maps = 0;  ///< along `field_time`, where that exists

  [[nodiscard]] std::size_t along(const std::string& time_axis) const {
    return time_axis == "time" ? rows : time_axis == "field_time" ? maps : snapshots;
  }
};

/// The root attributes that change during a run.
struct Standing {
  Status status = Status::running;
  std::string failure;
  std::int64_t steps = 0;
  double time = 0;
  double step_seconds = 0;
};

// layout.cpp

/// Makes all axes and variables, without rows or snapshots.
void create_layout(const h5::File& file, const Problem& problem, const std::vector<Variable>& variables);
void write_origin(const h5::File& file, const std::string& configuration, const std::string& version,
                  const std::string& backend);
void describe(const h5::Dataset& dataset, const std::string& long_name, const std::string& units);
/// What one takes on the disk.
std::size_t snapshot_bytes(const Frame& frame);
/// The bytes that appending may take beyond the values themselves: headers, indexes and partly filled chunks.
std::size_t overhead_bytes(const std::vector<Variable>& variables);

// append.cpp

void append_rows(const h5::Dataset& variable, const std::vector<double>& values);
/// For snapshots that are a rank's part, it only makes room where they have a value at each point.
void append_snapshots(const h5::File& file, const Frame& frame, const std::vector<Snapshot>& snapshots);
void write_standing(const h5::File& file, const Standing& standing);
/// Drops the rows and snapshots that came after those counted.
void drop_after(const h5::File& file, const Counters& counters);

// blocks.cpp

using BlockVisitor =
    std::function<void(const h5::Extent& start, const h5::Extent& count, const std::vector<double>& values)>;
/// Visits all of a dataset from entry `first` of its first axis on, in blocks of about a megabyte at most.
void read_in_blocks(const h5::Dataset& dataset, std::size_t first, const BlockVisitor& visit);
/// Appends the entries that `source` has beyond the end of `target`.
void copy_new_entries(const h5::Dataset& source, const h5::Dataset& target);
/// Leaves out a block of zeros, which then takes no space. The place must not have been written before.
void write_new(const h5::Dataset& dataset, const h5::Extent& start, const h5::Extent& count, const double* values);

// checkpoint.cpp. The checksum also covers the file's `configuration`, so write that first.

inline constexpr const char* checkpoint_values = "checkpoint/values";

struct StoredArray {
  std::string name;
  std::size_t offset;
  std::size_t size;
};
using Contents = std::vector<StoredArray>;
inline std::size_t total_size(const Contents& all) { return all.empty() ? 0 : all.back().offset + all.back().size; }

/// Writes all but the values, and their checksum.
h5::Dataset open_checkpoint(const h5::File& file, const Counters& counters, const Contents& contents);
void seal_checkpoint(const h5::File& file, const Checksum& of_values);
void write_checkpoint(const h5::File& file, const Counters& counters, const Checkpoint& state);
Counters read_checkpoint(const h5::File& file, Checkpoint& state);
Counters read_counters(const h5::File& file);
Contents read_contents(const h5::File& file);

// These three do not hold the state in memory.
void check_checkpoint(const h5::File& file);
void copy_checkpoint(const h5::File& source, const h5::File& target);
/// After a change of the configuration.
void reseal_checkpoint(const h5::File& file);

}  // namespace vlaskew::output
