// What is printed about a run.
#pragma once

#include <string>

#include "cli/console.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::cli {

/// What an estimated error is relative to, such as "the field energy's peak".
std::string error_scale_name(const ErrorEstimate& estimate);

void print_summary(const std::string& path, const RunSummary& summary);

/// Says how a run ended and what to do next.
Exit report_end(const Arguments& arguments, Console& console, const std::string& path, const RunSummary& summary);

}  // namespace vlaskew::cli
