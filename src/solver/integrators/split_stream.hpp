// Streaming along an axis that is split between ranks: it runs on whole lines, for a share of the nodes, of the
// columns or of the lines.
#pragma once

#include "kernels/splitting/stream.hpp"
#include "solver/domain/pencils.hpp"

namespace vlaskew {

class SharedStream {
 public:
  SharedStream(const Domain& domain, int axis, const Columns& columns, Stream::Lanes lanes);

  /// Takes the kernel that would serve if the axis were whole.
  void run(const Stream& kernel) const;

 private:
  SharedStream(const Domain& domain, const Pencils::Plan& plan);

  Device* device_;
  int unit_;  ///< the modes for each line of phases, if it is they that are shared out; or else 1
  Pencils pencils_;
};

}  // namespace vlaskew
