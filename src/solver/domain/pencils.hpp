// The transpose that gives whole lines along an axis that is split. The ranks along it trade their parts of the
// lines for a share of something else: modes, nodes, or the other points. It goes in a few rounds, to save memory.
#pragma once

#include "solver/domain/domain.hpp"

namespace vlaskew {

class Pencils {
 public:
  struct Plan {
    int axis;
    Region own;                 ///< within this rank's array
    std::size_t along, shared;  ///< its sides that become whole, and that is shared out
    Index grain = 1;            ///< a smaller share is not worth a round of its own
    Exchange::Area area = Exchange::gathered;
    /// The length of whole lines, if it is not that of the axis. The ranks have even shares of it.
    Index length = 0;
    /// Optional: the extent that one side of the pencils is padded to, with zeros.
    std::size_t padded_side = 0;
    Index (*padded)(Index count) = nullptr;
    int most_rounds = 4;
    int unit = 1;  ///< each share starts at a multiple of it
  };

  Pencils(const Domain& domain, const Plan& plan);

  [[nodiscard]] int rounds() const { return static_cast<int>(rounds_.size()); }
  /// It may be empty. The rank must take part all the same.
  [[nodiscard]] Span share(int round) const { return rounds_[round].share; }
  /// The pencils are a dense array of these extents, with the sides in the order of `own`.
  [[nodiscard]] const std::vector<Index>& extents(int round) const { return rounds_[round].extents; }
  [[nodiscard]] double* data() const { return domain_->exchange().data(area_); }

  void gather(int round, const double* own) const;
  /// From the pencils, or from another array like them.
  void scatter(int round, double* own, const double* from = nullptr) const;

 private:
  struct Round {
    Span share;
    std::vector<Index> extents;
    Index padded_size;  ///< zero without padding
    Exchange::Pieces own, whole;
  };

  const Domain* domain_;
  Exchange::Area area_;
  std::vector<Round> rounds_;
};

/// Those of `Rows`, for a share of the rows.
class RowPencils : public Pencils {
 public:
  RowPencils(const Domain& domain, int axis, Index rows, Index grain = 8, int most_rounds = 16);

  /// Whole along the axis, and this rank's box along the others.
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] Rows view(int round, double* values) const {
    return view_of<Rows>(values, mesh_.lines, share(round).count, mesh_.pitch);
  }

 private:
  Mesh mesh_;
};

}  // namespace vlaskew
