// Choosing numerical settings for an accuracy, and judging given ones (docs/resolution.md). Needs a `Runtime`.
#pragma once

#include <string>
#include <vector>

#include "vlaskew/run.hpp"

namespace vlaskew {

/// What refining one setting did.
struct Refinement {
  std::string key;     ///< such as "species.beam.modes"
  std::string aspect;  ///< what was too coarse, in words
  double error = 0;    ///< its share of the estimate
  /// The settings that were tried, each as "KEY=VALUE".
  std::vector<std::string> overrides;
};

struct Convergence {
  ErrorEstimate estimate;
  std::vector<Refinement> refinements;  ///< all that were tried, worst first
  /// The keys of those that matter, worst first, each once.
  std::vector<std::string> refine;
  bool stopped = false;  ///< by `Callbacks::should_stop`, which leaves the rest empty
};

/// Runs the problem, and again with each setting refined. Writes no file.
Convergence converge(const Configuration& configuration, const RunOptions& options = {});

struct Choice {
  Configuration configuration;  ///< with every setting given, and no request
  ErrorEstimate estimate;
  bool stopped = false;  ///< by `Callbacks::should_stop`
};

/// The search that `run` makes for a problem with a `request`, without a file. A `Simulation` can take the result.
Choice choose_settings(const Configuration& configuration, const RunOptions& options = {});

}  // namespace vlaskew
