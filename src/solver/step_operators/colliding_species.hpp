// One species' relaxation to a local Maxwellian, which collisions within it and with others share.
#pragma once

#include <array>
#include <optional>

#include "kernels/collisions/collide.hpp"
#include "solver/equations/system.hpp"
#include "solver/step_operators/moments_by_degree.hpp"

namespace vlaskew {

/// As (axis, mode), for BGK's operator or for Dougherty's.
Table<const LadderCoefficients> make_ladder(Device& device, const Modes& modes, bool bgk);

class CollidingSpecies {
 public:
  /// Room for the moments of all species.
  static MomentRows allocate_moments(const System& system);
  static Index local_rows(const System& system) {
    return Local::first_of_axes + Index{system.plasma.dimensions} * Local::each;
  }

  /// It collides by BGK's operator or by Dougherty's. `local` must have so many rows.
  CollidingSpecies(System& system, int species, bool bgk, const MomentRows& moments, const Rows& local);

  /// Fills the `Local` rows, for these `RelaxationFactors` if any. It does not count unless it `lasts`.
  void find_maxwellian(const Rows& factors, bool lasts) const;
  /// Relaxes as those rows say.
  void relax(const State& scratch, bool lasts) const;

  void fetch_report();
  /// Warns, or throws, if too many collisions fell where the basis could not hold them.
  void report(double time, Notices& warnings);

 private:
  [[nodiscard]] CollisionScheme scheme() const;

  System& system_;
  int species_;
  const Modes& modes_;
  bool bgk_;
  MomentRows moments_;
  Rows local_;
  Forms forms_;
  Table<const LadderCoefficients> ladder_;
  PointScratchPool pool_;
  Sums sums_;
  List<double> counts_;
  std::array<double, CountCollisions::count> fetched_ = {};
  bool warned_ = false;
  std::optional<MomentsByDegree> by_degree_;
  Rows targets_;
};

}  // namespace vlaskew
