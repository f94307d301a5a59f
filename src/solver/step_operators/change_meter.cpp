#include "solver/step_operators/change_meter.hpp"

namespace vlaskew {

ChangeMeter::ChangeMeter(const OperatorContext& context, const std::string& name, const Options& options)
    : system_(context.system), name_(name), kernel_{} {
  Device& device = system_.device;
  const Plasma& plasma = system_.plasma;
  const FieldSolver& field = *system_.field;
  const Account account = context.accounts.open(name);
  const Rows potential = options.by_species && field.properties.has_potential ? field.potential.value : Rows();
  kernel_ = {
      options.kinetic_energy ? plasma.dimensions : 0,
      options.momentum,
      plasma.species,
      plasma.moments,
      FieldSolver::rows_of(system_.state, field.allocate("vlaskew::Changes::field")),
      field.energy,
      field.properties.sign,
      system_.domain.cell(),
      false,
      device.allocate<List<double>>("vlaskew::Changes::before", account.totals.size() + 1 + plasma.species_count),
      account,
      {},
      {},
      potential};
  if (options.by_species)
    kernel_.by_species =
        device.allocate_constant<List<double>>("vlaskew::Changes::by_species", plasma.species_count);
  if (given(potential) || options.keeps_densities)
    kernel_.kept =
        system_.domain.allocate("vlaskew::Changes::densities", plasma.species_count + (given(potential) ? 1 : 0));
  sums_ = Sums(device, 1 + plasma.species_count * (kernel_.each() + 1), system_.domain.mesh().lines,
               system_.domain.mesh().points());
  added_.resize(account.totals.size());
  by_species_.resize(kernel_.by_species.size());
}

void ChangeMeter::count(bool after) const {
  const FieldSolver& field = *system_.field;
  const Plasma& plasma = system_.plasma;
  plasma.measure(system_.state, plasma.moments, larger(kernel_.each(), field.properties.moments));
  if (given(kernel_.potential)) {
    field.solve_potential(system_.state, field.source_of(plasma.moments), kernel_.fields);
  } else {
    field.solve(system_.state, plasma.moments, {kernel_.fields, {}, {}, 0});
  }
  if (!after && given(kernel_.kept)) {
    system_.device.for_each(system_.domain.box(kernel_.kept.extent(1)),
                            KeepDensities{plasma.moments, plasma.species_count, kernel_.potential, kernel_.kept});
  }
  CountChange kernel = kernel_;
  kernel.after = after;
  sum_over_points(system_.device, sums_, kernel.count(), kernel);
}

void ChangeMeter::forget_state() const { zero_where_failed(system_.device, kernel_.by_species); }

void ChangeMeter::declare(SavedArrays& arrays) const {
  if (given(kernel_.by_species)) arrays.add_vector(name_ + "_by_species", system_.device, kernel_.by_species);
}

void ChangeMeter::fetch_report() {
  system_.device.fetch(added_.data(), kernel_.account.totals);
  if (!by_species_.empty()) system_.device.fetch(by_species_.data(), kernel_.by_species);
}

}  // namespace vlaskew
