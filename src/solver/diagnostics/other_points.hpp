// Two of the resolution monitor's indicators need points that other ranks may hold: the very first point, and whole
// lines. This brings them, for arrays of one number of rows.
#pragma once

#include <optional>

#include "solver/domain/pencils.hpp"

namespace vlaskew {

class OtherPoints {
 public:
  OtherPoints(const Domain& domain, Index rows);

  /// An array whose first point is that of all space. It lasts until the next call with this `slot`, 0 or 1.
  [[nodiscard]] Rows first_point(const Rows& rows, int slot = 0) const;

  /// `MeasureRoughness` along each axis. Along one that is split, only the sums over all points are right.
  void measure_roughness(const Rows& rows, const Rows& out, int first_row, int rows_each) const;

 private:
  const Domain* domain_;
  std::optional<RowPencils> pencils_[3];
  Table<double> first_points_;
  Exchange::Pieces sent_, received_;
};

}  // namespace vlaskew
