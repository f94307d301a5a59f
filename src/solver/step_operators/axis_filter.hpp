// The filter of kernels/corrections/filter.hpp along one axis, for one part of the state.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "kernels/corrections/filter.hpp"
#include "solver/domain/halo.hpp"

namespace vlaskew {

class AxisFilter {
 public:
  /// `mirrors` says by side whether a wall continues the array by its image. The domain must outlive it.
  AxisFilter(const Domain& domain, int axis, std::array<bool, 2> mirrors, const std::vector<RowParity>& parities);
  AxisFilter(const AxisFilter&) = delete;
  AxisFilter& operator=(const AxisFilter&) = delete;
  ~AxisFilter() = default;

  /// For a step, and for the speed that `SetFilterShare` finds from the last two.
  void set_share(double step, const List<SpeciesData>& species, double reach) const;

  void apply(const Rows& values, const Rows& scratch) const;

  const int axis;

 private:
  const Domain& domain_;
  int reach_;
  bool has_free_ends_;
  List<const RowParity> parities_;
  Vector share_;
  List<const FilterRow> rows_;  ///< along x, only those that `FilterAlongRows` leaves
  FilterAlongRows along_rows_{};
  HaloExchange exchange_;
  std::optional<Halo> halo_;
};

}  // namespace vlaskew
