// The format (docs/output.md), as operations on an open file. All throw `h5::Failure`.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "io/hdf5/blocks.hpp"
#include "io/layout.hpp"
#include "support/checksum.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::output {

/// How many steps a run has taken and how many entries it has written. They are stored with its checkpoint.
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
struct StatusAttributes {
  Status status = Status::running;
  std::string failure;
  std::int64_t steps = 0;
  double time = 0;
  double step_seconds = 0;
};

/// The root attributes that say how the file was made.
struct Provenance {
  std::string configuration;  ///< resolved TOML
  std::string version, backend;
};

/// Gives the density at each point of the fixed species that has this index.
using FixedDensity = std::function<std::vector<double>(std::size_t index)>;

// create.cpp

/// Makes all axes and variables, without rows or snapshots.
void create_datasets(const h5::File& file, const Model& model, const std::vector<Variable>& variables,
                     const FixedDensity& fixed_density);
void write_provenance(const h5::File& file, const Provenance& provenance);
void describe(const h5::Dataset& dataset, const std::string& long_name, const std::string& units);
/// The space that one snapshot takes on the disk.
std::size_t snapshot_bytes(const FileLayout& layout);
/// The bytes that appending may take beyond the values themselves: headers, indexes and partly filled chunks.
std::size_t overhead_bytes(const std::vector<Variable>& variables);

// append.cpp

void append_rows(const h5::Dataset& variable, const std::vector<double>& values);
/// If the snapshots hold only one rank's points, this only makes room for their coefficients and fields.
void append_snapshots(const h5::File& file, const FileLayout& layout, const std::vector<Snapshot>& snapshots);
void write_status(const h5::File& file, const StatusAttributes& attributes);
/// Drops the rows and snapshots that came after those counted.
void drop_after(const h5::File& file, const Counters& counters);

// checkpoint.cpp. The checksum also covers the file's `configuration`, so write that first.

inline constexpr const char* checkpoint_values = "checkpoint/values";

struct StoredArray {
  std::string name;
  std::size_t offset;
  std::size_t size;
};
using Contents = std::vector<StoredArray>;
inline std::size_t total_size(const Contents& all) { return all.empty() ? 0 : all.back().offset + all.back().size; }

/// Writes everything but the values and the checksum, and returns the dataset for the values.
h5::Dataset open_checkpoint(const h5::File& file, const Counters& counters, const Contents& contents);
/// Writes the checksum, once the values have been written.
void seal_checkpoint(const h5::File& file, const Checksum& of_values);
void write_checkpoint(const h5::File& file, const Counters& counters, const Checkpoint& state);
Counters read_checkpoint(const h5::File& file, Checkpoint& state);
Counters read_counters(const h5::File& file);
Contents read_contents(const h5::File& file);

// These three do not hold the state in memory.
void check_checkpoint(const h5::File& file);
void copy_checkpoint(const h5::File& source, const h5::File& target);
/// Renews the checksum after the file's `configuration` has changed.
void reseal_checkpoint(const h5::File& file);

}  // namespace vlaskew::output
