// A CPU's way to the neighbours of a mode. They are the mode's own line, moved by some rows, so that one index
// serves them all: finding each place anew would take more instructions than the operator does.
#pragma once

#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew::cpu {

class NearRows {
 public:
  /// A `ModeReader` at a place in the line, for couplings that are `labelled`.
  template <class Simd>
  struct At {
    const NearRows& near;
    Index place, j;

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd at(int label) const {
      return get<Simd>(near.moved_[own + label], place);
    }
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd field(int component) const {
      return get<Simd>(near.fields_[component], j);
    }
  };

  KOKKOS_FORCEINLINE_FUNCTION NearRows(const Rows& coefficients, const Rows& fields, Index line)
      : pitch_(static_cast<Index>(coefficients.extent(2))) {
    moved_[own] = line_of(coefficients, line);
    unrolled<0, 6>([&](auto c) VLASKEW_INLINED { fields_[c] = moved_by(line_of(fields, line), c * pitch_); });
  }

  /// Along x or y.
  KOKKOS_FORCEINLINE_FUNCTION void follow(int axis, const Band& band) {
    moved_[own - 1 - axis] = moved_by(moved_[own], band.near_offset[0] * pitch_);
    moved_[own + 1 + axis] = moved_by(moved_[own], band.near_offset[1] * pitch_);
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static ModeCoupling labelled(int axis, const Frame& frame,
                                                                         const Band& band) {
    return {frame, band.near[0], band.near[1], -1 - axis, 1 + axis};
  }

 private:
  static constexpr int own = 2;
  Index pitch_;
  Vector moved_[5], fields_[6];
};

}  // namespace vlaskew::cpu
