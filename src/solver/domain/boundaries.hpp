// The boundaries along all axes, for some arrays that lie end to end.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solver/domain/boundary.hpp"

namespace vlaskew {

class Boundaries {
 public:
  /// For arrays of these numbers of rows.
  Boundaries(const Domain& domain, const std::vector<Index>& rows);
  Boundaries(const Boundaries&) = delete;
  Boundaries& operator=(const Boundaries&) = delete;
  ~Boundaries() = default;

  [[nodiscard]] bool all_periodic() const { return all_periodic_; }

  /// Runs `interior()` while the halos of all arrays travel. It may differentiate the arrays, but not write them.
  template <class Interior>
  void exchange(const double* first_array, const Interior& interior) const {
    exchange_.start(first_array);
    interior();
    exchange_.finish();
  }

  /// Where the halos of the array with this number arrive.
  [[nodiscard]] Halos halos(int array) const;
  /// The same along one axis, which may be x. It is not given if the axis is not split.
  [[nodiscard]] Rows halo(int array, int axis) const { return of_array_[array][axis]->halo(); }

  /// After the exchange, corrects so many rows of a result that differentiates `values`, which is the array with
  /// this number. It leaves out the axes whose halos the interior's kernel has `read`.
  template <class Kernel>
  void correct(int array, const Rows& values, Index rows, const Kernel& kernel, const Halos& read = {}) const {
    for (int axis = 0; axis < 3; ++axis) {
      const Boundary& boundary = *of_array_[array][axis];
      if (boundary.is_periodic() || given(read.along[axis])) continue;
      const Boundary::Correction own = boundary.correction(values, rows);
      const auto lines_along_y = static_cast<unsigned>(domain_.mesh().along[1].points);
      domain_.device().for_each(own.box,
                                AtFace<Kernel>{axis, lines_along_y, own.planes, values, own.beyond, kernel});
    }
  }

 private:
  const Domain& domain_;
  HaloExchange exchange_;
  std::vector<std::array<std::unique_ptr<Boundary>, 3>> of_array_;
  bool all_periodic_ = true;
};

}  // namespace vlaskew
