// Derivatives across the faces between ranks, for arrays of one number of rows (kernels/fields/seam.hpp).
#pragma once

#include <optional>

#include "domain/pencils.hpp"
#include "kernels/fields/seam.hpp"

namespace vlaskew {

class Seams {
 public:
  Seams(const Domain& domain, Index rows);

  /// Runs `interior`, which differentiates `in` on the domain's mesh, while the halos travel. Then it mends that
  /// many rows of the result.
  template <class Interior, class Mend>
  void around(const Rows& in, const Interior& interior, Index rows, const Mend& mend) const {
    around(
        in, interior, [] {}, Halos(), rows, mend);
  }

  /// The same for a kernel that reads the halos in `read` itself, once they are there, in `at_faces`.
  template <class Interior, class AtFaces, class Mend>
  void around(const Rows& in, const Interior& interior, const AtFaces& at_faces, const Halos& read, Index rows,
              const Mend& mend) const {
    if (faces_.empty()) return interior();
    start(in);
    interior();
    finish();
    at_faces();
    for (const Faces& own : faces_) {
      if (given(read.along[own.axis])) continue;
      domain_->device().for_each(
          box(own, rows), AtSeam<Mend>{own.axis, static_cast<unsigned>(domain_->mesh().along[1].points), own.planes,
                                       in, beyond(own, in), mend});
    }
  }

  /// Where those of a stencil arrive.
  [[nodiscard]] Halos halos(const Rows& in) const;

 private:
  /// Those across one axis. A stencil has planes and a halo; the exact derivative needs whole lines.
  struct Faces {
    int axis;
    List<const SeamPlane> planes = {};
    Index halo_offset = 0;
    std::optional<RowPencils> pencils = {};
  };

  void plan_halo(Faces& faces, Index rows);
  void start(const Rows& in) const;
  void finish() const;
  [[nodiscard]] Box box(const Faces& faces, Index rows) const;
  [[nodiscard]] Rows beyond(const Faces& faces, const Rows& in) const;

  const Domain* domain_;
  std::vector<Faces> faces_;
  Exchange::Pieces sent_, received_;
  Index halo_size_ = 0;
};

}  // namespace vlaskew
