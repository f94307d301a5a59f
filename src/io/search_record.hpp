// What a search for settings adds to a file, and the notes that it keeps beside it (docs/output.md).
#pragma once

#include <optional>
#include <string>

#include "io/hdf5/hdf5.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::output {

/// `request` is the TOML that was asked for. A search that `goes_on` marks the file as interrupted.
void write_search(const h5::File& file, const std::string& request, const std::optional<ErrorEstimate>& estimate,
                  bool goes_on);
/// Removes those attributes from a run that is being extended, since the estimate does not cover the extension.
void drop_search(const h5::File& file);
void read_search(const h5::File& file, RunSummary& summary);
/// The `request` of `write_search`. It is empty for a run that had no search.
std::string read_request(const std::string& path);

/// Saves the state of a search in a file of its own, which is replaced whole.
void write_arrays(const std::string& path, const Checkpoint& arrays);
/// Gives no arrays if the file is missing or damaged.
Checkpoint read_arrays(const std::string& path);

}  // namespace vlaskew::output
