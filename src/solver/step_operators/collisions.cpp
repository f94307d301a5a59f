// Collisions within a species (docs/collisions.md).
#include <fmt/format.h>

#include "basis/hermite.hpp"
#include "initial/relaxation.hpp"
#include "kernels/collisions/collide.hpp"
#include "solver/equations/forms.hpp"
#include "solver/step_operators/moment_vectors.hpp"
#include "solver/step_operators/relaxation.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// Dougherty's operator loses moments only through its last modes, and is most stable if it gets them back there.
/// BGK may have to leave the very last alone.
Table<const LadderCoefficients> make_rungs(Device& device, const Modes& modes, bool bgk) {
  const int longest = *std::max_element(modes.count, modes.count + 3);
  const auto fill = [&](LadderCoefficients* rungs) {
    for (int a = 0; a < modes.dimensions; ++a, rungs += longest) {
      const int count = modes.count[a];
      const bool spares_edge = count % 2 != 0 && count >= least_modes_for_edge;
      const auto weight = [&](int n) {
        return !bgk ? std::pow((n + 1.0) / count, 4) : spares_edge && n + 1 == count ? 0.0 : 1.0;
      };
      const MomentVectors integrals = mode_integrals(count);
      const Orthogonalised basis(integrals, weight);
      for (int n = 0; n < count; ++n) {
        rungs[n] = {{}, 1 / std::sqrt(n + 1.0), std::sqrt(n / (n + 1.0))};
        for (int k = 0; k < 3; ++k)
          rungs[n].duals[k] = static_cast<double>(weight(n) * basis.dual(k, integrals[n]));
      }
    }
  };
  return device.tabulate<Table<const LadderCoefficients>>("vlaskew::Collisions::rungs", fill, modes.dimensions,
                                                          longest);
}

/// The moments up to the second, and the edges of local_maxwellian.hpp. An even count has one in its last even
/// mode.
Forms make_collision_forms(Device& device, bool square_root, const Modes& modes, int edges) {
  FormList forms(square_root, modes);
  const std::vector<Powers> powers = moment_powers(modes.dimensions);
  for (int k = 0; k <= 2 * modes.dimensions; ++k) {
    Factors factors = moment_factors(square_root, modes, powers[k]);
    // The small terms come first. Lost to round-off, they would be the same loss at every step.
    for (Factor& factor : factors) std::reverse(factor.begin(), factor.end());
    forms.add(std::move(factors));
  }
  for (int a = 0; a < edges; ++a) {
    Factors factors = moment_factors(false, modes, {});
    const Term last = factors[a].back();
    factors[a] = {{last.row, 0, (last.row + 1) * last.weight}};
    forms.add(std::move(factors));
  }
  return forms.build(device, "vlaskew::Collisions::forms");
}

class PhysicalCollisions : public Relaxation {
 public:
  PhysicalCollisions(System& system, bool bgk, const State& scratch, bool joins_halves)
      : Relaxation(system, bgk ? &Species::bgk : &Species::dougherty, bgk ? "bgk" : "dougherty",
                   joins_halves ? &scratch : nullptr),
        scratch_(scratch),
        bgk_(bgk),
        edges_(system.square_root ? 0 : system.domain.mesh().dimensions),
        moments_(
            system.allocate_moments("vlaskew::Collisions::moments", 1 + 2 * system.dimensions + edges_, true)) {
    Device& device = system.device;
    const Domain& domain = system.domain;
    for (const Paced& paced : paced_) {
      const Modes& modes = system.modes[paced.species];
      const Index notes = collision_scratch_rows(device, scheme(), modes);
      species_.push_back({make_collision_forms(device, system.square_root, modes, edges_),
                          make_rungs(device, modes, bgk),
                          domain.allocate("vlaskew::Collisions::local",
                                          Local::first_of_axes + Index{modes.dimensions} * Local::each),
                          PointScratchPool(device, domain.box(), domain.mesh().pitch, notes),
                          Sums(device, CountCollisions::count, domain.mesh().lines, domain.mesh().points()),
                          device.allocate<List<double>>("vlaskew::Collisions::counts", CountCollisions::count)});
    }
  }

  void fetch_report() override {
    for (Colliding& own : species_) {
      sum_over_points(system_.device, own.sums, CountCollisions::count, CountCollisions{own.local, own.counts});
      system_.device.fetch(own.fetched.data(), own.counts);
    }
  }

  void report(double time, std::vector<std::string>& notices) override {
    for (std::size_t i = 0; i < species_.size(); ++i) {
      const auto [particles, made, missed] = species_[i].fetched;
      const bool stops = missed > 0.01 * made && missed > 0.1 * particles;
      if (!stops && (!(missed > 1e-3 * made) || std::exchange(species_[i].warned, true))) continue;
      const Species& species = system_.problem.species[paced_[i].species];
      const std::string text = fmt::format(
          "by t = {0:.6g}, {1:.3g}% of the collisions of {2} fell where its basis cannot hold the local "
          "Maxwellian, or "
          "where its last modes are full, and there they fail or grow; raise species.{2}.modes, and keep "
          "species.{2}.scale near the lowest thermal speed{3}",
          time, 100 * missed / made, species.name, species.adapt ? "" : ", or set adapt = true");
      if (stops) throw RunError(text);
      notices.push_back(text);
    }
  }

 private:
  struct Colliding {
    Forms forms;
    Table<const LadderCoefficients> rungs;
    Rows local;
    PointScratchPool slates;
    Sums sums;
    List<double> counts;
    std::array<double, CountCollisions::count> fetched = {};
    bool warned = false;
  };

  [[nodiscard]] CollisionScheme scheme() const {
    return !bgk_                 ? CollisionScheme::dougherty
           : system_.square_root ? CollisionScheme::bgk_root
                                 : CollisionScheme::bgk;
  }

  void collide(const Paced& paced, const Colliding& own, bool lasts) const {
    Device& device = system_.device;
    const int s = paced.species;
    const Modes& modes = system_.modes[s];
    const Rows& state = system_.state.parts[s];
    measure(device, {own.forms, state, moments_.rows, moments_.first_row(s, 0), moments_.chunks}, moments_.forms,
            system_.domain.mesh().points());
    device.for_each(
        system_.domain.box(),
        FindMaxwellian{modes, moments_, s, edges_, system_.square_root, bgk_, lasts, paced.pace, own.local}, 32);
    vlaskew::collide(device, scheme(), own.slates, {modes, own.rungs, own.local, state, scratch_.parts[s], lasts});
  }

  void relax(bool lasts) override {
    system_.device.side_by_side(static_cast<int>(species_.size()),
                                [&](int i) { collide(paced_[i], species_[i], lasts); });
    system_.truncate(system_.state);
  }

  const State& scratch_;
  bool bgk_;
  int edges_;
  MomentRows moments_;
  std::vector<Colliding> species_;  ///< beside `paced_`
};

/// With one axis no columns share their tables, so each half is dear; and no look at the state needs the scratch.
bool joins_halves(const OperatorContext& context) { return context.system.dimensions == 1; }

}  // namespace

std::unique_ptr<StepOperator> make_dougherty(const OperatorContext& context) {
  if (!input::any_species(context.system.problem, &Species::dougherty)) return nullptr;
  return std::make_unique<PhysicalCollisions>(context.system, false, context.integrator.scratch(),
                                              joins_halves(context));
}

std::unique_ptr<StepOperator> make_bgk(const OperatorContext& context) {
  if (!input::any_species(context.system.problem, &Species::bgk)) return nullptr;
  const bool is_last = !input::any_species(context.system.problem, &Species::dougherty);
  return std::make_unique<PhysicalCollisions>(context.system, true, context.integrator.scratch(),
                                              is_last && joins_halves(context));
}

}  // namespace vlaskew
