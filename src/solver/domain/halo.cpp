#include "solver/domain/halo.hpp"

#include <algorithm>

namespace vlaskew {
namespace {

/// Neighbouring planes of a halo that come from one rank. A box may be thinner than the reach, so there may be
/// many.
struct HaloRun {
  int owner;
  int first_plane;  ///< in the halo
  Span points;      ///< in the owner's box
};

std::vector<HaloRun> halo_of(const Domain& domain, int axis, int reach, int place) {
  const Partition& partition = domain.partition();
  const Span box = partition.span(axis, place);
  std::vector<HaloRun> runs;
  for (int plane = 0; plane < 2 * reach; ++plane) {
    const int point =
        around_period(box.first + plane - reach + (plane < reach ? 0 : box.count), domain.axes()[axis].points);
    const int owner = partition.owner(axis, point);
    const int within = point - partition.span(axis, owner).first;
    if (!runs.empty() && runs.back().owner == owner &&
        runs.back().points.first + runs.back().points.count == within) {
      ++runs.back().points.count;
    } else {
      runs.push_back({owner, plane, {within, 1}});
    }
  }
  return runs;
}

}  // namespace

Halo::Halo(const Domain& domain, int axis, int reach, ArrayPlace array, HaloExchange& exchange)
    : mesh_(domain.mesh()), exchange_(exchange), axis_(axis), reach_(reach), rows_(array.rows) {
  // With the planes outermost, each run arrives in one piece.
  Region own = domain.region(array.rows);
  own.offset = array.offset;
  const auto side = own.sides.begin() + (axis == 0 ? 3 : 2 - axis);
  std::rotate(own.sides.begin(), side, side + 1);
  const Region halo = exchange.add_halo(own.cut(0, 0, 2 * Index{reach}).counts());
  offset_ = halo.offset;

  const Partition& partition = domain.partition();
  const int here = partition.place(axis);
  for (const HaloRun& run : halo_of(domain, axis, reach, here))
    exchange.receive(partition.peer(axis, run.owner), halo.cut(0, run.first_plane, run.points.count));
  for (int place = 0; place < partition.counts()[axis]; ++place) {
    for (const HaloRun& run : halo_of(domain, axis, reach, place)) {
      if (run.owner == here)
        exchange.send(partition.peer(axis, place), own.cut(0, run.points.first, run.points.count));
    }
  }
}

Rows Halo::planes() const {
  double* const values = exchange_.halos() + offset_;
  if (axis_ == 0) return view_of<Rows>(values, 2 * reach_, mesh_.lines, rows_);
  return view_of<Rows>(values, mesh_.lines / mesh_.along[axis_].points * 2 * reach_, rows_, mesh_.pitch);
}

}  // namespace vlaskew
