// Format version 1 (docs/output.md), as operations on an open file. All throw `h5::Failure`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "output/hdf5.hpp"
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
void create_layout(const h5::File& file, const Problem& problem);
void write_origin(const h5::File& file, const std::string& configuration, const std::string& version,
                  const std::string& backend);
void describe(const h5::Dataset& dataset, const std::string& long_name, const std::string& units);
/// The bytes that appending may take beyond the values themselves: headers, indexes and partly filled chunks.
std::size_t overhead_bytes(const Problem& problem);

// append.cpp

void append_rows(const h5::Dataset& variable, const std::vector<double>& values);
void append_snapshots(const h5::File& file, const std::vector<Snapshot>& snapshots);
void write_standing(const h5::File& file, const Standing& standing);
/// Drops the rows and snapshots that came after those counted.
void drop_after(const h5::File& file, const Counters& counters);

// checkpoint.cpp. The checksum also covers the file's `configuration`, so write that first.

void write_checkpoint(const h5::File& file, const Counters& counters, const Checkpoint& state);
Counters read_checkpoint(const h5::File& file, Checkpoint& state);
/// Tests the checksum without holding the state in memory.
void check_checkpoint(const h5::File& file);

}  // namespace vlaskew::output
