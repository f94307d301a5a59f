// The changes of basis of a splitting along one velocity axis (docs/splitting.md).
#pragma once

#include <map>
#include <vector>

#include "kernels/algebra/product.hpp"
#include "kernels/splitting/flows.hpp"

namespace vlaskew {

/// The factors of the exchange between the two eigenbases, for one parity (basis/eigenbasis.hpp).
struct Shears {
  Strided<const double> outer;
  Strided<const double> inner;  ///< after zeros, so that its columns and their nodes start a cache line together
  const double* last_column;    ///< of `inner`
};

/// The matrices come in pairs, for the even and the odd modes. Those for x multiply from the right; the others from
/// the left, and have a row of zeros for the odd part of the node at zero.
struct SplitTables {
  Index lanes;
  Strided<const double> to_force[2];    ///< from the modes
  Strided<const double> from_force[2];  ///< back
  Strided<const double> exchange[2];    ///< between the two eigenbases, either way
  Shears shears[2];                     ///< in its place
  Index leading;                        ///< the nodes that the outer shears change; zero without shears
  ForceNodes nodes;
  // On the host; a dry run leaves them empty.
  std::vector<double> xi;
  std::vector<double> weights[2];  ///< SW: for the density from the even part, and the first moment from the odd
};

/// Axes with as many modes share their tables.
class SplitTableCache {
 public:
  SplitTableCache(Device& device, SetupProgress progress) : device_(device), progress_(std::move(progress)) {}
  const SplitTables& get(int modes, int axis);

 private:
  Device& device_;
  SetupProgress progress_;
  std::map<std::pair<int, bool>, SplitTables> tables_;
};

}  // namespace vlaskew
