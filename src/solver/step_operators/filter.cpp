// The filter in space, after each step (docs/walls.md).
#include <deque>

#include "basis/hermite.hpp"
#include "model/walls.hpp"
#include "solver/plasma/forms.hpp"
#include "solver/step_operators/axis_filter.hpp"
#include "solver/step_operators/change_meter.hpp"

namespace vlaskew {
namespace {

class SpatialFilter : public StepOperator {
 public:
  explicit SpatialFilter(const OperatorContext& context)
      : system_(context.system),
        scratch_(context.integrator.scratch()),
        // A field in the state has its own equation, and would not follow a density that is smoothed.
        has_light_(system_.field->properties.lies_in_state),
        restores_(has_light_ || plasma_.square_root),
        meter_(context, "filter_budgets", {restores_, false, false, restores_}),
        parts_(plasma_.species_count + (has_light_ ? 1 : 0)) {
    for (int axis = 0; axis < system_.domain.mesh().dimensions; ++axis) {
      if (model_.space.filter_along(axis) == 0) continue;
      for (int s = 0; s < plasma_.species_count; ++s) add_species(s, axis);
      if (has_light_) add_light(axis);
    }
    for (const Modes& modes : plasma_.modes) densities_.push_back(density_form(modes));
  }

  void prepare(double step) override {
    for (int part = 0; part < static_cast<int>(parts_.size()); ++part) set_shares(part, step);
  }

  void apply(double step) override {
    Device& device = system_.device;
    const auto region = device.region("vlaskew::filter");
    const State& state = system_.state;
    // Under SW it keeps the sum of every mode, so only a field can change the energy.
    const bool is_metered = restores_ || system_.field->properties.moments > 0;
    if (is_metered) meter_.before();
    plasma_.each_species([&](int s) {
      if (model_.species[s].adapt) set_shares(s, step);
      for (const AxisFilter& filter : parts_[s]) filter.apply(state.parts[s], scratch_.parts[s]);
    });
    if (restores_) restore_densities();
    if (has_light_) {
      for (const AxisFilter& filter : parts_.back()) filter.apply(state.fields, scratch_.fields);
      if (system_.domain.mesh().dimensions > 1) system_.field->restore_constraints(state);
    }
    if (is_metered) meter_.after();
  }

  void fetch_report() override { meter_.fetch_report(); }
  void complete(Diagnostics& result) const override { result.filter_energy = meter_.added(Ledger::energy); }

 private:
  struct DensityForm {
    Index terms;
    double inverse_norm;
  };

  static DensityForm density_form(const Modes& modes) {
    const Factors factors = moment_factors(false, modes, {});
    DensityForm form{0, 0};
    double norm = 0;
    for (const Term& z : factors[2]) {
      for (const Term& y : factors[1]) {
        for (const Term& x : factors[0]) {
          if (modes.by_degree && x.row + y.row + z.row >= modes.count[0]) continue;
          ++form.terms;
          norm += std::pow(x.weight * y.weight * z.weight, 2);
        }
      }
    }
    form.inverse_norm = 1 / norm;
    return form;
  }

  template <class Test>
  [[nodiscard]] std::array<bool, 2> mirrors(int axis, const Test& is_mirror) const {
    std::array<bool, 2> sides = {};
    for (const PlacedWall& own : walls_of(model_.space)) {
      if (own.axis() == axis) sides[own.side()] = is_mirror(own.wall);
    }
    return sides;
  }

  void add_species(int s, int axis) {
    const Columns columns = plasma_.modes[s].columns(axis);
    std::vector<RowParity> parities(plasma_.modes[s].total);
    for (std::size_t row = 0; row < parities.size(); ++row)
      parities[row] = row / columns.stride % columns.modes % 2 == 0 ? RowParity::even : RowParity::odd;
    parts_[s].emplace_back(
        system_.domain, axis,
        mirrors(axis, [](const Wall& wall) { return wall.particles == WallParticles::reflecting; }), parities);
  }

  /// The components along the axis are left alone, since the divergences hold them.
  void add_light(int axis) {
    std::vector<RowParity> parities(6, RowParity::odd);
    std::fill_n(parities.begin(), 3, RowParity::even);
    parities[axis] = parities[3 + axis] = RowParity::unfiltered;
    parts_.back().emplace_back(system_.domain, axis,
                               mirrors(axis, [](const Wall& wall) { return wall.light == WallLight::symmetric; }),
                               parities);
  }

  void set_shares(int part, double step) const {
    for (const AxisFilter& filter : parts_[part]) {
      if (part == plasma_.species_count) {
        filter.set_share(step, {}, system_.field->properties.light_speed);
      } else {
        filter.set_share(step, plasma_.modes[part].data, largest_node(plasma_.modes[part].count[filter.axis]));
      }
    }
  }

  void restore_densities() const {
    plasma_.measure(system_.state, plasma_.moments, 1);
    plasma_.each_species([&](int s) {
      if (!plasma_.square_root && model_.species[s].charge == 0) return;
      system_.device.for_each(
          system_.domain.box(plasma_.square_root ? plasma_.modes[s].total : densities_[s].terms),
          RestoreDensity{plasma_.moment_forms[s], densities_[s].inverse_norm, plasma_.moments, s,
                         meter_.densities(), system_.state.parts[s]});
    });
  }

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  const Model& model_ = system_.model;
  const State& scratch_;
  bool has_light_, restores_;
  ChangeMeter meter_;
  std::vector<std::deque<AxisFilter>> parts_;
  std::vector<DensityForm> densities_;  ///< SW's, by species
};

}  // namespace

void add_filter(const OperatorContext& context, StepOperators& operators) {
  if (context.system.model.space.is_filtered()) operators.push_back(std::make_unique<SpatialFilter>(context));
}

}  // namespace vlaskew
