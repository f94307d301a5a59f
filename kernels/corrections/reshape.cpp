#include "kernels/corrections/reshape.hpp"

namespace vlaskew {

void restore_root(Device& device, Index points, const Modes& modes, const Rows& state, const Rows& scratch,
                  const MomentRows& before, int species, const Table<double>& kept, const List<BasisMove>& move) {
  with_dimensions(modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
    for_points(device, {static_cast<Index>(state.extent(0)), 1, points},
               {modes.total, 400 * V, false, 4 * Index{modes.total}},
               RestoreRoot<V>{modes, state, scratch, before, species, kept, move});
  });
}

}  // namespace vlaskew
