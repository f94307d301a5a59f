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
/// For a run that is extended, about which they would say nothing.
void drop_search(const h5::File& file);
void read_search(const h5::File& file, RunSummary& summary);
/// Empty for a run that had no search.
std::string read_request(const std::string& path);

/// Replaces the file whole.
void write_arrays(const std::string& path, const Checkpoint& arrays);
/// Gives none if the file is missing or damaged.
Checkpoint read_arrays(const std::string& path);

}  // namespace vlaskew::output
