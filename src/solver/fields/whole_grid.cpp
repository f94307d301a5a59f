#include "solver/fields/whole_grid.hpp"

namespace vlaskew {
namespace {

/// Of `Domain::region`.
std::size_t side_of(int axis) { return axis == 0 ? 3 : 2 - axis; }

}  // namespace

WholeGrid::WholeGrid(const Domain& own) : domain(own.device(), own.space(), nullptr), own_(own) {
  const Partition& partition = own.partition();
  Region known = own_part(1);
  for (int a = 0; a < 3; ++a) {
    const std::size_t side = side_of(a);
    const Region widened = known.cut(side, -partition.own()[a].first, domain.region(1).sides[side].count);
    if (partition.splits(a)) {
      Messages& messages = messages_.emplace_back();
      for (int place = 0; place < partition.counts()[a]; ++place) {
        if (place == partition.place(a)) continue;
        const Span theirs = partition.span(a, place);
        messages.sent.push_back({partition.peer(a, place), known});
        messages.received.push_back({partition.peer(a, place), widened.cut(side, theirs.first, theirs.count)});
      }
      own.exchange().reserve(messages.sent, messages.received);
    }
    known = widened;
  }
}

Region WholeGrid::own_part(Index rows) const {
  Region region = domain.region(rows);
  const Partition::Spans own = own_.partition().own();
  for (int a = 0; a < 3; ++a) region = region.cut(side_of(a), own[a].first, own[a].count);
  return region;
}

void WholeGrid::keep_own(const Rows& own, const Rows& whole) const {
  const auto rows = static_cast<Index>(whole.extent(1));
  const Region target = own_.region(static_cast<Index>(own.extent(1))).cut(2, 0, rows);
  copy(own_.device(), {own.data(), target.cut(3, 0, own_.mesh().points()), whole.data(), own_part(rows)});
}

void WholeGrid::gather(const Rows& whole, const Rows& own) const {
  double* const all = whole.data();
  copy(own_.device(), {all, own_part(1), own.data(), own_.region(1).cut(3, 0, own_.mesh().points())});
  for (const Messages& messages : messages_) own_.exchange().run(all, messages.sent, all, messages.received);
}

}  // namespace vlaskew
