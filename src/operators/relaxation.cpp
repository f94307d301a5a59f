#include "operators/relaxation.hpp"

#include "kernels/operators/pace.hpp"
#include "problem/relaxation.hpp"

namespace vlaskew {

Relaxation::Relaxation(System& system, Rate Species::*rate, const char* key) : system_(system) {
  const Domain& domain = system.domain;
  for (int s = 0; s < system.species_count; ++s) {
    const Species& species = system.problem.species[s];
    if (!(species.*rate)) continue;
    const Rows pace = system.device.allocate_constant<Rows>("vlaskew::Relaxation::pace", domain.mesh().lines,
                                                            Index{Pace::count}, domain.mesh().pitch);
    paced_.push_back({s, pace});
    if (system.device.dry()) continue;
    std::vector<double> rows = domain.partition().own_values(
        input::rate_values(species.*rate, "species." + species.name + "." + key, domain.axes()));
    rows.resize(rows.size() * Pace::count);
    domain.upload(pace, rows.data(), Domain::Points::kernels);
  }
}

void Relaxation::relax_for(double duration) {
  if (duration != std::exchange(duration_, duration)) {
    for (const Paced& own : paced_) system_.device.for_each(system_.domain.box(), SetPace{own.pace, duration}, 32);
  }
  relax();
}

void Relaxation::lead(double step) {
  if (step / 2 > ahead_) relax_for(step / 2 - ahead_);
  ahead_ = larger(ahead_, step / 2);
}

void Relaxation::apply(double step) {
  if (step > ahead_) relax_for(step - ahead_);
  ahead_ = larger(ahead_ - step, 0.0);
}

void Relaxation::anchor(const Diagnostics& /*now*/) { duration_ = ahead_ = 0; }
void Relaxation::restore(const Checkpoint& /*checkpoint*/) { duration_ = ahead_ = 0; }

}  // namespace vlaskew
