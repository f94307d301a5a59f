// Opening an output file, with one clear line for whatever is wrong with it.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "output/hdf5.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::output {

/// Calls `action` on the open file. Unless the disk fails, an error is an `InputError` that starts with the path.
void read_file(const std::string& path, const std::function<void(const h5::File&)>& action);

/// Calls `visit` on consecutive entries of the first axis, about a megabyte of them at a time.
void read_in_blocks(const h5::Dataset& dataset, const std::function<void(const std::vector<double>&)>& visit);

/// The configuration of the run in `path`, with overrides. Where the run began from a state that may be gone,
/// `problem.initial` is its own first snapshot.
Configuration stored_configuration(const std::string& path, const std::vector<std::string>& overrides = {});

}  // namespace vlaskew::output
