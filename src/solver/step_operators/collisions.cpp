// Collisions within a species (docs/collisions.md).
#include <fmt/format.h>

#include "basis/hermite.hpp"
#include "kernels/collisions/collide.hpp"
#include "solver/plasma/forms.hpp"
#include "solver/plasma/moment_vectors.hpp"
#include "solver/step_operators/moments_by_degree.hpp"
#include "solver/step_operators/rate_operator.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// The duals give back the moments that cutting off the series loses. Dougherty's operator loses them through its
/// last modes, and is most stable if it gets them back there. BGK spreads them over all modes, but for the last one
/// of an odd count, which holds the edge of local_maxwellian.hpp.
Table<const LadderCoefficients> make_ladder(Device& device, const Modes& modes, bool bgk) {
  const int longest = *std::max_element(modes.count, modes.count + 3);
  const auto fill = [&](LadderCoefficients* ladder) {
    for (int a = 0; a < modes.dimensions; ++a, ladder += longest) {
      const int count = modes.count[a];
      const bool spares_edge = count % 2 != 0 && count >= least_modes_for_edge;
      const auto weight = [&](int n) {
        return !bgk ? std::pow((n + 1.0) / count, 4) : spares_edge && n + 1 == count ? 0.0 : 1.0;
      };
      const MomentVectors integrals = mode_integrals(count);
      const Orthogonalised basis(integrals, weight);
      for (int n = 0; n < count; ++n) {
        ladder[n] = {{}, 1 / std::sqrt(n + 1.0), std::sqrt(n / (n + 1.0))};
        for (int k = 0; k < 3; ++k)
          ladder[n].duals[k] = static_cast<double>(weight(n) * basis.dual(k, integrals[n]));
      }
    }
  };
  return device.tabulate<Table<const LadderCoefficients>>("vlaskew::Collisions::ladder", fill, modes.dimensions,
                                                          longest);
}

/// The moments up to the second, and then the edges of local_maxwellian.hpp. An even count of modes has its edge in
/// its last even mode. Under total degree the damping keeps the edges empty, and the mixed moments take their
/// place.
Forms make_collision_forms(Device& device, bool square_root, const Modes& modes, int edges) {
  FormList forms(square_root, modes);
  const std::vector<Powers> powers = moment_powers(modes.dimensions);
  for (int k = 0; k <= 2 * modes.dimensions; ++k) {
    Factors factors = moment_factors(square_root, modes, powers[k]);
    // The small terms come first. Lost to round-off, they would be the same loss at every step.
    for (Factor& factor : factors) std::reverse(factor.begin(), factor.end());
    forms.add(std::move(factors));
  }
  for (int a = 0; a < modes.dimensions && modes.by_degree; ++a) {
    for (int b = 0; b < a; ++b) {
      Powers mixed = {};
      mixed[a] = mixed[b] = 1;
      forms.add(moment_factors(false, modes, mixed));
    }
  }
  for (int a = 0; a < edges && !modes.by_degree; ++a) {
    Factors factors = moment_factors(false, modes, {});
    const Term last = factors[a].back();
    factors[a] = {{last.row, 0, (last.row + 1) * last.weight}};
    forms.add(std::move(factors));
  }
  return forms.build(device, "vlaskew::Collisions::forms");
}

class PhysicalCollisions : public RateOperator {
 public:
  PhysicalCollisions(System& system, RateKind kind, const State& scratch, bool joins_halves)
      : RateOperator(system, kind, joins_halves ? &scratch : nullptr),
        scratch_(scratch),
        bgk_(kind == RateKind::bgk),
        edges_(system.plasma.square_root ? 0 : system.domain.mesh().dimensions),
        moments_(system.plasma.allocate_moments("vlaskew::Collisions::moments",
                                                1 + 2 * system.plasma.dimensions + extra_forms(), true)) {
    Device& device = system.device;
    const Domain& domain = system.domain;
    for (const Relaxing& relaxing : relaxing_) {
      const Modes& modes = system.plasma.modes[relaxing.species];
      const Index scratch_rows = collision_scratch_rows(device, scheme(), modes);
      species_.push_back({make_collision_forms(device, system.plasma.square_root, modes, edges_),
                          make_ladder(device, modes, bgk_),
                          domain.allocate("vlaskew::Collisions::local",
                                          Local::first_of_axes + Index{modes.dimensions} * Local::each),
                          PointScratchPool(device, domain.box(), domain.mesh().pitch, scratch_rows, modes),
                          Sums(device, CountCollisions::count, domain.mesh().lines, domain.mesh().points()),
                          device.allocate<List<double>>("vlaskew::Collisions::counts", CountCollisions::count)});
      if (modes.by_degree)
        species_.back().targets = species_.back().by_degree.emplace(domain, modes).allocate_targets();
    }
  }

  void fetch_report() override {
    for (Colliding& own : species_) {
      sum_over_points(system_.device, own.sums, CountCollisions::count, CountCollisions{own.local, own.counts});
      system_.device.fetch(own.fetched.data(), own.counts);
    }
  }

  void report(double time, Notices& warnings) override {
    for (std::size_t i = 0; i < species_.size(); ++i) {
      const auto [particles, made, missed] = species_[i].fetched;
      const bool stops = missed > 0.01 * made && missed > 0.1 * particles;
      if (!stops && (!(missed > 1e-3 * made) || std::exchange(species_[i].warned, true))) continue;
      const Model::Species& species = system_.model.species[relaxing_[i].species];
      const std::string text = fmt::format(
          "by t = {0:.6g}, {1:.3g}% of the collisions of {2} fell where its basis cannot hold the local "
          "Maxwellian, or "
          "where its last modes are full, and there they fail or grow; raise species.{2}.modes, and keep "
          "species.{2}.scale near the lowest thermal speed{3}",
          time, 100 * missed / made, species.name,
          system_.model.could_adapt(species) ? ", or set adapt = true" : "");
      Notice notice{Notice::Kind::basis_unsuited, species.key() + ".modes", text};
      if (stops) throw RunError(notice);
      warnings.push_back(std::move(notice));
    }
  }

 private:
  struct Colliding {
    Forms forms;
    Table<const LadderCoefficients> ladder;
    Rows local;
    PointScratchPool scratch;
    Sums sums;
    List<double> counts;
    std::array<double, CountCollisions::count> fetched = {};
    bool warned = false;
    std::optional<MomentsByDegree> by_degree = {};
    Rows targets = {};
  };

  [[nodiscard]] int extra_forms() const {
    const auto is_by_degree = [](const Modes& modes) { return modes.by_degree; };
    const bool has_mixed = std::any_of(plasma_.modes.begin(), plasma_.modes.end(), is_by_degree);
    return larger(edges_, has_mixed ? plasma_.dimensions * (plasma_.dimensions - 1) / 2 : 0);
  }

  [[nodiscard]] CollisionScheme scheme() const {
    return !bgk_                 ? CollisionScheme::dougherty
           : plasma_.square_root ? CollisionScheme::bgk_root
                                 : CollisionScheme::bgk;
  }

  void collide(const Relaxing& relaxing, const Colliding& own, bool lasts) const {
    Device& device = system_.device;
    const int s = relaxing.species;
    const Modes& modes = plasma_.modes[s];
    const Rows& state = system_.state.parts[s];
    measure(device, {own.forms, state, moments_.rows, moments_.first_row(s, 0), moments_.chunks}, own.forms.count(),
            system_.domain.mesh().points());
    device.for_each(system_.domain.box(),
                    FindMaxwellian{modes, moments_, s, modes.by_degree ? 0 : edges_, plasma_.square_root, bgk_,
                                   lasts, relaxing.factors, own.local},
                    32);
    vlaskew::collide(device, scheme(), own.scratch,
                     {modes, own.ladder, own.local, state, scratch_.parts[s], lasts});
    if (!own.by_degree) return;
    device.for_each(system_.domain.box(),
                    FindRelaxedMoments{moments_, s, modes.dimensions, bgk_, own.local, own.targets}, 32);
    own.by_degree->apply(state, own.targets);
  }

  void relax(bool lasts) override {
    system_.device.side_by_side(static_cast<int>(species_.size()),
                                [&](int i) { collide(relaxing_[i], species_[i], lasts); });
    system_.truncate(system_.state);
  }

  const State& scratch_;
  bool bgk_;
  int edges_;
  MomentRows moments_;
  std::vector<Colliding> species_;  ///< beside `relaxing_`
};

}  // namespace

void add_collisions(const OperatorContext& context, StepOperators& operators) {
  std::vector<RateKind> kinds;
  for (auto row = rate_table.rbegin(); row != rate_table.rend(); ++row) {
    if (row->is_collision && context.system.model.has_rate(row->kind)) kinds.push_back(row->kind);
  }
  for (const RateKind kind : kinds) {
    // With one velocity axis a half step costs most, since no columns share their tables. And a measurement then
    // does not need the scratch state, which can therefore keep the unfinished one.
    const bool joins_halves = kind == kinds.back() && context.system.plasma.dimensions == 1;
    operators.push_back(
        std::make_unique<PhysicalCollisions>(context.system, kind, context.integrator.scratch(), joins_halves));
  }
}

}  // namespace vlaskew
