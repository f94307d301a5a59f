#include "solver/domain/pencils.hpp"

#include "kernels/algebra/vectors.hpp"

namespace vlaskew {
namespace {

Index padded_row(Index points) { return pitch_for(points); }

Pencils::Plan plan_for_rows(const Domain& domain, int axis, Index rows, Index grain, int most_rounds) {
  const Region all = domain.region(rows);
  Pencils::Plan plan{axis, all, static_cast<std::size_t>(2 - axis), 2, grain};
  if (axis == 0)
    plan = {axis, all.cut(3, 0, domain.mesh().points()), 3, 2, grain, Exchange::gathered, 0, 3, padded_row};
  plan.most_rounds = most_rounds;
  return plan;
}

}  // namespace

Pencils::Pencils(const Domain& domain, const Plan& plan) : domain_(&domain), area_(plan.area) {
  const Partition& partition = domain.partition();
  const int peers = partition.counts()[plan.axis];
  const Index length = plan.length > 0 ? plan.length : domain.axes()[plan.axis].points;
  const Index count = plan.own.sides[plan.shared].count;
  const auto rounds = static_cast<int>(std::clamp<Index>(count / (peers * plan.grain), 1, plan.most_rounds));
  for (int r = 0; r < rounds; ++r) {
    const auto share_at = [&](int place) {
      const Span units = share_of(divide_up(count, plan.unit), rounds * peers, r * peers + place);
      const int first = smaller(units.first * plan.unit, static_cast<int>(count));
      return Span{first, smaller(units.count * plan.unit, static_cast<int>(count) - first)};
    };
    Round round{share_at(partition.place(plan.axis)), plan.own.counts(), 0, {}, {}};
    round.extents[plan.along] = length;
    round.extents[plan.shared] = round.share.count;
    const Index filled = round.extents[plan.padded_side];
    if (plan.padded != nullptr) round.extents[plan.padded_side] = plan.padded(filled);
    const Region array = Region::dense(round.extents);
    const Region whole = array.cut(plan.padded_side, 0, filled);
    if (whole.size() < array.size()) round.padded_size = array.size();
    for (int place = 0; place < peers; ++place) {
      const int peer = partition.peer(plan.axis, place);
      const Span theirs = share_at(place), part = share_of(length, peers, place);
      round.own.push_back({peer, plan.own.cut(plan.shared, theirs.first, theirs.count)});
      round.whole.push_back({peer, whole.cut(plan.along, part.first, part.count)});
    }
    domain.exchange().reserve(round.own, round.whole);
    domain.exchange().reserve(round.whole, round.own);
    domain.exchange().reserve(area_, array.size());
    rounds_.push_back(std::move(round));
  }
}

void Pencils::gather(int round, const double* own) const {
  const Round& now = rounds_[round];
  if (now.padded_size > 0) clear(domain_->device(), view_of<Vector>(data(), now.padded_size));
  domain_->exchange().run(own, now.own, data(), now.whole);
}

void Pencils::scatter(int round, double* own, const double* from) const {
  domain_->exchange().run(from != nullptr ? from : data(), rounds_[round].whole, own, rounds_[round].own);
}

RowPencils::RowPencils(const Domain& domain, int axis, Index rows, Index grain, int most_rounds)
    : Pencils(domain, plan_for_rows(domain, axis, rows, grain, most_rounds)),
      mesh_(domain.mesh_whole_along(axis)) {}

}  // namespace vlaskew
