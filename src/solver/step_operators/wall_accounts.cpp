// The running totals of what has crossed each wall, and its potential and charge in the output (docs/walls.md).
#include <fmt/format.h>

#include "initial/net_charge.hpp"
#include "kernels/algebra/vectors.hpp"
#include "model/walls.hpp"
#include "solver/fields/electrodes.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class WallAccounts : public StepOperator {
 public:
  WallAccounts(const OperatorContext& context, Walls& walls)
      : system_(context.system),
        walls_(walls),
        book_{walls.tallies,
              device_.allocate_constant<Table<double>>("vlaskew::Walls::totals", walls.tallies.extent(0),
                                                       walls.tallies.extent(1)),
              system_.plasma.square_root && field_.properties.has_potential, context.accounts.open("wall_budgets")},
        surfaces_{
            field_.electrodes() != nullptr
                ? field_.electrodes()->surface
                : system_.domain.allocate_at_walls("vlaskew::Walls::surface", Surface::count),
            device_.allocate<Vector>("vlaskew::Walls::surface_sums", walls.tallies.extent(0) * SumSurfaces::count)},
        sums_(device_, static_cast<int>(book_.totals.size()), 1, system_.domain.most_face_points()),
        totals_(book_.totals.size()),
        surface_sums_(surfaces_.results.size()),
        first_products_(walls.tallies.extent(0)) {}

  void apply(double /*step*/) override {
    has_stepped_ = true;
    sum_over_points(device_, sums_, static_cast<int>(book_.totals.size()), book_);
    clear(device_, flattened(walls_.tallies));
  }

  void forget_state() override { zero_where_failed(device_, flattened(book_.totals)); }

  void anchor(const Diagnostics& /*now*/) override {
    if (has_stepped_) return;
    fetch_report();
    device_.wait();
    for (const PlacedWall& own : walls_of(system_.model.space)) first_products_[own.place] = product_of(own);
  }

  void declare(SavedArrays& arrays) override {
    arrays.add_vector("wall_totals", device_, flattened(book_.totals));
    const auto restore_products = [this](const double* values) {
      std::copy_n(values, first_products_.size(), first_products_.begin());
      has_stepped_ = true;
    };
    arrays.add({"wall_first_products", first_products_.size(),
                [this](double* values) { std::copy(first_products_.begin(), first_products_.end(), values); },
                restore_products});
    if (input::may_have_background(system_.model)) {
      arrays.add({"background", 1, [this](double* value) { *value = field_.background(); },
                  [this](const double* value) { field_.set_background(*value); }});
    }
    walls_.each_species([&](int wall, int s, SpeciesAtWalls& own) {
      const std::vector<double>& inflow = own.kept_inflow(wall % 2);
      if (inflow.empty()) return;
      arrays.add({fmt::format("inflow_{}_{}", wall_names.at(wall), s), inflow.size(),
                  [&inflow](double* values) { std::copy(inflow.begin(), inflow.end(), values); },
                  [&own, wall](const double* values) { own.restore_inflow(wall % 2, values); }});
    });
  }

  // The measurement before this has left the surfaces of a field that has a potential.
  void fetch_report() override {
    if (field_.properties.lies_in_state) system_.find_surface_charge(surfaces_.surface);
    sum_over_points(device_, sums_, static_cast<int>(surface_sums_.size()), surfaces_);
    device_.fetch(surface_sums_.data(), surfaces_.results);
    device_.fetch(totals_.data(), book_.totals);
  }

  void complete(Diagnostics& result) const override {
    for (const PlacedWall& own : walls_of(system_.model.space)) {
      const double* const totals = &totals_[own.place * book_.totals.extent(1)];
      const auto points = static_cast<double>(point_count(face_of(system_.domain.axes(), own.place)));
      const double product = product_of(own);
      result.field_energy += product;
      result.total_energy += product;
      result.wall_work.push_back(totals[WallTally::work] + (product - first_products_[own.place]));
      result.wall_potential.push_back(surface_sum(own, SumSurfaces::potential) / points);
      result.wall_charge.push_back(area_of(own) * surface_sum(own, SumSurfaces::charge));
      for (int s = 0; s < system_.plasma.species_count; ++s) {
        result.species[s].wall_particles.push_back(totals[WallTally::of(s, WallFlux::particles)]);
        result.species[s].wall_energy.push_back(totals[WallTally::of(s, WallFlux::energy)]);
      }
    }
  }

 private:
  [[nodiscard]] double surface_sum(const PlacedWall& own, SumSurfaces::Entry entry) const {
    return surface_sums_[own.place * SumSurfaces::count + entry];
  }

  /// Around a face point.
  [[nodiscard]] double area_of(const PlacedWall& own) const {
    return system_.domain.cell() / system_.domain.grid(own.axis()).spacing();
  }

  /// A given potential times its wall's charge, which the field's energy and the ledger leave out
  /// (`PotentialEnergy`).
  [[nodiscard]] double product_of(const PlacedWall& own) const {
    if (electrode_of(system_.model, own.wall) != WallPotential::given) return 0;
    return field_.properties.sign * area_of(own) * surface_sum(own, SumSurfaces::product);
  }

  System& system_;
  Device& device_ = system_.device;
  FieldSolver& field_ = *system_.field;
  Walls& walls_;
  BookTallies book_;
  SumSurfaces surfaces_;
  Sums sums_;
  std::vector<double> totals_, surface_sums_;  ///< as they were last fetched
  std::vector<double> first_products_;
  bool has_stepped_ = false;
};

}  // namespace

void add_wall_accounts(const OperatorContext& context, StepOperators& operators) {
  if (std::optional<Walls>& walls = context.system.walls)
    operators.push_back(std::make_unique<WallAccounts>(context, *walls));
}

}  // namespace vlaskew
