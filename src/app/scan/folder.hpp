#pragma once

#include <memory>

#include "app/scan/summary.hpp"
#include "io/destination.hpp"

namespace vlaskew::scan {

/// Makes the folder, or checks that it holds this same scan. Gives the destination of summary.csv, whose lock
/// keeps other scans out.
std::unique_ptr<output::Destination> claim_folder(const Plan& plan, const Survey& survey);

/// Throws an `InputError` that names a difference, unless the file was run with these settings.
void require_own(const std::string& path, Configuration wanted);

/// The members that need steps come first, so that a scan with little time gains ground; then those that need only
/// their row; and last those whose row is `known`, whose files are only tested again.
std::vector<std::size_t> order_of_work(const Plan& plan, const Summaries& known);

}  // namespace vlaskew::scan
