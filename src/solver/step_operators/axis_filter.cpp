#include "solver/step_operators/axis_filter.hpp"

#include <cmath>
#include <map>

namespace vlaskew {
namespace {

/// Those of the m-th difference, over 2^m.
std::vector<double> difference_weights(int m) {
  std::vector<double> weights = {std::ldexp(1.0, -m)};
  for (int k = 0; k < m; ++k) weights.push_back(-weights.back() * (m - k) / (k + 1));
  return weights;
}

/// For a position in this rank's box.
FilterRow filter_row(const Domain& domain, int axis, std::array<bool, 2> mirrors, int m, int position) {
  const Axis& whole = domain.axes()[axis];
  const int first = domain.partition().own()[axis].first, centre = first + position;
  const std::vector<double> weights = difference_weights(m);
  std::map<int, FilterRow::Tap> taps;
  for (int start = centre - m; start <= centre; ++start) {
    if (whole.bounded && ((start < 0 && !mirrors[0]) || (start + m >= whole.points && !mirrors[1]))) continue;
    for (int k = 0; k <= m; ++k) {
      int point = start + k;
      const bool is_image = whole.bounded && (point < 0 || point >= whole.points);
      if (is_image) point = (point < 0 ? 0 : 2 * whole.points) - 1 - point;
      if (!domain.partition().splits(axis)) point = around_period(point, whole.points);
      FilterRow::Tap& tap = taps[point];
      const double weight = weights[centre - start] * weights[k];
      tap = {point - first, tap.even + weight, tap.odd + (is_image ? -weight : weight)};
    }
  }
  FilterRow row{position, 0, {}};
  for (const auto& entry : taps) row.taps[row.count++] = entry.second;
  return row;
}

}  // namespace

// Its order is two above the stencil's, so that it leaves the order of the method alone.
AxisFilter::AxisFilter(const Domain& domain, int own_axis, std::array<bool, 2> mirrors,
                       const std::vector<RowParity>& parities)
    : axis(own_axis),
      domain_(domain),
      reach_(domain.grid(axis).spectral() ? FilterRow::most_reach : domain.space().order / 2 + 1),
      has_free_ends_(domain.axes()[axis].bounded && !mirrors[0] && !mirrors[1] && !domain.partition().splits(axis)),
      parities_(domain.device().copy_of("vlaskew::Filter::parities", parities)),
      share_(domain.device().allocate<Vector>("vlaskew::Filter::share", 1)),
      exchange_(domain) {
  const int points = domain.mesh().along[axis].points;
  if (axis == 0 && points - 2 * reach_ >= cache_line) {
    const std::vector<double> twice = difference_weights(2 * reach_);
    for (int d = 0; d <= reach_; ++d) along_rows_.weights[d] = (reach_ % 2 == 0 ? 1 : -1) * twice[reach_ + d];
    along_rows_.end = points - reach_;
  }
  std::vector<FilterRow> rows;
  for (int position = 0; position < points; ++position) {
    if (position < reach_ || position >= along_rows_.end)
      rows.push_back(filter_row(domain, axis, mirrors, reach_, position));
  }
  rows_ = domain.device().copy_of("vlaskew::Filter::rows", rows);
  if (domain.partition().splits(axis))
    halo_.emplace(domain, axis, reach_, ArrayPlace{0, static_cast<Index>(parities.size())}, exchange_);
  exchange_.reserve();
}

void AxisFilter::set_share(double step, const List<SpeciesData>& species, double reach) const {
  const double exponent = domain_.space().filter_along(axis) * step / domain_.grid(axis).spacing();
  domain_.device().once(SetFilterShare{species, axis, reach, exponent, share_});
}

void AxisFilter::apply(const Rows& values, const Rows& scratch) const {
  Device& device = domain_.device();
  const Mesh& mesh = domain_.mesh();
  const auto rows = static_cast<Index>(values.extent(1));
  const FilterOperands operands{reach_, parities_, share_, values, halo_ ? halo_->planes() : Rows(), scratch};
  exchange_.start(values.data());
  exchange_.finish();
  if (axis == 0) {
    FilterAlongRows inner = along_rows_;
    inner.operands = operands;
    return filter_along_x(device, inner, {operands, rows_, mesh.points()}, has_free_ends_);
  }
  device.for_each(domain_.box(rows), FilterAcrossLines{operands, rows_, mesh, axis}, 2);
  device.for_each(domain_.box(rows), TakeFiltered{mesh.points(), scratch, values});
}

}  // namespace vlaskew
