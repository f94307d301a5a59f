// The exact flow of streaming along one axis (docs/splitting.md), on the state at the nodes (force.hpp).
#pragma once

#include "kernels/algebra/fft.hpp"
#include "kernels/splitting/force.hpp"

namespace vlaskew {

/// 1 / points as a short leading part and the rest: rounded to one double, it would shift the norm the same way at
/// every stage. The parts are summed after the product, so that the rounding differs from wave to wave.
struct Normalisation {
  double leading, rest;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> of(Complex<Simd> z) const {
    return scaled(leading, z) + scaled(rest, z);
  }
};

/// What streaming for a given time multiplies each wavenumber by.
struct StreamingPhases {
  /// exp(i kappa alpha xi t) / points, as (node, wavenumber, real and then imaginary part). In the vector shape
  /// each part is a cache line, which holds either as many nodes, or copies of one.
  Rows thermal;
  List<Complex<double>> drift;  ///< exp(-i kappa u t)
};

/// Fills the `StreamingPhases`. Runs over the wavenumbers by the nodes, or by their copies.
struct BuildPhases {
  static constexpr const char* label = "vlaskew::Splitting::build_phases";
  StreamingPhases phases;
  Table<const double> symbols;
  List<const double> xi;  ///< padded to whole cache lines
  bool by_nodes;
  List<SpeciesData> species;
  int axis;
  double duration;
  Normalisation normalisation;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index /*one*/, Index k, Index lane) const {
    const Frame& frame = species(0).along[axis];
    const double distance = symbols(axis, k) * duration;
    const auto lanes = static_cast<Index>(phases.thermal.extent(2)) / 2;
    const Simd node = by_nodes ? get<Simd>(xi, lane) : broadcast<Simd>(xi(lane / lanes));
    const Complex<Simd> value = normalisation.of(phase(distance * frame.scale * node));
    put(value.re, phases.thermal, lane / lanes, k, lane % lanes);
    put(value.im, phases.thermal, lane / lanes, k, lanes + lane % lanes);
    if (lane == 0) phases.drift(k) = phase(-distance * frame.shift);
  }
};

/// Moves f(xi) and f(-xi) apart. With Z the transform of (even + i odd), and the phases p and c + i s,
///
///   Z(k) <- p (c Z(k) + s conj Z(-k)).
struct Stream {
  static constexpr const char* label = "vlaskew::Splitting::stream";
  /// What lies side by side in a vector register: points, when streaming along y or z, and else nodes or columns.
  enum Lanes { of_points, of_nodes, of_columns };
  Fft fft;
  Rows state;
  Columns columns;
  Lanes lanes;
  unsigned stride;  ///< in lines, between the points of a sequence along y or z
  bool drifts;      ///< whether the basis may have a shift; without one, the node at zero stands still
  StreamingPhases phases;
  Normalisation normalisation;
  Index row_length;  ///< the points along x, without the padding

  template <class Simd>
  struct Pair {
    Complex<Simd> plus, minus;
  };

  /// Along y or z, how many groups of sequences lie outside the axis of modes in memory.
  [[nodiscard]] Index outside_count() const {
    return static_cast<Index>(state.extent(0)) / fft.points * (columns.count / columns.stride);
  }

  /// Along y or z, where the even part of a node starts in one such group.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double* first_across(unsigned outside, Index node) const {
    const unsigned blocks = columns.count / columns.stride;
    const unsigned sequence = blocks == 1 ? outside : outside / blocks;
    const unsigned before = stride == 1 ? sequence : sequence / stride;
    const Index row = (Index{outside - sequence * blocks} * columns.modes + 2 * node) * columns.stride;
    return &state(sequence + Index{before} * stride * (fft.points - 1), row, 0);
  }

  /// The new Z(k) and Z(-k), normalised. `thermal()` gives c + i s.
  template <class Thermal, class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Pair<Simd> turned(Index k, const Thermal& thermal, Complex<Simd> plus,
                                                              Complex<Simd> minus) const {
    if (k == 0) return {normalisation.of(plus), normalisation.of(plus)};
    const Complex<Simd> turn = thermal();
    Pair<Simd> result{scaled(turn.re, plus) + scaled(turn.im, conjugate(minus)),
                      scaled(turn.re, minus) - scaled(turn.im, conjugate(plus))};
    if (drifts) result = {phases.drift(k) * result.plus, conjugate(phases.drift(k)) * result.minus};
    return result;
  }
};

/// Outside the vector shape, the lanes along x must be `of_columns`.
void stream(Device& device, const Stream& kernel);

}  // namespace vlaskew
