// The exact flows of streaming and of the force, for one species and one axis (docs/splitting.md).
//
// Both act on the state in a basis of Gauss-Hermite nodes xi, of which parity leaves only those with xi >= 0. Each
// node has a part from the even modes and one from the odd, which count as a real and an imaginary part.
#pragma once

#include "kernels/algebra/fft.hpp"
#include "kernels/vlasov/moments.hpp"

namespace vlaskew {

/// The modes of one parity, and so the nodes of that part.
KOKKOS_INLINE_FUNCTION constexpr Index half_count(Index modes, int parity) { return (modes + 1 - parity) / 2; }

/// The state at the nodes, as (point, column). The columns run over the nodes along z, along y, and along x. The
/// last are all even parts and then all odd parts, each padded to a cache line; along y and z the parts take turns.
using NodeValues = Table<double>;

/// Where the pairs of parts along one axis lie among the columns. Tables give each node of y or z a whole cache
/// line of *lanes*, since a register then holds several nodes of x for one of theirs.
struct Pairs {
  int outer, inner;  ///< the counts of what lies outside the axis, and of the cache lines inside it
  Index outer_stride;
  Index line_stride;  ///< from one cache line of lanes to the next
  Index imaginary;    ///< from the even part to the odd

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index column(Index outside, Index lane, Index inside) const {
    const auto position = static_cast<std::size_t>(lane);
    return outside * outer_stride + (position / line) * line_stride + inside * line + position % line;
  }
};

/// For each lane.
struct ForceNodes {
  List<const double> xi;
  List<const double> bounds;  ///< the largest xi from here to the end of the cache line
  List<const double> signs;   ///< by which the force's eigenvectors differ, as reached from the modes or by shears
};

/// In its eigenbasis the force turns (even + i odd) by the angle q/(m alpha) E xi t. Runs over some lines, some of
/// their points, and the lanes; a CPU thread takes all lanes of a point, and so finds its angle once.
/// A step can be as short as 20 microseconds, so the loops over other axes are compiled out if there are none.
template <bool one_axis>
struct Accelerate {
  static constexpr const char* label = "vlaskew::Splitting::accelerate";
  NodeValues values;  ///< of those points
  Pairs pairs;
  ForceNodes nodes;
  List<SpeciesData> species;
  int axis;
  Rows field;
  Index first_line, first_point, points;
  double duration;
  bool with_signs;
  Index lanes;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line_index, Index j, Index first) const {
    const double turn =
        duration * species(0).along[axis].push * field(first_line + line_index, axis, first_point + j);
    const Index point = line_index * points + j;
    const Index end = width<Real> == 1 ? first + 1 : lanes;
    for (Index lane = first; lane < end; lane += width<Real>) {
      const Real angle = turn * get<Real>(nodes.xi, lane);
      // Most angles are small, and need no reduction.
      const double most = magnitude(turn) * nodes.bounds(lane);
      Complex<Real> factor = most < 0.138 ? tiny_phase(angle) : most < 0.785 ? small_phase(angle) : phase(angle);
      if (with_signs) factor = scaled(get<Real>(nodes.signs, lane), factor);
      const auto rotate = [&](Index even) VLASKEW_INLINED {
        const Index odd = even + pairs.imaginary;
        const Complex<Real> turned =
            factor * Complex<Real>{get<Real>(values, point, even), get<Real>(values, point, odd)};
        put(turned.re, values, point, even);
        put(turned.im, values, point, odd);
      };
      if constexpr (one_axis) {
        rotate(lane);
      } else {
        for (int outside = 0; outside < pairs.outer; ++outside) {
          for (int inside = 0; inside < pairs.inner; ++inside) rotate(pairs.column(outside, lane, inside));
        }
      }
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
  Rows
      thermal;  ///< exp(i kappa alpha xi t) / points, as (line of lanes, wavenumber, real and then imaginary parts)
  List<Complex<double>> drift;  ///< exp(-i kappa u t)
};

/// Runs over the wavenumbers by the lanes.
struct BuildPhases {
  static constexpr const char* label = "vlaskew::Splitting::build_phases";
  StreamingPhases phases;
  Table<const double> symbols;
  List<const double> xi;
  List<SpeciesData> species;
  int axis;
  double duration;
  Normalisation normalisation;

  template <class Real>
  KOKKOS_INLINE_FUNCTION void at(Index /*one*/, Index k, Index lane) const {
    const Frame& frame = species(0).along[axis];
    const double distance = symbols(axis, k) * duration;
    const Complex<Real> value = normalisation.of(phase(distance * frame.scale * get<Real>(xi, lane)));
    put(value.re, phases.thermal, lane / line, k, lane % line);
    put(value.im, phases.thermal, lane / line, k, line + lane % line);
    if (lane == 0) phases.drift(k) = phase(-distance * frame.shift);
  }
};

/// Moves f(xi) and f(-xi) apart. With Z the transform of (even + i odd), and the phases p and c + i s,
///
///   Z(k) <- p (c Z(k) + s conj Z(-k)).
///
/// Teams run over the sequences of points along the axis, what lies outside and inside it, and the lines of lanes.
struct Stream {
  static constexpr const char* label = "vlaskew::Splitting::stream";
  Fft fft;
  NodeValues values;
  Pairs pairs;
  unsigned stride;  ///< between the points of a sequence
  Index moving;     ///< the first this many lanes
  StreamingPhases phases;
  Normalisation normalisation;

  template <class Real>
  struct Pair {
    Complex<Real> plus, minus;
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile tile(unsigned sequence, unsigned piece, Index lane) const {
    const unsigned before = stride == 1 ? sequence : sequence / stride;
    const unsigned outside = pairs.inner == 1 ? piece : piece / pairs.inner;
    const Index point = sequence + Index{before} * stride * (fft.points - 1);
    const Index column = pairs.column(outside, lane, piece - outside * pairs.inner);
    return {&values(point, column), &values(point, column + pairs.imaginary),
            stride * static_cast<Index>(values.extent(1))};
  }

  /// Its rows are the wavenumbers.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile thermal_phases(std::size_t lane) const {
    return Tile::packed(&phases.thermal(lane / line, 0, lane % line));
  }

  /// The new Z(k) and Z(-k), normalised.
  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Pair<Real> turned(Index k, const Tile& thermal, Complex<Real> plus,
                                                              Complex<Real> minus) const {
    if (k == 0) return {normalisation.of(plus), normalisation.of(plus)};
    Complex<Real> turn = thermal.get<Real>(k, 0);
    Pair<Real> result{scaled(turn.re, plus) + scaled(turn.im, conjugate(minus)),
                      scaled(turn.re, minus) - scaled(turn.im, conjugate(plus))};
    const Complex<double> drift = phases.drift(k);
    if (drift.im != 0) result = {drift * result.plus, conjugate(drift) * result.minus};
    return result;
  }

  template <class Crew>
  KOKKOS_INLINE_FUNCTION void operator()(const Crew& crew, Index sequence, Index piece, Index lane_line) const {
    using Real = typename Crew::Real;
    const Tile own = tile(sequence, piece, lane_line * line);
    const Tile spectrum = fft.transform(crew, false, own);
    crew.for_lanes(1, fft.points / 2 + 1, line, [&](Index /*one*/, Index k, Index lane) {
      const Index mirror = k == 0 ? 0 : fft.points - k;
      const Pair<Real> waves = turned(k, thermal_phases(lane_line * line + lane), spectrum.get<Real>(k, lane),
                                      spectrum.get<Real>(mirror, lane));
      spectrum.put(k, lane, waves.plus);
      spectrum.put(mirror, lane, waves.minus);
    });
    fft.transform(crew, true, spectrum, own);
  }
};

/// Runs it in the shape that suits the device.
void stream(Device& device, const Stream& kernel);

/// The density, and if asked the first moments, from the eigenbasis of the velocity. A team takes a point.
template <bool one_axis>
struct NodeMoments {
  static constexpr const char* label = "vlaskew::Splitting::moments";
  NodeValues values;
  int modes;   ///< along x
  Index half;  ///< the padded number of its nodes
  Index pitch;
  Index rows;  ///< of such nodes, at a point
  List<const double> xi;
  Table<const double> weights;  ///< SW: for the density from the even part, and for the first moment from the odd
  Forms across;                 ///< the factors of the moments along y and z, over the rows
  int count;
  Rows out;
  int first_row;
  Index points;

  template <class Crew>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Crew& crew, Index /*one*/, Index line_index, Index j) const {
    using Real = typename Crew::Real;
    const Index point = line_index * points + j;
    const auto find = [&](int k) VLASKEW_INLINED {
      const auto sum = [&](const auto& product) VLASKEW_INLINED {
        const int first = one_axis ? 0 : across.starts(k);
        return crew.sum(one_axis ? 1 : across.starts(k + 1) - first, half, [&](Index t, Index i) VLASKEW_INLINED {
          const Term term = one_axis ? Term{0, 0, 1} : across.terms(first + t);
          return term.weight * product(term.row * pitch + i, term.other * pitch + i, i);
        });
      };
      const auto c = [&](Index column) VLASKEW_INLINED { return get<Real>(values, point, column); };
      const Index parity = k == 1 ? 1 : 0;
      const double moment =
          !across.quadratic ? sum([&](Index a, Index /*b*/, Index i) {
            return get<Real>(weights, parity, i) * c(a + parity * half);
          })
          : k == 1 ? 2 * sum([&](Index a, Index b, Index i) { return get<Real>(xi, i) * c(a) * c(b + half); })
                   : sum([&](Index a, Index b, Index /*i*/) { return c(a) * c(b) + c(a + half) * c(b + half); });
      if (crew.leads()) out(line_index, first_row + k, j) = moment;
    };
    find(0);
    for (int k = 1; k < (one_axis ? smaller(count, 2) : count); ++k) find(k);
    // The node at zero has no odd part, and no product overwrites the rounding that the transforms leave there.
    if (modes % 2 == 0) return;
    crew.team.barrier();
    crew.for_indices(one_axis ? 1 : rows, [&](Index row) { values(point, row * pitch + half + modes / 2) = 0; });
  }
};

}  // namespace vlaskew
