// Gives a species that is truncated by total degree its density, momentum and pressure tensor back.
#pragma once

#include <functional>
#include <vector>

#include "basis/total_degree.hpp"
#include "kernels/collisions/by_degree.hpp"
#include "solver/domain/domain.hpp"

namespace vlaskew {

class MomentsByDegree {
 public:
  /// The domain must outlive it. It starts out ready to `apply` targets.
  MomentsByDegree(const Domain& domain, const Modes& modes);

  /// From now on `apply` takes this share of each degree, and puts the moments back in the modes that it damps. In
  /// the lowest modes, that would make a wave grow.
  void damp(const std::function<double(int degree)>& loss);
  /// The rows that `FindRelaxedMoments` fills.
  [[nodiscard]] Rows allocate_targets() const;
  void apply(const Rows& state, const Rows& targets = {}) const;

 private:
  void tabulate(const std::function<double(int degree)>& weight, bool damps);

  const Domain* domain_;
  std::vector<ParityClass> classes_;
  std::vector<WeightedMode> on_host_;
  List<WeightedMode> modes_;
  List<const int> starts_;
};

}  // namespace vlaskew
