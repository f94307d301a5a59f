#include "integrators/split_stream.hpp"

namespace vlaskew {
namespace {

/// The sides of the values: three of points, and then those of `Pairs`.
namespace side {
constexpr std::size_t later_points = 0, along = 1, earlier_points = 2, outside = 3, lane_line = 5, inside = 6;
}

Pencils::Plan plan_for_stream(const Domain& domain, int axis, Index width, const Pairs& pairs, Index lane_lines) {
  const Index points = domain.mesh().along[axis].points;
  Index earlier = 1;
  for (int a = 0; a < axis; ++a) earlier *= domain.mesh().along[a].points;
  const Region own{{{domain.points() / (earlier * points), points * earlier * width},
                    {points, earlier * width},
                    {earlier, width},
                    {pairs.outer, pairs.outer_stride},
                    {2, pairs.imaginary},
                    {lane_lines, pairs.line_stride},
                    {pairs.inner, line},
                    {line, 1}}};
  // The longest side is shared most evenly, but an outer one leaves longer runs.
  std::size_t shared = side::later_points;
  for (const std::size_t other : {side::earlier_points, side::outside, side::lane_line, side::inside}) {
    const Index count = own.sides[shared].count;
    if (count < 8 * Index{domain.partition().counts()[axis]} && own.sides[other].count > count) shared = other;
  }
  return {axis, own, side::along, shared, 4};
}

}  // namespace

SharedStream::SharedStream(const Domain& domain, int axis, Index width, const Pairs& pairs, Index lane_lines)
    : SharedStream(domain, plan_for_stream(domain, axis, width, pairs, lane_lines)) {}

SharedStream::SharedStream(const Domain& domain, const Pencils::Plan& plan)
    : device_(&domain.device()), shared_(plan.shared), pencils_(domain, plan) {}

void SharedStream::run(const Stream& kernel) const {
  for (int round = 0; round < pencils_.rounds(); ++round) {
    const std::vector<Index>& count = pencils_.extents(round);
    const Index part = count[side::lane_line] * count[side::inside] * line;
    const Index first = shared_ == side::lane_line ? pencils_.share(round).first : 0;
    const Rows& thermal = kernel.phases.thermal;
    Stream own = kernel;
    own.values = view_of<NodeValues>(pencils_.data(),
                                     count[side::later_points] * count[side::along] * count[side::earlier_points],
                                     count[side::outside] * 2 * part);
    own.pairs = {static_cast<int>(count[side::outside]), static_cast<int>(count[side::inside]), 2 * part,
                 count[side::inside] * line, part};
    own.stride = static_cast<unsigned>(count[side::earlier_points]);
    own.moving = count[side::lane_line] * line;
    own.phases.thermal = view_of<Rows>(thermal.data() + first * thermal.stride(0), count[side::lane_line],
                                       thermal.extent(1), thermal.extent(2));
    pencils_.gather(round, kernel.values.data());
    if (own.values.size() > 0) stream(*device_, own);
    pencils_.scatter(round, kernel.values.data());
  }
}

}  // namespace vlaskew
