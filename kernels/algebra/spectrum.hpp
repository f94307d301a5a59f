// Rows of real values to their Fourier transform over all axes, and back.
#pragma once

#include "kernels/algebra/fft.hpp"

namespace vlaskew {

/// The wavenumbers 0 to points / 2 along x, and all along y and z. They go in cache lines along x; a *sheet* is one
/// such line for one (k_y, k_z), and holds all rows.
struct Spectrum {
  /// The rows that one transform takes: a line of them as real parts, and a line as imaginary parts.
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

/// The transform along x.
struct AlongX {
  Fft fft;
  Rows rows;
  Spectrum spectrum;
  Index first_row;  ///< in the spectrum; it starts a batch
  double scale;     ///< of the forward transform: half of one over all points
};

/// The transform along y or z, in place. A CPU's teams run over what lies outside that axis, inside it, and the
/// rows.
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
