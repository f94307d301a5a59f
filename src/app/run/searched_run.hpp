// What `advise`, `run` and `resume` do when the configuration leaves settings open (docs/resolution.md).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vlaskew/advice.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew::accuracy {

/// As `advise`, for a problem with a request.
Advice advise_on_search(const Configuration& wanted);

/// As `forecast`, for a problem with a request.
Forecast forecast_search(const Configuration& wanted, const Execution& execution);

/// As `run`, for a problem with a request.
RunSummary run_search(const Configuration& wanted, const std::string& path, const RunOptions& options);

/// As `resume`, for a file whose search is not over.
RunSummary resume_search(const std::string& path, const std::vector<std::string>& overrides,
                         const RunOptions& options);

}  // namespace vlaskew::accuracy
