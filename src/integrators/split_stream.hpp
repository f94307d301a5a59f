// Streaming along an axis that is split between ranks: it runs on whole lines, for a share of the nodes or of the
// other points.
#pragma once

#include "domain/pencils.hpp"
#include "kernels/splitting/flows.hpp"

namespace vlaskew {

class SharedStream {
 public:
  /// For values of this `width` at each point, with that many cache lines of lanes along the axis.
  SharedStream(const Domain& domain, int axis, Index width, const Pairs& pairs, Index lane_lines);

  /// Takes the kernel that would serve if the axis were whole.
  void run(const Stream& kernel) const;

 private:
  SharedStream(const Domain& domain, const Pencils::Plan& plan);

  Device* device_;
  std::size_t shared_;
  Pencils pencils_;
};

}  // namespace vlaskew
