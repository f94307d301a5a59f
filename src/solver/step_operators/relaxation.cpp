#include "solver/step_operators/relaxation.hpp"

#include "initial/relaxation.hpp"
#include "kernels/algebra/vectors.hpp"
#include "kernels/collisions/relaxation_factors.hpp"
#include "solver/equations/archive.hpp"

namespace vlaskew {
namespace {

constexpr const char* ahead_name = "collisions_ahead";

}  // namespace

Relaxation::Relaxation(System& system, Rate Species::*rate, const char* key, const State* spare)
    : system_(system), spare_(spare) {
  const Domain& domain = system.domain;
  for (int s = 0; s < system.species_count; ++s) {
    const Species& species = system.problem.species[s];
    if (!(species.*rate)) continue;
    const Rows pace = system.device.allocate_constant<Rows>("vlaskew::Relaxation::pace", domain.mesh().lines,
                                                            Index{RelaxationFactors::count}, domain.mesh().pitch);
    paced_.push_back({s, pace});
    if (system.device.dry()) continue;
    std::vector<double> rows = domain.partition().own_values(
        input::rate_values(species.*rate, "species." + species.name + "." + key, domain.axes()));
    rows.resize(rows.size() * RelaxationFactors::count);
    domain.upload(pace, rows.data(), Domain::Points::kernels);
  }
}

void Relaxation::relax_for(double duration, bool lasts) {
  const auto region = system_.device.region("vlaskew::collisions");
  if (duration != std::exchange(duration_, duration)) {
    for (const Paced& own : paced_)
      system_.device.for_each(system_.domain.box(), SetRelaxationFactors{own.pace, duration}, 32);
  }
  relax(lasts);
}

void Relaxation::lead(double step) {
  if (step / 2 > ahead_) relax_for(step / 2 - ahead_);
  ahead_ = larger(ahead_, step / 2);
}

void Relaxation::apply(double step) {
  ahead_ -= step;
  if (spare_ == nullptr && ahead_ < 0) relax_for(-std::exchange(ahead_, 0));
}

bool Relaxation::settle() {
  if (spare_ == nullptr || ahead_ >= 0) return false;
  combine(system_.device, {spare_->all, system_.state.all});
  relax_for(-ahead_, false);
  return true;
}

void Relaxation::unsettle() {
  if (spare_ != nullptr && ahead_ < 0) combine(system_.device, {system_.state.all, spare_->all});
}

void Relaxation::anchor(const Diagnostics& /*now*/) { duration_ = ahead_ = 0; }

void Relaxation::save(Checkpoint& checkpoint) const {
  if (spare_ != nullptr) checkpoint[ahead_name] = {ahead_};
}

void Relaxation::check(const Checkpoint& checkpoint) const {
  if (spare_ != nullptr) saved_array(checkpoint, ahead_name, 1);
}

void Relaxation::restore(const Checkpoint& checkpoint) {
  duration_ = 0;
  ahead_ = spare_ != nullptr ? checkpoint.at(ahead_name)[0] : 0;
}

}  // namespace vlaskew
