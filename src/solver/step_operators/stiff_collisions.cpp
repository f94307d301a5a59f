#include "solver/step_operators/stiff_collisions.hpp"

#include <fmt/format.h>

#include "initial/collision_setup.hpp"
#include "kernels/algebra/vectors.hpp"
#include "kernels/collisions/stiff_fluxes.hpp"
#include "kernels/corrections/reshape.hpp"
#include "model/mixture.hpp"
#include "settings/stiffness.hpp"
#include "solver/step_operators/colliding_species.hpp"

namespace vlaskew {
namespace {

/// It keeps the fluxes that transport has left, and sets them for the next step once the collisions have led.
class TrapezoidalFluxes : public StepOperator {
 public:
  TrapezoidalFluxes(const OperatorContext& context, const std::vector<int>& stiff)
      : system_(context.system),
        scratch_(context.integrator.scratch()),
        moments_(plasma_.allocate_moments("vlaskew::Collisions::moments", plasma_.moment_forms[0].count(), true)) {
    const Domain& domain = system_.domain;
    const std::vector<int> members = mixture_of(system_.model);
    const auto frictions =
        device_.copy_of("vlaskew::Collisions::frictions", std::vector{frictions_of(system_.model)});
    const auto listed = device_.copy_of("vlaskew::Collisions::members", members);
    for (const int s : stiff) {
      const Modes& modes = plasma_.modes[s];
      const auto place = std::find(members.begin(), members.end(), s);
      const Rows kept =
          domain.allocate_constant("vlaskew::Collisions::kept_fluxes", KeptFluxes::count(plasma_.dimensions));
      const FluxOperands operands{modes,
                                  plasma_.square_root,
                                  plasma_.square_root ? 0 : domain.mesh().dimensions,
                                  system_.state.parts[s],
                                  moments_,
                                  s,
                                  kept};
      FluxChange change{operands, make_ladder(device_, modes, true), {}};
      change.tables = domain.allocate("vlaskew::Collisions::flux_tables", change.first_change() + kept.extent(1));
      const int member = place != members.end() ? static_cast<int>(place - members.begin()) : -1;
      species_.push_back(
          {{operands, own_rates(system_.model.species[s]), frictions, listed, member, plasma_.species, 0},
           {change, 0},
           {change, Runs(modes)}});
    }
  }

  // If a step fails, its lead counts for the parts that retry it.
  void lead(double step) override {
    if (ahead_ <= 0) change(step / 2);
    ahead_ = larger(ahead_, step / 2);
  }

  void apply(double step) override {
    const auto region = device_.region("vlaskew::collisions");
    ahead_ = larger(ahead_ - step, 0.0);
    plasma_.measure(system_.state, moments_, moments_.forms);
    each_species([&](const Kernels& own) {
      KeepFluxes keep = own.keep;
      keep.step = step;
      device_.for_each(system_.domain.box(), keep, 64);
    });
  }

  void show() const {
    if (ahead_ <= 0) change(0);
  }

  void forget_state() override {
    ahead_ = 0;
    for (const Kernels& own : species_) clear(device_, flattened(own.keep.kept));
  }

  void declare(SavedArrays& arrays) override {
    for (const Kernels& own : species_)
      arrays.add_rows(fmt::format("kept_fluxes_{}", own.keep.species), system_.domain, own.keep.kept).optional =
          true;
  }

 private:
  struct Kernels {
    KeepFluxes keep;
    PrepareFluxChange prepare;
    AddFluxChange add;
  };

  /// Dougherty's operator damps a moment at its degree times its rate.
  [[nodiscard]] Rows own_rates(const Model::Species& species) const {
    const Domain& domain = system_.domain;
    Rows rows = domain.allocate_constant("vlaskew::Collisions::flux_rates", 2);
    if (device_.dry()) return rows;
    const auto values_of = [&](RateKind kind) {
      return domain.partition().own_values(input::rate_values(species.rate(kind), species.key(), domain.axes()));
    };
    const std::vector<double> dougherty = values_of(RateKind::dougherty), bgk = values_of(RateKind::bgk);
    std::vector<double> rates;
    for (const int degree : {2, 3}) {
      for (std::size_t j = 0; j < bgk.size(); ++j) rates.push_back(degree * dougherty[j] + bgk[j]);
    }
    domain.upload(rows, rates.data(), Domain::Points::kernels);
    return rows;
  }

  template <class Work>
  void each_species(const Work& work) const {
    device_.side_by_side(static_cast<int>(species_.size()), [&](int i) { work(species_[i]); });
  }

  void change(double ahead) const {
    const auto region = device_.region("vlaskew::collisions");
    const Domain& domain = system_.domain;
    plasma_.measure(system_.state, moments_, moments_.forms);
    each_species([&](const Kernels& own) {
      PrepareFluxChange prepare = own.prepare;
      prepare.lead = ahead;
      const Modes& modes = prepare.modes;
      device_.for_each(domain.box(modes.dimensions), prepare, Index{8} * modes.count[0]);
      device_.for_each(domain.box(own.add.runs.count(modes)), own.add, modes.count[0]);
      if (plasma_.square_root)
        restore_root(device_, domain.mesh().points(), modes, own.add.state, scratch_.parts[prepare.species],
                     moments_, prepare.species, {}, {});
    });
    system_.truncate(system_.state);
  }

  System& system_;
  Device& device_ = system_.device;
  const Plasma& plasma_ = system_.plasma;
  const State& scratch_;
  MomentRows moments_;
  std::vector<Kernels> species_;
  double ahead_ = 0;
};

class ShownFluxes : public StepOperator {
 public:
  explicit ShownFluxes(const TrapezoidalFluxes& fluxes) : fluxes_(fluxes) {}

  void apply(double /*step*/) override { fluxes_.show(); }

 private:
  const TrapezoidalFluxes& fluxes_;
};

}  // namespace

StiffCollisions make_stiff_collisions(const OperatorContext& context) {
  const Model& model = context.system.model;
  std::vector<int> stiff;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    if (!model.species[s].by_degree() && input::is_stiff(model, model.species[s]))
      stiff.push_back(static_cast<int>(s));
  }
  if (stiff.empty()) return {};
  auto before = std::make_unique<TrapezoidalFluxes>(context, stiff);
  auto after = std::make_unique<ShownFluxes>(*before);
  return {std::move(before), std::move(after)};
}

}  // namespace vlaskew
