// Passing over datasets that need not fit in memory.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "io/hdf5/hdf5.hpp"

namespace vlaskew::h5 {

/// The extent of a block of whole chunks that holds about `most` values.
Extent block_of_chunks(const Extent& extent, Extent chunk, std::size_t most);

using BlockVisitor =
    std::function<void(const Extent& start, const Extent& count, const std::vector<double>& values)>;
/// Visits all of a dataset from entry `first` of its first axis on, in blocks of about a megabyte at most.
void read_in_blocks(const Dataset& dataset, std::size_t first, const BlockVisitor& visit);
/// Appends the entries that `source` has beyond the end of `target`.
void copy_new_entries(const Dataset& source, const Dataset& target);
/// Writes to a part that has not been written before. A block of zeros is left out, and then takes no space.
void write_new(const Dataset& dataset, const Extent& start, const Extent& count, const double* values);

}  // namespace vlaskew::h5
