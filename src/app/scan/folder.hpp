// The folder that holds a scan's members, scan.txt and summary.csv.
#pragma once

#include <memory>

#include "app/scan/summary.hpp"
#include "io/destination.hpp"

namespace vlaskew::scan {

/// Makes the folder, or checks that it holds this same scan. Gives the destination of summary.csv, whose lock
/// keeps other scans out.
std::unique_ptr<output::Destination> claim_folder(const ParameterGrid& grid, const ScanOutline& outline);

/// Throws an `InputError` that names a difference, unless the file was run with these settings.
void require_same_settings(const std::string& path, Configuration wanted);

/// The members that still need steps come first, so that a scan with little wall time makes progress. Then come
/// those that lack only their row of the summary, and last those whose row is `known`, whose files are only tested.
std::vector<std::size_t> order_of_work(const ParameterGrid& grid, const Summaries& known);

}  // namespace vlaskew::scan
