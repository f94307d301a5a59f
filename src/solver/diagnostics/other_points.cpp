#include "solver/diagnostics/other_points.hpp"

#include <numeric>

#include "kernels/diagnostics/resolution.hpp"

namespace vlaskew {
namespace {

/// Gives two rows these sums, all at their first point.
struct SetSums {
  static constexpr const char* label = "vlaskew::Resolution::set_sums";
  double sums[2];
  Rows out;
  int first_row;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    put(zero_from(line == 0 ? 1 : 0, j, broadcast<Simd>(sums[row])), out, line, first_row + row, j);
  }
};

}  // namespace

OtherPoints::OtherPoints(const Domain& domain, Index rows) : domain_(&domain) {
  const Ranks* const ranks = domain.partition().ranks();
  if (ranks == nullptr) return;
  for (int a = 0; a < 3; ++a) {
    if (!domain.partition().splits(a)) continue;
    const Mesh& mesh = pencils_[a].emplace(domain, a, rows).mesh();
    domain.exchange().reserve(Exchange::worked, mesh.lines * 2 * mesh.pitch);
  }
  first_points_ = domain.device().allocate<Table<double>>("vlaskew::Diagnostics::first_points", 2, rows);
  for (int peer = 0; leads(ranks) && peer < ranks->size(); ++peer) sent_.push_back({peer, Region::dense({rows})});
  received_ = {{0, Region::dense({rows})}};
  domain.exchange().reserve(sent_, received_);
  domain.exchange().reserve(Exchange::gathered, rows);
}

Rows OtherPoints::first_point(const Rows& rows, int slot) const {
  if (!given(first_points_)) return rows;
  const auto count = static_cast<Index>(rows.extent(1));
  double* const all = row_of(first_points_, slot).data();
  double* const own = domain_->exchange().data(Exchange::gathered);
  copy(domain_->device(), {own, Region::dense({count}), rows.data(), Region{{{count, domain_->mesh().pitch}}}});
  domain_->exchange().run(own, sent_, all, received_);
  return view_of<Rows>(all, 1, count, 1);
}

void OtherPoints::measure_roughness(const Rows& rows, const Rows& out, int first_row, int rows_each) const {
  Device& device = domain_->device();
  const auto measure = [&](const MeasureRoughness& kernel) {
    for_points(device, {kernel.mesh.lines, 1, kernel.mesh.points()}, kernel.work(), kernel);
  };
  for (int a = 0; a < domain_->mesh().dimensions; ++a, first_row += rows_each) {
    if (!pencils_[a]) {
      measure({domain_->mesh(), rows, a, out, first_row, domain_->axes()[a].bounded});
      continue;
    }
    const RowPencils& pencils = *pencils_[a];
    const Mesh& mesh = pencils.mesh();
    const auto indicators = view_of<Rows>(domain_->exchange().data(Exchange::worked), mesh.lines, 2, mesh.pitch);
    SetSums totals{{}, out, first_row};
    for (int round = 0; round < pencils.rounds(); ++round) {
      pencils.gather(round, rows.data());
      measure({mesh, pencils.view(round, pencils.data()), a, indicators, 0, domain_->axes()[a].bounded});
      const std::vector<double> values = device.download(indicators);
      for (Index row = 0; row < 2 * mesh.lines; ++row) {
        totals.sums[row % 2] +=
            std::accumulate(&values[row * mesh.pitch], &values[row * mesh.pitch] + mesh.points(), 0.0);
      }
    }
    device.for_each(domain_->box(2), totals);
  }
}

}  // namespace vlaskew
