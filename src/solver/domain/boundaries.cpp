#include "solver/domain/boundaries.hpp"

namespace vlaskew {
namespace {

class Periodic : public Boundary {
 public:
  [[nodiscard]] bool is_periodic() const override { return true; }
  [[nodiscard]] Correction correction(const Rows& /*values*/, Index /*rows*/) const override { return {}; }
};

std::unique_ptr<Boundary> make_boundary(const Domain& domain, int axis, ArrayPlace array, HaloExchange& exchange) {
  if (!domain.partition().splits(axis)) return std::make_unique<Periodic>();
  if (domain.grid(axis).spectral()) return make_whole_lines(domain, axis, array.rows);
  return make_rank_faces(domain, axis, array, exchange);
}

}  // namespace

Boundaries::Boundaries(const Domain& domain, const std::vector<Index>& rows) : domain_(domain), exchange_(domain) {
  Index offset = 0;
  for (const Index count : rows) {
    auto& along = of_array_.emplace_back();
    for (int axis = 0; axis < 3; ++axis) {
      along[axis] = make_boundary(domain, axis, {offset, count}, exchange_);
      all_periodic_ = all_periodic_ && along[axis]->is_periodic();
    }
    offset += domain.size_of(count);
  }
  exchange_.reserve();
}

Halos Boundaries::halos(int array) const {
  Halos all;
  for (int axis = 1; axis < 3 && !all_periodic_; ++axis) all.along[axis] = of_array_[array][axis]->halo();
  return all;
}

}  // namespace vlaskew
