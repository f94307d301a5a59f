// The names, units and axes that diagnostics have in an output file (docs/output.md).
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "vlaskew/diagnostics.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew {

/// An axis that does not grow during a run. It has either values or labels.
struct Coordinate {
  std::string name, long_name, units;
  bool is_integer = false;
  std::vector<double> values = {};
  std::vector<std::string> labels = {};
};

struct Variable {
  std::string name, long_name, units;
  /// The axis along which it grows in a file: "time", or "field_time" for a map with more than one space axis.
  std::string time_axis;
  /// The other axes, each the name of a `Coordinate`, with the last running fastest; and their lengths.
  std::vector<std::string> axes;
  std::vector<std::size_t> shape;
  bool is_map = false;  ///< `Simulation::totals` lacks it
  bool is_integer = false;
  /// Adds as many values as `shape` holds.
  std::function<void(const Diagnostics& row, std::vector<double>& values)> append;
};

std::vector<Coordinate> coordinates_of(const Problem& problem);

/// The first is `time` itself.
std::vector<Variable> variables_of(const Problem& problem);

/// 1 for a 1D1V Poisson run, and otherwise 2.
int format_version_of(const Problem& problem);

}  // namespace vlaskew
