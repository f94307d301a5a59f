// The energy of Boltzmann's electrons or the hybrid model's, what the latter's resistivities take, and the warning
// of its floor.
#include <fmt/format.h>

#include "kernels/diagnostics/fluid.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class FluidBudget : public StepOperator {
 public:
  explicit FluidBudget(const OperatorContext& context)
      : system_(context.system),
        sums_(system_.device, FieldEnergy::count, system_.domain.mesh().lines, system_.domain.mesh().points()),
        totals_(system_.device.allocate<List<double>>("vlaskew::Hybrid::totals", FieldEnergy::count)),
        dissipated_(context.accounts.ledger.of.size()) {
    sums_.first_maximum = FieldEnergy::deepest;
    const Model::Field& field = system_.model.field;
    if (field.resistivity > 0 || field.hyper_resistivity > 0)
      system_.dissipated = context.accounts.open("resistive_budgets");
  }

  void apply(double /*step*/) override {}

  // The measurement has just solved for the field.
  void fetch_report() override {
    sum_over_points(system_.device, sums_, FieldEnergy::count, SumFluid{system_.field->energy.fluid, totals_});
    system_.device.fetch(fetched_.data(), totals_);
    if (system_.dissipated) system_.device.fetch(dissipated_.data(), system_.dissipated->totals);
  }

  void complete(Diagnostics& result) const override {
    result.electron_energy = system_.domain.cell() * fetched_[FieldEnergy::of_fluid];
    result.floor_energy = system_.domain.cell() * fetched_[FieldEnergy::of_floor];
    result.resistive_energy = dissipated_[Ledger::energy];
    result.total_energy += result.electron_energy;
  }

  void report(double time, Notices& warnings) override {
    const double depth = fetched_[FieldEnergy::deepest], floor = system_.model.field.electrons.floor;
    if (!(depth > 0) || std::exchange(warned_, true)) return;
    warnings.push_back({Notice::Kind::doubtful_input, "field.electrons.floor",
                        fmt::format("by t = {:.4g} the ions' charge density has fallen to {:.3g}, below "
                                    "field.electrons.floor = {:g}, where Ohm's law "
                                    "is wrong. If the plasma is that thin, lower the floor. Otherwise raise "
                                    "space.points, or set field.hyper_resistivity.",
                                    time, floor - depth, floor)});
  }

 private:
  System& system_;
  Sums sums_;
  List<double> totals_;
  std::array<double, FieldEnergy::count> fetched_ = {};
  std::vector<double> dissipated_;
  bool warned_ = false;
};

}  // namespace

void add_fluid_electrons(const OperatorContext& context, StepOperators& operators) {
  if (context.system.model.has_fluid_electrons()) operators.push_back(std::make_unique<FluidBudget>(context));
}

}  // namespace vlaskew
