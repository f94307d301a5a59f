#include "kernels/operators/reshape.hpp"

namespace vlaskew {

void restore_root(Device& device, Index points, const Modes& modes, const Rows& state, const Rows& scratch,
                  const MomentRows& before, int species, const Table<double>& kept, const List<BasisMove>& move) {
  with_dimensions(modes.dimensions, [&](auto dimensions) {
    device.for_each({static_cast<Index>(state.extent(0)), 1, points},
                    RestoreRoot<decltype(dimensions)::value>{modes, state, scratch, before, species, kept, move},
                    4 * Index{modes.total});
  });
}

}  // namespace vlaskew
