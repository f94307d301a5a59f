// The changes of basis of a splitting along one velocity axis (docs/splitting.md).
#pragma once

#include <map>
#include <vector>

#include "kernels/splitting/force.hpp"

namespace vlaskew {

struct SplitTables {
  ForceAxis force;  ///< in the vector shape with the bands of a CPU, and otherwise by rows
  // On the host; a dry run leaves them empty.
  std::vector<double> xi;
  std::vector<double> weights[2];  ///< SW: for the density from the even part, and the first moment from the odd
};

/// Axes with as many modes share their tables.
class SplitTableCache {
 public:
  SplitTableCache(Device& device, SetupProgress progress) : device_(device), progress_(std::move(progress)) {}
  const SplitTables& get(int modes);

 private:
  Device& device_;
  SetupProgress progress_;
  std::map<int, SplitTables> tables_;
};

}  // namespace vlaskew
