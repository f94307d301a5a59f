// What several ranks write into one draft, and read from one file. All ranks call each, and get the same errors.
#pragma once

#include <set>
#include <string>

#include "io/destination.hpp"
#include "io/format.hpp"
#include "ranks/partition.hpp"

namespace vlaskew::output {

std::string cannot_write(const Destination& destination, const h5::Failure& failure);

/// Entries of a dataset that have a value at each point.
struct Entries {
  std::string dataset;
  std::size_t from_end;  ///< where they start along its first axis, which has grown for them
  std::size_t second;    ///< and along its second
  h5::Extent count;      ///< with all points
  const double* own;
};

/// The first rank writes them all. HDF5 1.10 can write chunks with checksums in parallel only after it has filled
/// them, which would double what is written.
void write_entries(const Destination& destination, const Partition& partition, const std::vector<Entries>& all);

/// The result of `Simulation::split_arrays`.
using SplitArrays = std::set<std::string>;

/// How many values the arrays of all ranks' checkpoint have.
Contents contents_of(const Checkpoint& state, const SplitArrays& split, const Partition& partition);

struct SharedCheckpoint {
  Checksum checksum;     ///< of the values
  bool has_fallen_back;  ///< HDF5 is parallel, but MPI could not open the file
};

/// Writes the arrays after `open_checkpoint`. With a parallel HDF5 each rank writes a share, and otherwise the
/// first writes all.
SharedCheckpoint write_shared_checkpoint(const Destination& destination, const Partition& partition,
                                         const Checkpoint& state, const SplitArrays& split);

/// Each rank reads a share, whatever the HDF5. The file must have passed `check_integrity`.
Counters read_shared_checkpoint(const std::string& path, const Partition& partition, const SplitArrays& split,
                                Checkpoint& state);

}  // namespace vlaskew::output
