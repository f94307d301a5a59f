// Derivatives across the faces between ranks, for some arrays that lie end to end
// (kernels/grid/boundary_correction.hpp).
#pragma once

#include <optional>

#include "kernels/grid/boundary_correction.hpp"
#include "solver/domain/pencils.hpp"

namespace vlaskew {

class HaloExchange {
 public:
  /// For arrays of these numbers of rows.
  HaloExchange(const Domain& domain, const std::vector<Index>& rows);

  [[nodiscard]] bool any() const { return !faces_.front().empty(); }

  /// The halos of all arrays travel in one exchange. Until `finish`, kernels may differentiate the arrays on the
  /// domain's mesh, but not write them.
  void start(const double* first_array) const;
  void finish() const;

  /// Where those of a stencil arrive, for `in`, which is the array with this number.
  [[nodiscard]] Halos halos(int array, const Rows& in) const;

  /// After `finish`, mends that many rows of a result, except along the axes whose halos its kernel has `read`.
  template <class Correction>
  void mend(int array, const Rows& in, Index rows, const Correction& kernel, const Halos& read = {}) const {
    for (const Faces& own : faces_[array]) {
      if (given(read.along[own.axis])) continue;
      domain_->device().for_each(
          box(own, rows), AtFace<Correction>{own.axis, static_cast<unsigned>(domain_->mesh().along[1].points),
                                             own.planes, in, beyond(own, in), kernel});
    }
  }

  /// All of that, where there is only one array.
  template <class Interior, class Correction>
  void around(const Rows& in, const Interior& interior, Index rows, const Correction& kernel) const {
    start(in.data());
    interior();
    finish();
    mend(0, in, rows, kernel);
  }

 private:
  /// Those across one axis. A stencil has planes and a halo; the exact derivative needs whole lines.
  struct Faces {
    int axis;
    List<const FacePlane> planes = {};
    Index halo_offset = 0;
    std::optional<RowPencils> pencils = {};
  };

  void add_array(Index rows, Index offset);
  void plan_halo(Faces& faces, Index rows, Index offset);
  [[nodiscard]] Box box(const Faces& faces, Index rows) const;
  [[nodiscard]] Rows beyond(const Faces& faces, const Rows& in) const;

  const Domain* domain_;
  std::vector<std::vector<Faces>> faces_;  ///< of each array
  Exchange::Pieces sent_, received_;
  Index halo_size_ = 0;
};

}  // namespace vlaskew
