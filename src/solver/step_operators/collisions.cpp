// Collisions within a species, and between species (docs/collisions.md).
#include "kernels/collisions/exchange.hpp"
#include "model/mixture.hpp"
#include "solver/step_operators/colliding_species.hpp"
#include "solver/step_operators/rate_operator.hpp"
#include "solver/step_operators/stiff_collisions.hpp"

namespace vlaskew {
namespace {

class CollisionOperator : public RateOperator {
 public:
  void fetch_report() final {
    for (CollidingSpecies& own : species_) own.fetch_report();
  }

  void report(double time, Notices& warnings) final {
    for (CollidingSpecies& own : species_) own.report(time, warnings);
  }

 protected:
  CollisionOperator(System& system, std::optional<RateKind> kind, const State& scratch, Halves halves)
      : RateOperator(system, kind, halves, &scratch),
        scratch_(scratch),
        moments_(CollidingSpecies::allocate_moments(system)) {}

  template <class Work>
  void each_species(const Work& work) const {
    system_.device.side_by_side(static_cast<int>(species_.size()), work);
  }

  const State& scratch_;
  MomentRows moments_;
  std::vector<CollidingSpecies> species_;
};

class CollisionsWithin : public CollisionOperator {
 public:
  CollisionsWithin(System& system, RateKind kind, const State& scratch, Halves halves)
      : CollisionOperator(system, kind, scratch, halves) {
    for (const Relaxing& own : relaxing_)
      species_.emplace_back(
          system, own.species, kind == RateKind::bgk, moments_,
          system.domain.allocate("vlaskew::Collisions::local", CollidingSpecies::local_rows(system)));
  }

 private:
  void relax(bool lasts) override {
    each_species([&](int i) {
      species_[i].find_maxwellian(relaxing_[i].factors, lasts);
      species_[i].relax(scratch_, lasts);
    });
    system_.truncate(system_.state);
  }
};

class CollisionsBetween : public CollisionOperator {
 public:
  CollisionsBetween(System& system, const std::vector<int>& members, const State& scratch, Halves halves)
      : CollisionOperator(system, std::nullopt, scratch, halves) {
    Device& device = system.device;
    const Mesh& mesh = system.domain.mesh();
    const Index rows = CollidingSpecies::local_rows(system);
    operands_ = {device.copy_of("vlaskew::Collisions::frictions", std::vector{frictions_of(system.model)}),
                 device.copy_of("vlaskew::Collisions::members", members),
                 plasma_.species,
                 device.allocate<Rows>("vlaskew::Collisions::local", members.size() * mesh.lines, rows, mesh.pitch),
                 plasma_.square_root,
                 0,
                 false};
    for (const int s : members) {
      double* const first =
          device.dry() ? nullptr : operands_.locals.data() + species_.size() * system.domain.size_of(rows);
      species_.emplace_back(system, s, plasma_.square_root, moments_, system.domain.view(first, rows));
    }
  }

 private:
  void relax(bool lasts) override {
    each_species([&](int i) { species_[i].find_maxwellian({}, false); });
    operands_.duration = duration();
    operands_.counts = lasts;
    const auto exchange = [&](const auto& kernel) { system_.device.for_each(system_.domain.box(), kernel, 256); };
    if (species_.size() <= 2) {
      exchange(ExchangeMoments<2>{operands_});
    } else {
      exchange(ExchangeMoments<Frictions::most>{operands_});
    }
    each_species([&](int i) { species_[i].relax(scratch_, lasts); });
    system_.truncate(system_.state);
  }

  ExchangeOperands operands_ = {};
};

}  // namespace

void add_collisions(const OperatorContext& context, StepOperators& operators) {
  System& system = context.system;
  const State& scratch = context.integrator.scratch();
  std::vector<RateKind> kinds;
  for (auto row = rate_table.rbegin(); row != rate_table.rend(); ++row) {
    if (row->is_collision && system.model.has_rate(row->kind)) kinds.push_back(row->kind);
  }
  // With one velocity axis a half step costs most, since no columns share their tables. And a measurement then does
  // not need the scratch state, which can therefore keep the unfinished one. So the last operator joins its halves.
  StiffCollisions stiff = make_stiff_collisions(context);
  const Halves of_last = system.plasma.dimensions > 1 ? Halves::apart
                         : stiff.before               ? Halves::parted
                                                      : Halves::joined;
  if (stiff.before) operators.push_back(std::move(stiff.before));
  const std::vector<int> members = mixture_of(system.model);
  for (const RateKind kind : kinds)
    operators.push_back(std::make_unique<CollisionsWithin>(
        system, kind, scratch, members.empty() && kind == kinds.back() ? of_last : Halves::apart));
  if (!members.empty()) operators.push_back(std::make_unique<CollisionsBetween>(system, members, scratch, of_last));
  if (stiff.after) operators.push_back(std::move(stiff.after));
}

}  // namespace vlaskew
