// Hypercollisions along each axis that has modes enough (docs/beyond-the-paper.md), or by total degree.
#include "kernels/collisions/hypercollisions.hpp"

#include "basis/hermite.hpp"
#include "kernels/corrections/reshape.hpp"
#include "solver/integrators/damping_rates.hpp"
#include "solver/step_operators/moments_by_degree.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class Hypercollisions : public StepOperator {
 public:
  explicit Hypercollisions(const OperatorContext& context)
      : system_(context.system),
        scratch_(context.integrator.scratch()),
        species_(plasma_.species_count),
        in_halves_(system_.model.has_relaxation()) {
    for (int s = 0; s < plasma_.species_count; ++s) {
      if (!system_.model.species[s].hypercollisions) continue;
      const Modes& modes = plasma_.modes[s];
      Tables& own = species_[s];
      if (modes.by_degree) own.by_degree.emplace(system_.domain, modes);
      for (int a = 0; a < modes.dimensions && !modes.by_degree; ++a) {
        if (!system_.model.species[s].can_damp(a) || context.integrator.damps_along(a)) continue;
        own.axes.push_back(
            {a, mode_integrals(modes.count[a]), std::vector<Damping>(modes.count[a]),
             system_.device.allocate<List<Damping>>("vlaskew::Hypercollisions::damping", modes.count[a])});
      }
      own.kept = system_.device.allocate<Table<double>>("vlaskew::Hypercollisions::kept", modes.dimensions,
                                                        modes.bands.extent(1));
      own.kept_on_host.assign(own.kept.size(), 1.0);
    }
  }

  void prepare(double whole_step) override {
    const double step = in_halves_ ? whole_step / 2 : whole_step;
    for (int s = 0; s < plasma_.species_count; ++s) {
      Tables& own = species_[s];
      const Collisions collisions = system_.model.species[s].hypercollisions.value_or(Collisions{});
      const auto exponent_of = [&](int n, int modes) {
        return -std::abs(step) * collisions.rate * std::pow(n / (modes - 1.0), collisions.power);
      };
      if (own.by_degree)
        own.by_degree->damp(
            [&](int degree) { return -std::expm1(exponent_of(degree, plasma_.modes[s].count[0])); });
      for (AxisTable& table : own.axes) {
        const int modes = static_cast<int>(table.on_host.size());
        for (int n = 0; n < modes; ++n) {
          const double exponent = exponent_of(n, modes);
          table.on_host[n].loss = -std::expm1(exponent);
          // Never zero, so that damping can be undone.
          own.kept_on_host[table.axis * own.kept.extent(1) + n] = std::exp(larger(exponent, -70.0));
        }
        restore_moments(table.on_host, table.integrals);
        system_.device.send(table.damping, table.on_host.data());
      }
      if (!own.axes.empty()) system_.device.send(own.kept, own.kept_on_host.data());
    }
  }

  void lead(double step) override {
    if (in_halves_) apply(step);
  }

  void apply(double /*step*/) override {
    const auto region = system_.device.region("vlaskew::hypercollisions");
    const State& state = system_.state;
    if (plasma_.square_root) plasma_.measure(state, plasma_.moments, plasma_.moments.forms);
    plasma_.each_species([&](int s) {
      const Modes& modes = plasma_.modes[s];
      if (const auto& by_degree = species_[s].by_degree) return by_degree->apply(state.parts[s]);
      if (plasma_.square_root && !species_[s].axes.empty()) {
        return restore_root(system_.device, system_.domain.mesh().points(), modes, state.parts[s],
                            scratch_.parts[s], plasma_.moments, s, species_[s].kept, {});
      }
      for (const AxisTable& table : species_[s].axes) {
        const Columns columns = modes.columns(table.axis);
        system_.device.for_each(system_.domain.box(columns.count),
                                DampColumns{{state.parts[s], columns, table.damping}}, columns.modes);
      }
    });
    if (plasma_.square_root) system_.truncate(state);
  }

 private:
  /// The copies on the host are kept, so that a change of the step allocates nothing.
  struct AxisTable {
    int axis;
    MomentVectors integrals;
    std::vector<Damping> on_host;
    List<Damping> damping;
  };
  struct Tables {
    std::vector<AxisTable> axes;
    Table<double> kept;
    std::vector<double> kept_on_host;
    std::optional<MomentsByDegree> by_degree;
  };

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  const State& scratch_;
  std::vector<Tables> species_;
  /// Alone, a whole step after each step differs from two halves only at the ends of the run. Beside collisions
  /// or Krook's operator, it would cost the method its second order.
  bool in_halves_;
};

}  // namespace

void add_hypercollisions(const OperatorContext& context, StepOperators& operators) {
  const std::vector<Model::Species>& species = context.system.model.species;
  const auto is_damped = [](const Model::Species& own) { return own.hypercollisions.has_value(); };
  if (std::any_of(species.begin(), species.end(), is_damped))
    operators.push_back(std::make_unique<Hypercollisions>(context));
}

}  // namespace vlaskew
