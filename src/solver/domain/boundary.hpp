// What lies beyond the two faces of this rank's box, along one axis and for one array.
//
// Every kernel takes the box for periodic. A derivative is linear, so any other boundary can correct it afterwards
// (kernels/grid/boundary_correction.hpp), and the fused kernels need to know nothing of it.
#pragma once

#include <memory>

#include "kernels/grid/boundary_correction.hpp"
#include "solver/domain/halo.hpp"

namespace vlaskew {

class Boundary {
 public:
  Boundary() = default;
  virtual ~Boundary() = default;
  Boundary(const Boundary&) = delete;
  Boundary& operator=(const Boundary&) = delete;

  /// The arguments of an `AtFace` kernel, and the box that it runs over.
  struct Correction {
    Box box;
    List<const FacePlane> planes;
    Rows beyond;
  };

  /// Whether the kernels' own derivatives are right, so that there is no correction.
  [[nodiscard]] virtual bool is_periodic() const { return false; }
  /// For a result of so many rows that differentiates `values`. The halo exchange must have finished.
  [[nodiscard]] virtual Correction correction(const Rows& values, Index rows) const = 0;
  /// The planes beyond the faces, if a kernel may read them in place of a correction (`Halos`).
  [[nodiscard]] virtual Rows halo() const { return {}; }
};

// The kinds of boundary beside the periodic one. The domain and the exchange must outlive them.

/// Other ranks continue the axis, and send the few planes that a stencil reaches.
std::unique_ptr<Boundary> make_rank_faces(const Domain& domain, int axis, ArrayPlace array, HaloExchange& exchange);
/// Other ranks continue the axis, and the exact derivative needs all of it. They transpose to whole lines.
std::unique_ptr<Boundary> make_whole_lines(const Domain& domain, int axis, Index rows);

}  // namespace vlaskew
