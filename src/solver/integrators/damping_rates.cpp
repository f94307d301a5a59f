#include "solver/integrators/damping_rates.hpp"

#include "basis/hermite.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {

void restore_moments(std::vector<Damping>& table, const MomentVectors& integrals) {
  const Orthogonalised basis(integrals, [&](int n) { return table[n].loss; });
  for (int n = 0; n < static_cast<int>(table.size()); ++n) {
    Damping& damping = table[n];
    damping.restore[0] = static_cast<double>(damping.loss * basis.unit(n % 2, integrals[n]));
    damping.restore[1] = static_cast<double>(damping.loss * basis.unit(2, integrals[n]));
  }
}

DampingRates::DampingRates(System& system, int axis)
    : system_(system), axis_(axis), tables_(system.plasma.species_count) {
  for (int s = 0; s < system.plasma.species_count; ++s) {
    const std::optional<Collisions>& collisions = system.model.species[s].hypercollisions;
    const int modes = system.plasma.modes[s].count[axis];
    if (!collisions || modes < limits::min_modes_to_restore_moments) continue;
    const auto fill = [&](Damping* values) {
      std::vector<Damping> table(modes);
      for (int n = 0; n < modes; ++n)
        table[n].loss = collisions->rate * std::pow(n / (modes - 1.0), collisions->power);
      restore_moments(table, mode_integrals(modes));
      std::copy(table.begin(), table.end(), values);
    };
    tables_[s] = system.device.tabulate<List<Damping>>("vlaskew::Hypercollisions::rates", fill, modes);
  }
}

void DampingRates::add(const State& in, double gain, const State& out) const {
  system_.plasma.each_species([&](int s) {
    if (!given(tables_[s])) return;
    const Columns columns = system_.plasma.modes[s].columns(axis_);
    system_.device.for_each(system_.domain.box(columns.count),
                            AddDampingRate{{in.parts[s], columns, tables_[s]}, out.parts[s], gain}, columns.modes);
  });
}

}  // namespace vlaskew
