// Rows of real values to their Fourier transform over all axes, and back.
#pragma once

#include "kernels/algebra/fft.hpp"

namespace vlaskew {

/// Holds the wavenumbers 0 to points / 2 along x, and all of them along y and z. Those along x are grouped into
/// cache lines. A *sheet* is one such group for one (k_y, k_z), for all rows.
struct Spectrum {
  /// The rows are padded to a multiple of this. The CPU tuning transforms so many at once: a cache line of them as
  /// real parts, and another as imaginary parts.
  static constexpr Index batch = 2 * cache_line;
  Rows values;  ///< (sheet, row, real parts and then imaginary parts)
  int sheets;   ///< for each (k_y, k_z)

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> at(Index sheet, Index row, Index lane) const {
    return {get<Simd>(values, sheet, row, lane), get<Simd>(values, sheet, row, cache_line + lane)};
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void set(Index sheet, Index row, Index lane, const Complex<Simd>& value) const {
    put(value.re, values, sheet, row, lane);
    put(value.im, values, sheet, row, cache_line + lane);
  }
};

/// The operands of the transform along x.
struct AlongX {
  Fft fft;
  Rows rows;
  Spectrum spectrum;
  Index first_row;  ///< where the rows go in the spectrum; a multiple of `Spectrum::batch`
  double scale;     ///< of the forward transform: 1 / (2 times the count of all points)
};

/// The operands of the transform along y or z, which is in place.
struct AcrossLines {
  static constexpr const char* label = "vlaskew::Spectrum::across";
  Fft fft;
  Spectrum spectrum;
  Index stride;  ///< in sheets
  bool backward;
};

void transform_along_x(Device& device, const AlongX& operands, bool backward);
void transform_across_lines(Device& device, const AcrossLines& operands);

}  // namespace vlaskew
