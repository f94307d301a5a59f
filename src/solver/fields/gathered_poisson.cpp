#include "solver/fields/gathered_poisson.hpp"

namespace vlaskew {
namespace {

/// Of `Domain::region`.
std::size_t side_of(int axis) { return axis == 0 ? 3 : 2 - axis; }

}  // namespace

GatheredPoisson::GatheredPoisson(const Domain& domain, const Model& model)
    : domain_(domain), whole_(domain.device(), domain.space(), nullptr), solver_(whole_, model) {
  const Partition& partition = domain.partition();
  Region known = own_part(1);
  for (int a = 0; a < 3; ++a) {
    const std::size_t side = side_of(a);
    const Region widened = known.cut(side, -partition.own()[a].first, whole_.region(1).sides[side].count);
    if (partition.splits(a)) {
      Messages& messages = messages_.emplace_back();
      for (int place = 0; place < partition.counts()[a]; ++place) {
        if (place == partition.place(a)) continue;
        const Span theirs = partition.span(a, place);
        messages.sent.push_back({partition.peer(a, place), known});
        messages.received.push_back({partition.peer(a, place), widened.cut(side, theirs.first, theirs.count)});
      }
      domain.exchange().reserve(messages.sent, messages.received);
    }
    known = widened;
  }
}

Region GatheredPoisson::own_part(Index rows) const {
  Region region = whole_.region(rows);
  const Partition::Spans own = domain_.partition().own();
  for (int a = 0; a < 3; ++a) region = region.cut(side_of(a), own[a].first, own[a].count);
  return region;
}

void GatheredPoisson::keep_own(const Rows& own, const Rows& whole) const {
  const auto rows = static_cast<Index>(whole.extent(1));
  const Region target = domain_.region(static_cast<Index>(own.extent(1))).cut(2, 0, rows);
  copy(domain_.device(), {own.data(), target.cut(3, 0, domain_.mesh().points()), whole.data(), own_part(rows)});
}

void GatheredPoisson::solve(const Rows& charge, const Rows& field, const Rows& potential) const {
  double* const all = solver_.charge.data();
  copy(domain_.device(), {all, own_part(1), charge.data(), domain_.region(1).cut(3, 0, domain_.mesh().points())});
  for (const Messages& messages : messages_) domain_.exchange().run(all, messages.sent, all, messages.received);
  solver_.solve(solver_.gradient,
                given(potential) ? PoissonSolver::Wanted::potential : PoissonSolver::Wanted::field);
  keep_own(field, solver_.gradient);
  if (given(potential)) keep_own(potential, solver_.potential);
}

}  // namespace vlaskew
