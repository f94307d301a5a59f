#include "solver/integrators/split_stream.hpp"

namespace vlaskew {
namespace {

/// The sides of the state: three of lines, three of rows, and x.
namespace side {
constexpr std::size_t later_lines = 0, along = 1, earlier_lines = 2, outside = 3, modes = 4, inside = 5, x = 6;
}

Pencils::Plan plan_for_stream(const Domain& domain, int axis, const Columns& columns, Stream::Lanes lanes) {
  const Mesh& mesh = domain.mesh();
  const Index along = axis == 0 ? 1 : mesh.along[axis].points;
  const Index earlier = axis == 2 ? mesh.along[1].points : 1;
  const Region all = Region::dense({mesh.lines / (along * earlier), along, earlier, columns.count / columns.stride,
                                    columns.modes, columns.stride, mesh.pitch});
  Pencils::Plan plan{axis, all, side::along, side::later_lines, 4};
  if (axis == 0) {
    plan.own = all.cut(side::x, 0, mesh.points());
    plan.along = plan.padded_side = side::x;
    plan.padded = [](Index points) { return pitch_for(points); };
  }
  // The parts of a node stay together, and so do the nodes that share a line of phases.
  const int unit = lanes == Stream::of_nodes ? 2 * cache_line : 2;
  const auto shares = [&](std::size_t which) {
    return divide_up(all.sides[which].count, which == side::modes ? unit : 1);
  };
  // The longest side is shared most evenly, but an outer one leaves longer runs.
  for (const std::size_t other : {side::earlier_lines, side::outside, side::modes, side::inside}) {
    const Index count = shares(plan.shared);
    if (count < 8 * Index{domain.partition().counts()[axis]} && shares(other) > count) plan.shared = other;
  }
  if (plan.shared == side::modes) plan.unit = unit;
  plan.grain *= plan.unit;
  return plan;
}

}  // namespace

SharedStream::SharedStream(const Domain& domain, int axis, const Columns& columns, Stream::Lanes lanes)
    : SharedStream(domain, plan_for_stream(domain, axis, columns, lanes)) {}

SharedStream::SharedStream(const Domain& domain, const Pencils::Plan& plan)
    : device_(&domain.device()), unit_(plan.unit), pencils_(domain, plan) {}

void SharedStream::run(const Stream& kernel) const {
  for (int round = 0; round < pencils_.rounds(); ++round) {
    const std::vector<Index>& extents = pencils_.extents(round);
    const auto count = [&](std::size_t which) { return static_cast<int>(extents[which]); };
    const Index first = unit_ > 1 ? pencils_.share(round).first / unit_ : 0;
    const Rows& thermal = kernel.phases.thermal;
    Stream own = kernel;
    own.columns = {count(side::modes), count(side::inside), count(side::outside) * count(side::inside)};
    own.state =
        view_of<Rows>(pencils_.data(), count(side::later_lines) * count(side::along) * count(side::earlier_lines),
                      own.columns.modes * own.columns.count, count(side::x));
    own.stride = count(side::earlier_lines);
    own.phases.thermal = view_of<Rows>(thermal.data() + first * thermal.stride(0), thermal.extent(0) - first,
                                       thermal.extent(1), thermal.extent(2));
    pencils_.gather(round, kernel.state.data());
    if (own.state.size() > 0) stream(*device_, own);
    pencils_.scatter(round, kernel.state.data());
  }
}

}  // namespace vlaskew
