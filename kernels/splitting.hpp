// The exact flows of streaming and of the force, for one species (docs/splitting.md).
//
// Both act on the state in a basis of Gauss-Hermite nodes xi, of which parity leaves only those with xi >= 0.
// A row holds one point: the part that comes from the even modes, then the part from the odd ones.
#pragma once

#include "kernels/fft.hpp"
#include "kernels/moments.hpp"

namespace vlaskew {

/// The modes of one parity, and so the nodes of that part.
KOKKOS_INLINE_FUNCTION constexpr Index half_count(Index modes, int parity) { return (modes + 1 - parity) / 2; }

struct NodeArray {
  double* data;
  Index half;  ///< the padded number of nodes
  Index pitch;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double* part(int parity) const { return data + parity * half; }
  /// The even part as real and the odd part as imaginary.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile tile(Index first_node = 0) const {
    return {data + first_node, data + half + first_node, pitch};
  }
};

struct ForceNodes {
  const double* xi;
  const double* bounds;  ///< the largest xi from each node to the end of its cache line
  const double* signs;   ///< by which the force's eigenvectors differ, as reached from the modes or by shears
  double largest;
};

/// In its eigenbasis the force turns (even + i odd) by the angle q/(m alpha) E xi t.
struct Accelerate {
  static constexpr const char* label = "vlaskew::Splitting::accelerate";
  NodeArray values;
  ForceNodes nodes;
  const SpeciesData* species;
  const double* field;
  double duration;
  bool with_signs;
  Index count;  ///< of the nodes

  /// Runs over the points by `threads_per_point`. A CPU thread takes a whole row, and so finds its angle once.
  template <class Real>
  [[nodiscard]] KOKKOS_FUNCTION Index threads_per_point() const {
    return width<Real> == 1 ? count : 1;
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index j, Index first) const {
    const Tile tile = values.tile();
    const double turn = duration * species->push * field[j];
    const Index end = width<Real> == 1 ? first + 1 : count;
    for (Index node = first; node < end; node += width<Real>) {
      const Real angle = turn * load<Real>(nodes.xi + node);
      // Most angles are small, and need no reduction.
      const double most = magnitude(turn) * nodes.bounds[node];
      const Complex<Real> factor = most < 0.138   ? tiny_phase(angle)
                                   : most < 0.785 ? small_phase(angle)
                                                  : phase(angle);
      const Complex<Real> turned = factor * tile.get<Real>(j, node);
      tile.put(j, node, with_signs ? scaled(load<Real>(nodes.signs + node), turned) : turned);
    }
  }
};

/// 1 / points as a short leading part and the rest: rounded to one double, it would shift the norm the same way at
/// every stage. The parts are summed after the product, so that the rounding differs from wave to wave.
struct Normalisation {
  double leading, rest;

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Real> of(Complex<Real> z) const {
    return scaled(leading, z) + scaled(rest, z);
  }
};

/// What streaming for a given time multiplies each wavenumber by.
struct StreamingPhases {
  double* thermal;  ///< exp(i kappa alpha xi t) / points: for each line of nodes, a `Tile` down the wavenumbers
  Complex<double>* drift;  ///< exp(-i kappa u t)
  int wavenumbers;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile tile(Index node_line) const {
    return Tile::packed(thermal + node_line * wavenumbers * 2 * line);
  }
};

/// Runs over the wavenumbers by the nodes.
struct BuildPhases {
  static constexpr const char* label = "vlaskew::Splitting::build_phases";
  StreamingPhases phases;
  const double* symbol;
  const double* nodes;
  const SpeciesData* species;
  double duration;
  Normalisation normalisation;

  template <class Real>
  KOKKOS_INLINE_FUNCTION void at(Index k, Index node) const {
    const double distance = symbol[k] * duration;
    phases.tile(node / line)
        .put(k, node % line, normalisation.of(phase(distance * species->scale * load<Real>(nodes + node))));
    if (node == 0) phases.drift[k] = phase(-distance * species->shift);
  }
};

/// Moves f(xi) and f(-xi) apart. With Z the transform of (even + i odd), and the phases p and c + i s,
///
///   Z(k) <- p (c Z(k) + s conj Z(-k)).
struct Stream {
  static constexpr const char* label = "vlaskew::Splitting::stream";
  Fft fft;
  NodeArray values;
  Index moving;  ///< the first this many nodes
  StreamingPhases phases;
  double* scratch;
  Normalisation normalisation;

  template <class Real>
  struct Pair {
    Complex<Real> plus, minus;
  };

  /// The new Z(k) and Z(-k), normalised.
  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Pair<Real> turned(Index k, Index node, Complex<Real> plus,
                                                              Complex<Real> minus) const {
    if (k == 0) return {normalisation.of(plus), normalisation.of(plus)};
    const Complex<Real> gain = phases.tile(node / line).get<Real>(k, node % line);
    Pair<Real> result{scaled(gain.re, plus) + scaled(gain.im, conjugate(minus)),
                      scaled(gain.re, minus) - scaled(gain.im, conjugate(plus))};
    const Complex<double> drift = phases.drift[k];
    if (drift.im != 0) result = {drift * result.plus, conjugate(drift) * result.minus};
    return result;
  }

  template <class Crew>
  KOKKOS_INLINE_FUNCTION void operator()(const Crew& crew, Index node_line, Index slot) const {
    using Real = typename Crew::Real;
    double* work = scratch + slot * fft.scratch_size();
    const Tile tile = values.tile(node_line * line);
    const Tile spectrum = fft.transform(crew, false, tile, work);
    crew.for_lanes(1, phases.wavenumbers, line, [&](Index /*one*/, Index k, Index lane) {
      const Index mirror = k == 0 ? 0 : fft.points - k;
      const Pair<Real> waves =
          turned(k, node_line * line + lane, spectrum.get<Real>(k, lane), spectrum.get<Real>(mirror, lane));
      spectrum.put(k, lane, waves.plus);
      spectrum.put(mirror, lane, waves.minus);
    });
    fft.transform(crew, true, spectrum, work, &tile);
  }
};

/// Streaming, in the shape that suits the executor.
template <class Executor>
KOKKOS_INLINE_FUNCTION void apply_streaming(const Executor& executor, const Stream& kernel) {
  executor.for_teams(divide_up(kernel.moving, line), kernel);
}

#if !VLASKEW_GPU
struct HostExecutor;
void apply_streaming(const HostExecutor& executor, const Stream& kernel);
#endif

/// The charge at each point, from the eigenbasis of the velocity; if asked, also the first two `Moments`.
struct NodeMoments {
  static constexpr const char* label = "vlaskew::Splitting::moments";
  NodeArray values;
  bool square_root;
  const double* nodes;
  const double* weights;  ///< SW: for the density from the even part, then for the first moment from the odd
  const SpeciesData* species;
  double* charge;
  double* moments;
  Index moment_pitch;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index j, Index /*one*/) const {
    const Tile tile = values.tile();
    Real zeroth{};
    for (Index i = 0; i < values.half; i += width<Real>) {
      const Complex<Real> z = tile.get<Real>(j, i);
      zeroth += square_root ? z.re * z.re + z.im * z.im : load<Real>(weights + i) * z.re;
    }
    charge[j] = species->charge * species->scale * lane_sum(zeroth);
    if (moments != nullptr) store_moments<Real>(j, lane_sum(zeroth));
    // The node at zero has no odd part, and no product overwrites the rounding that the transforms leave there.
    if (species->modes % 2 != 0) tile.im[j * tile.stride + species->modes / 2] = 0;
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void store_moments(Index j, double zeroth) const {
    const Tile tile = values.tile();
    Real first{};
    for (Index i = 0; i < values.half; i += width<Real>) {
      const Complex<Real> z = tile.get<Real>(j, i);
      first += z.im * (square_root ? 2.0 * load<Real>(nodes + i) * z.re : load<Real>(weights + values.half + i));
    }
    moments[j] = zeroth;
    moments[moment_pitch + j] = lane_sum(first);
  }
};

}  // namespace vlaskew
