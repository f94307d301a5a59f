// Exact conservation (docs/beyond-the-paper.md).
#include "kernels/corrections/conservation.hpp"

#include <fmt/format.h>

#include "kernels/diagnostics/fluid.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

template <int V>
class ExactConservation : public StepOperator {
 public:
  explicit ExactConservation(const OperatorContext& context)
      : system_(context.system),
        device_(system_.device),
        original_(context.integrator.scratch()),
        ledger_(context.accounts.ledger),
        slopes_(
            system_.domain.allocate("vlaskew::Conservation::slopes", Index{plasma_.species_count} * count * count)),
        corrections_(
            device_.allocate<List<Correction>>("vlaskew::Conservation::corrections", plasma_.species_count)),
        status_(device_.allocate<List<ConservationStatus>>("vlaskew::Conservation::status", 1)),
        of_electrons_(device_.allocate<List<double>>("vlaskew::Conservation::electrons", FieldEnergy::count)),
        sums_(device_, sum_count(), system_.domain.mesh().lines, system_.domain.mesh().points()) {}

  void anchor(const Diagnostics& now) override {
    std::vector<Budget> budgets = device_.download(ledger_.of);
    for (int a = 0; a < 3; ++a) budgets[a].target = now.momenta[a] - now.external_impulses[a];
    budgets[Ledger::energy].target = now.total_energy + electron_energy() - now.external_work;
    for (int s = 0; s < plasma_.species_count; ++s)
      budgets[Ledger::particles + s].target = now.species[s].particles;
    device_.upload(ledger_.of, budgets.data());
  }

  void apply(double /*step*/) override {
    const auto region = device_.region("vlaskew::exact_conservation");
    measure(true);
    newton_step(0);
    for (int iteration = 1; iteration < most_iterations; ++iteration) {
      const bool goes_on = device_.only_if(&status_.data()->going, [&] {
        // SW's moments are linear, so their slopes stay as they are.
        if (plasma_.square_root) {
          correct();
          measure(false);
        }
        newton_step(iteration);
      });
      if (!goes_on) break;
    }
    correct();
    // The energy was reckoned with the field of the new charge.
    system_.field->constrain(system_.state, {});
  }

  void fetch_report() override { device_.fetch(&fetched_, status_); }

  void report(double time, Notices& warnings) override {
    if (fetched_.failures == 0 || std::exchange(warned_, true)) return;
    warnings.push_back(
        {Notice::Kind::too_few_modes, "conservation.exact",
         fmt::format("conservation.exact found no small correction in {} of the steps by t = {:.6g}, and left them "
                     "as they were: the "
                     "solution is far from resolved; raise the species' modes or scale{}",
                     fetched_.failures, time,
                     system_.model.could_adapt(system_.model.species.front()) ? ", or set adapt = true" : "")});
  }

 private:
  static constexpr int count = V + 2;
  static constexpr int most_iterations = 7;

  [[nodiscard]] int sum_count() const { return plasma_.species_count * SolveCorrection<V>::each + 2; }

  /// Boltzmann's, as the last measurement left it.
  [[nodiscard]] double electron_energy() const {
    if (!system_.field->boltzmann) return 0;
    sum_over_points(device_, sums_, FieldEnergy::count, SumFluid{system_.field->energy.fluid, of_electrons_});
    return system_.domain.cell() * device_.download(of_electrons_)[FieldEnergy::of_fluid];
  }

  /// SW corrects only once, and along one axis a CPU can do so in place.
  [[nodiscard]] bool in_place() const { return V == 1 && !plasma_.square_root && device_.direct(); }

  void measure(bool first) const {
    plasma_.each_species([&](int s) {
      const Modes& modes = plasma_.modes[s];
      const Rows copy = in_place() ? Rows() : original_.parts[s];
      const auto run = [&](auto kernel) {
        for_points(device_, system_.domain.box(), {modes.total, 100 * V, true, 2 * Index{modes.total}},
                   decltype(kernel){modes, system_.state.parts[s], copy, first, slopes_, s});
      };
      if (plasma_.square_root) return run(MeasureSlopes<V, true>{});
      run(MeasureSlopes<V, false>{});
    });
  }

  void newton_step(int iteration) const {
    const FieldSolver& field = *system_.field;
    const double sign = field.properties.sign;
    const bool first = iteration == 0;
    const bool keeps_momentum = field.properties.keeps_momentum() && !system_.forces.magnetic();
    device_.for_each(system_.domain.box(), CorrectedSource{count, plasma_.species, corrections_, first, sign,
                                                           slopes_, field.fixed_source, field.potential.source});
    field.solve_potential(system_.state, {}, {});
    const Rows state_fields = field.properties.lies_in_state ? system_.state.fields : Rows();
    sum_over_points(device_, sums_, sum_count(),
                    SolveCorrection<V>{plasma_.species, slopes_, field.potential.field, field.potential.value,
                                       field.energy, state_fields, sign, system_.domain.cell(),
                                       plasma_.square_root ? 2.0 : 1.0, keeps_momentum, first,
                                       iteration + 1 == most_iterations, corrections_, status_, ledger_});
  }

  void correct() const {
    plasma_.each_species([&](int s) {
      const Modes& modes = plasma_.modes[s];
      const Runs runs = in_place() ? Runs(modes, modes.total) : Runs(modes);
      const Rows& original = (in_place() ? system_.state : original_).parts[s];
      device_.for_each(system_.domain.box(runs.count(modes)),
                       ApplyCorrection<V>{modes, runs, system_.state.parts[s], original, corrections_, s},
                       runs.length);
    });
  }

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  Device& device_;
  const State& original_;
  Ledger ledger_;
  Rows slopes_;
  List<Correction> corrections_;
  List<ConservationStatus> status_;
  List<double> of_electrons_;
  Sums sums_;
  ConservationStatus fetched_{};
  bool warned_ = false;
};

}  // namespace

void add_exact_conservation(const OperatorContext& context, StepOperators& operators) {
  if (!context.system.model.exact_conservation) return;
  with_dimensions(context.system.plasma.dimensions, [&](auto dimensions) {
    operators.push_back(std::make_unique<ExactConservation<decltype(dimensions)::value>>(context));
  });
}

}  // namespace vlaskew
