// The boundary between two ranks, under a stencil of short reach.
#include "solver/domain/boundary.hpp"

namespace vlaskew {
namespace {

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

class RankFaces : public Boundary {
 public:
  RankFaces(const Domain& domain, int axis, ArrayPlace array, HaloExchange& exchange)
      : mesh_(domain.mesh()),
        axis_(axis),
        halo_(domain, axis, mesh_.along[axis].reach, array, exchange),
        planes_(domain.device().copy_of("vlaskew::RankFaces::planes", planes_of(mesh_.along[axis]))) {}

  [[nodiscard]] Correction correction(const Rows& /*values*/, Index rows) const override {
    const auto planes = static_cast<Index>(planes_.size());
    const Box box = axis_ == 0 ? Box{mesh_.lines, rows * planes, 1}
                               : Box{mesh_.lines / mesh_.along[axis_].points * planes, rows, mesh_.points()};
    return {box, planes_, halo()};
  }

  [[nodiscard]] Rows halo() const override { return halo_.planes(); }

 private:
  const Mesh& mesh_;
  int axis_;
  Halo halo_;
  List<const FacePlane> planes_;
};

}  // namespace

std::unique_ptr<Boundary> make_rank_faces(const Domain& domain, int axis, ArrayPlace array,
                                          HaloExchange& exchange) {
  return std::make_unique<RankFaces>(domain, axis, array, exchange);
}

}  // namespace vlaskew
