#include "solver/step_operators/rate_operator.hpp"

#include "initial/collision_setup.hpp"
#include "kernels/algebra/vectors.hpp"
#include "kernels/collisions/relaxation_factors.hpp"

namespace vlaskew {

RateOperator::RateOperator(System& system, std::optional<RateKind> kind, Halves halves, const State* spare)
    : system_(system), halves_(halves), spare_(spare) {
  const Domain& domain = system.domain;
  for (int s = 0; kind && s < plasma_.species_count; ++s) {
    const Model::Species& species = system.model.species[s];
    if (!species.rate(*kind)) continue;
    const Rows factors = domain.allocate_constant("vlaskew::Relaxation::factors", RelaxationFactors::count);
    relaxing_.push_back({s, factors});
    if (system.device.dry()) continue;
    std::vector<double> rows = domain.partition().own_values(
        input::rate_values(species.rate(*kind), species.key() + "." + traits_of(*kind).key, domain.axes()));
    rows.resize(rows.size() * RelaxationFactors::count);
    domain.upload(factors, rows.data(), Domain::Points::kernels);
  }
}

void RateOperator::relax_for(double duration, bool lasts) {
  const auto region = system_.device.region("vlaskew::collisions");
  if (duration != std::exchange(duration_, duration)) {
    for (const Relaxing& own : relaxing_)
      system_.device.for_each(system_.domain.box(), SetRelaxationFactors{own.factors, duration}, 32);
  }
  relax(lasts);
}

void RateOperator::lead(double step) {
  if (step / 2 > ahead_) relax_for(step / 2 - ahead_);
  ahead_ = larger(ahead_, step / 2);
}

void RateOperator::apply(double step) {
  ahead_ -= step;
  if (halves_ != Halves::joined && ahead_ < 0) relax_for(-std::exchange(ahead_, 0));
}

bool RateOperator::settle() {
  if (halves_ != Halves::joined || ahead_ >= 0) return false;
  combine(system_.device, {spare_->all, system_.state.all});
  relax_for(-ahead_, false);
  return true;
}

void RateOperator::unsettle() {
  if (halves_ == Halves::joined && ahead_ < 0) combine(system_.device, {system_.state.all, spare_->all});
}

void RateOperator::forget_state() { duration_ = ahead_ = 0; }

void RateOperator::declare(SavedArrays& arrays) {
  if (halves_ != Halves::apart) arrays.add_number("collisions_ahead", ahead_);
}

}  // namespace vlaskew
