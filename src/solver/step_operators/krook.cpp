// Relaxation to the initial distribution, for absorbing layers (docs/collisions.md).
#include "kernels/collisions/krook.hpp"

#include <fmt/format.h>

#include "expression/formula.hpp"
#include "initial/initial_species.hpp"
#include "kernels/algebra/vectors.hpp"
#include "solver/step_operators/change_meter.hpp"
#include "solver/step_operators/rate_operator.hpp"

namespace vlaskew {
namespace {

class Krook : public RateOperator {
 public:
  explicit Krook(const OperatorContext& context)
      : RateOperator(context.system, RateKind::krook),
        device_(system_.device),
        meter_(context, "krook_budgets", {}),
        targets_(plasma_.species_count) {
    for (const Relaxing& own : relaxing_)
      targets_[own.species] = system_.plasma.add_series("vlaskew::Krook::target", own.species);
  }

  void anchor(const Diagnostics& now) override {
    all_charges_ = 0;
    for (int s = 0; s < plasma_.species_count; ++s)
      all_charges_ += std::abs(charge_of(s) * now.species[s].particles);
    const std::vector<SpeciesData> frames = device_.download(plasma_.species);
    for (const Relaxing& own : relaxing_) set_target(own.species, frames[own.species]);
    frames_ = frames;
  }

  void declare(SavedArrays& arrays) override {
    for (const Relaxing& own : relaxing_) {
      SavedArray& target =
          arrays.add_rows(fmt::format("krook_target_{}", own.species), system_.domain, targets_[own.species]);
      target.restore = [this, upload = std::move(target.restore)](const double* values) {
        upload(values);
        frames_ = device_.download(plasma_.species);
      };
    }
  }

  void fetch_report() override { meter_.fetch_report(); }

  void complete(Diagnostics& result) const override {
    for (int a = 0; a < 3; ++a) result.krook_momenta[a] = meter_.added(a);
    result.krook_energy = meter_.added(Ledger::energy);
    for (const Relaxing& own : relaxing_)
      result.species[own.species].krook_particles = meter_.added(Ledger::particles + own.species);
  }

  // A periodic box has no field for a net charge, so a uniform background follows it unseen.
  void report(double time, Notices& warnings) override {
    if (system_.walls || system_.model.has_sources()) return;  // `NetCharge` watches those
    double net = 0;
    for (const Relaxing& own : relaxing_)
      net += charge_of(own.species) * meter_.added(Ledger::particles + own.species);
    if (!(std::abs(net) > 2e-3 * all_charges_) || std::exchange(warned_, true)) return;
    warnings.push_back(
        {Notice::Kind::doubtful_input, system_.model.species[relaxing_.front().species].key() + ".krook",
         fmt::format(
             "krook has changed the net charge by {:.2g}% of all charges by t = {:.4g}. The uniform "
             "background follows the mean charge, so no field opposes that. Absorbing layers are not walls: "
             "they do not charge up, and make no sheath.",
             100 * net / all_charges_, time)});
  }

 private:
  /// Zero unless the charges make the field.
  [[nodiscard]] double charge_of(int s) const {
    const Model& model = system_.model;
    return model.field_traits().coupling == Coupling::charge && !model.has_fluid_electrons()
               ? model.species[s].charge
               : 0;
  }

  /// The target must be in the basis of the state that has just been set.
  void set_target(int s, const SpeciesData& now) const {
    const Model::Species& species = system_.model.species[s];
    const Rows& target = targets_[s];
    const bool starts = frames_.empty();
    std::vector<Basis> bases;
    bool moved = starts || species.adapt;
    for (int a = 0; a < plasma_.dimensions; ++a) {
      const Frame& frame = now.along[a];
      bases.push_back({plasma_.modes[s].count[a], frame.shift, frame.scale});
      moved = moved || frame.shift != frames_[s].along[a].shift || frame.scale != frames_[s].along[a].scale;
    }
    if (!moved) return;
    if (starts) combine(device_, {flattened(target), flattened(system_.state.parts[s])});
    if (starts && system_.model.initial == nullptr) return;
    try {
      const Expansion series =
          input::project_in(system_.model, species, species.key(), bases, system_.domain.partition()).series;
      plasma_.upload(s, target, series);
    } catch (const input::MissingFunction&) {
      // Such a run is about to be restored, and its checkpoint has the target.
      if (!starts) throw;
    }
  }

  void relax(bool /*lasts*/) override {
    meter_.before();
    device_.side_by_side(static_cast<int>(relaxing_.size()), [&](int i) {
      const int s = relaxing_[i].species;
      device_.for_each(system_.domain.box(plasma_.modes[s].total),
                       RelaxToTarget{relaxing_[i].factors, targets_[s], system_.state.parts[s]});
    });
    system_.truncate(system_.state);
    // No current has carried the charge that came and went.
    system_.field->constrain(system_.state, {});
    meter_.after();
  }

  Device& device_;
  ChangeMeter meter_;
  std::vector<Rows> targets_;        ///< by species
  std::vector<SpeciesData> frames_;  ///< when the state was last set
  double all_charges_ = 0;           ///< the sum of their sizes, at that time
  bool warned_ = false;
};

}  // namespace

void add_krook(const OperatorContext& context, StepOperators& operators) {
  if (context.system.model.has_rate(RateKind::krook)) operators.push_back(std::make_unique<Krook>(context));
}

}  // namespace vlaskew
