// The boundary between two ranks, under a stencil of short reach.
#include "solver/domain/boundary.hpp"

namespace vlaskew {
namespace {

int around_period(int point, int points) { return (point % points + points) % points; }

/// A halo is the `reach` planes below a box, and then those above it.
std::vector<FacePlane> planes_of(const Derivative& along) {
  std::vector<FacePlane> planes;
  for (int i = 0; i < along.points; ++i) {
    FacePlane plane{i, 0, {}};
    for (int d = 1; d <= along.reach; ++d) {
      const double weight = along.near[d - 1];
      if (i + d >= along.points) {
        plane.terms[plane.count++] = {weight, along.reach + i + d - along.points, (i + d) % along.points};
      }
      if (i < d) plane.terms[plane.count++] = {-weight, along.reach + i - d, around_period(i - d, along.points)};
    }
    if (plane.count > 0) planes.push_back(plane);
  }
  return planes;
}

/// Neighbouring planes of a halo that come from one rank. A box may be thinner than the reach, so there may be
/// many.
struct HaloRun {
  int owner;
  int first_plane;  ///< in the halo
  Span points;      ///< in the owner's box
};

std::vector<HaloRun> halo_of(const Domain& domain, int axis, int place) {
  const Partition& partition = domain.partition();
  const int reach = domain.mesh().along[axis].reach;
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

class RankFaces : public Boundary {
 public:
  RankFaces(const Domain& domain, int axis, ArrayPlace array, HaloExchange& exchange)
      : mesh_(domain.mesh()),
        exchange_(exchange),
        axis_(axis),
        rows_(array.rows),
        planes_(domain.device().copy_of("vlaskew::RankFaces::planes", planes_of(mesh_.along[axis]))) {
    // With the planes outermost, each run arrives in one piece.
    Region own = domain.region(array.rows);
    own.offset = array.offset;
    const auto side = own.sides.begin() + (axis == 0 ? 3 : 2 - axis);
    std::rotate(own.sides.begin(), side, side + 1);
    const Region halo = exchange.add_halo(own.cut(0, 0, 2 * Index{mesh_.along[axis].reach}).counts());
    offset_ = halo.offset;

    const Partition& partition = domain.partition();
    const int here = partition.place(axis);
    for (const HaloRun& run : halo_of(domain, axis, here))
      exchange.receive(partition.peer(axis, run.owner), halo.cut(0, run.first_plane, run.points.count));
    for (int place = 0; place < partition.counts()[axis]; ++place) {
      for (const HaloRun& run : halo_of(domain, axis, place)) {
        if (run.owner == here)
          exchange.send(partition.peer(axis, place), own.cut(0, run.points.first, run.points.count));
      }
    }
  }

  [[nodiscard]] Correction correction(const Rows& /*values*/, Index rows) const override {
    const auto planes = static_cast<Index>(planes_.size());
    const Box box = axis_ == 0 ? Box{mesh_.lines, rows * planes, 1}
                               : Box{mesh_.lines / mesh_.along[axis_].points * planes, rows, mesh_.points()};
    return {box, planes_, halo()};
  }

  [[nodiscard]] Rows halo() const override {
    const Derivative& along = mesh_.along[axis_];
    double* const values = exchange_.halos() + offset_;
    if (axis_ == 0) return view_of<Rows>(values, 2 * along.reach, mesh_.lines, rows_);
    return view_of<Rows>(values, mesh_.lines / along.points * 2 * along.reach, rows_, mesh_.pitch);
  }

 private:
  const Mesh& mesh_;
  const HaloExchange& exchange_;
  int axis_;
  Index rows_;
  List<const FacePlane> planes_;
  Index offset_ = 0;  ///< of its halo among all
};

}  // namespace

std::unique_ptr<Boundary> make_rank_faces(const Domain& domain, int axis, ArrayPlace array,
                                          HaloExchange& exchange) {
  return std::make_unique<RankFaces>(domain, axis, array, exchange);
}

}  // namespace vlaskew
