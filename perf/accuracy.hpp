// Time to an answer of given accuracy, on one core. The error is that of the field energy, over its peak.
#pragma once

#include "harness.hpp"

namespace vlaskew::perf {

struct Case {
  std::string name;
  double end;
  double every;                 ///< between the times that are compared
  std::string shipped;          ///< the fast configuration, if there is one
  std::vector<double> targets;  ///< the errors at which the methods are compared, falling
  std::vector<double> exact = {};

  [[nodiscard]] Problem problem() const;
};

struct Entry {
  std::string method;
  std::string settings;
  double error;  ///< infinite for a run that was given up
  double seconds;
  TimedWork run;
};

inline constexpr const char* baseline_name = "Fourier baseline";

/// It is given up once its error passes `limit`.
Entry own_entry(const Case& wanted, const std::string& method, const Problem& problem, double limit);

/// For the baseline and for each of our methods, the settings that no faster ones beat.
std::vector<Entry> search_settings(const Case& wanted);

}  // namespace vlaskew::perf
