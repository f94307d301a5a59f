// Access to the neighbours of a mode. Each is a copy of the View of the mode's line, shifted by some rows, so that
// one index serves them all. Computing each address anew would take more instructions than the operator does.
#pragma once

#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew::cpu {

class NearRows {
 public:
  /// Has the interface of a `ModeReader`, for couplings that come from `labelled`.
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

  /// Points the Views of the two neighbours along x or y at the rows that the band gives.
  KOKKOS_FORCEINLINE_FUNCTION void follow(int axis, const Band& band) {
    moved_[own - 1 - axis] = moved_by(moved_[own], band.near_offset[0] * pitch_);
    moved_[own + 1 + axis] = moved_by(moved_[own], band.near_offset[1] * pitch_);
  }

  /// A coupling whose offsets are not counts of rows, but select among the shifted Views.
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
