#include "solver/step_operators/colliding_species.hpp"

#include <fmt/format.h>

#include <utility>

#include "basis/hermite.hpp"
#include "solver/plasma/forms.hpp"
#include "solver/plasma/moment_vectors.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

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

int edges_of(const System& system) { return system.plasma.square_root ? 0 : system.domain.mesh().dimensions; }

}  // namespace

// The duals give back the moments that cutting off the series loses. Dougherty's operator loses them through its
// last modes, and is most stable if it gets them back there. BGK spreads them over all modes, but for the last one
// of an odd count, which holds the edge of local_maxwellian.hpp.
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

MomentRows CollidingSpecies::allocate_moments(const System& system) {
  const Plasma& plasma = system.plasma;
  const auto is_by_degree = [](const Modes& modes) { return modes.by_degree; };
  const bool has_mixed = std::any_of(plasma.modes.begin(), plasma.modes.end(), is_by_degree);
  const int extra = larger(edges_of(system), has_mixed ? plasma.dimensions * (plasma.dimensions - 1) / 2 : 0);
  return plasma.allocate_moments("vlaskew::Collisions::moments", 1 + 2 * plasma.dimensions + extra, true);
}

CollidingSpecies::CollidingSpecies(System& system, int species, bool bgk, const MomentRows& moments,
                                   const Rows& local)
    : system_(system),
      species_(species),
      modes_(system.plasma.modes[species]),
      bgk_(bgk),
      moments_(moments),
      local_(local),
      forms_(make_collision_forms(system.device, system.plasma.square_root, modes_, edges_of(system))),
      ladder_(make_ladder(system.device, modes_, bgk)),
      pool_(system.device, system.domain.box(), system.domain.mesh().pitch,
            collision_scratch_rows(system.device, scheme(), modes_), modes_),
      sums_(system.device, CountCollisions::count, system.domain.mesh().lines, system.domain.mesh().points()),
      counts_(system.device.allocate<List<double>>("vlaskew::Collisions::counts", CountCollisions::count)) {
  if (modes_.by_degree) targets_ = by_degree_.emplace(system.domain, modes_).allocate_targets();
}

CollisionScheme CollidingSpecies::scheme() const {
  return !bgk_                        ? CollisionScheme::dougherty
         : system_.plasma.square_root ? CollisionScheme::bgk_root
                                      : CollisionScheme::bgk;
}

void CollidingSpecies::find_maxwellian(const Rows& factors, bool lasts) const {
  measure(system_.device,
          {forms_, system_.state.parts[species_], moments_.rows, moments_.first_row(species_, 0), moments_.chunks},
          forms_.count(), system_.domain.mesh().points());
  system_.device.for_each(system_.domain.box(),
                          FindMaxwellian{modes_, moments_, species_, modes_.by_degree ? 0 : edges_of(system_),
                                         system_.plasma.square_root, bgk_, lasts, factors, local_},
                          32);
}

void CollidingSpecies::relax(const State& scratch, bool lasts) const {
  const Rows& state = system_.state.parts[species_];
  collide(system_.device, scheme(), pool_, {modes_, ladder_, local_, state, scratch.parts[species_], lasts});
  if (!by_degree_) return;
  system_.device.for_each(system_.domain.box(),
                          FindRelaxedMoments{moments_, species_, modes_.dimensions, bgk_, local_, targets_}, 32);
  by_degree_->apply(state, targets_);
}

void CollidingSpecies::fetch_report() {
  sum_over_points(system_.device, sums_, CountCollisions::count, CountCollisions{local_, counts_});
  system_.device.fetch(fetched_.data(), counts_);
}

void CollidingSpecies::report(double time, Notices& warnings) {
  const auto [particles, made, missed] = fetched_;
  const bool stops = missed > 0.01 * made && missed > 0.1 * particles;
  if (!stops && (!(missed > 1e-3 * made) || std::exchange(warned_, true))) return;
  const Model::Species& species = system_.model.species[species_];
  const std::string text = fmt::format(
      "by t = {0:.6g}, {1:.3g}% of the collisions of {2} fell where its basis cannot hold the local Maxwellian, or "
      "where its last modes are full, and there they fail or grow; raise species.{2}.modes, and keep "
      "species.{2}.scale near the lowest thermal speed{3}",
      time, 100 * missed / made, species.name, system_.model.could_adapt(species) ? ", or set adapt = true" : "");
  Notice notice{Notice::Kind::basis_unsuited, species.key() + ".modes", text};
  if (stops) throw RunError(notice);
  warnings.push_back(std::move(notice));
}

}  // namespace vlaskew
