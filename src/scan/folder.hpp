#pragma once

#include <memory>

#include "output/destination.hpp"
#include "scan/plan.hpp"

namespace vlaskew::scan {

/// Makes the folder, or checks that it holds this same scan. Gives the destination of summary.csv, whose lock
/// keeps other scans out.
std::unique_ptr<output::Destination> claim_folder(const Plan& plan, const Survey& survey);

}  // namespace vlaskew::scan
