// What couples the species' systems in an implicit step about the mean state: the field. For each wave vector it
// has a few *amplitudes*: the three of E under Maxwell, where Faraday's law then gives b = c B, or else the
// potential. Eliminating the species leaves the Schur complement S, a matrix on these alone.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/grid/moments.hpp"
#include "kernels/preconditioner/species_inverse.hpp"

namespace vlaskew {

/// The sum over space of each row.
struct SumRows {
  static constexpr const char* label = "vlaskew::PlasmaInverse::mean";
  Rows rows;
  Index points;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int row, Index line, Index j) const {
    return zero_from(points, j, get<Simd>(rows, line, row, j));
  }
  KOKKOS_INLINE_FUNCTION void finish(const Sums& /*sums*/) const {}
};

/// Adds tau times the rate at which some components of the fields change a species' mean state.
struct DriveSpecies {
  static constexpr const char* label = "vlaskew::PlasmaInverse::drive";
  Spectrum values, fields;
  Table<const double> rates;  ///< (component, row), in a unit field
  int first_component;
  double tau;
  bool replaces;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index sheet, Index row, Index lane) const {
    Complex<Simd> sum = replaces ? Complex<Simd>{} : values.at<Simd>(sheet, row, lane);
    for (int c = first_component; c < static_cast<int>(rates.extent(0)); ++c)
      sum = sum + scaled(tau * rates(c, row), fields.at<Simd>(sheet, c, lane));
    values.set(sheet, row, lane, sum);
  }
};

/// Adds a species' response to the amplitudes.
struct AddResponses {
  static constexpr const char* label = "vlaskew::PlasmaInverse::respond";
  Spectrum values, amplitudes;
  Spectrum responses[3];  ///< to a unit of each
  int count;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index sheet, Index row, Index lane) const {
    Complex<Simd> sum = values.at<Simd>(sheet, row, lane);
    unrolled<0, 3>([&](auto j) VLASKEW_INLINED {
      if (j < count)
        sum = sum + responses[j].template at<Simd>(sheet, row, lane) * amplitudes.at<Simd>(sheet, j, lane);
    });
    values.set(sheet, row, lane, sum);
  }
};

struct FieldSystems {
  WaveVectors waves;
  double light_speed;  ///< 0 for a field that has a potential
  double sign;         ///< of that potential's source
  int dimensions;      ///< of velocity
  List<SpeciesData> species;
  MomentRows moments;  ///< of the species' spectra
  Spectrum fields;     ///< E, and b under Maxwell
  Spectrum inverse;    ///< of S, by rows
  Spectrum amplitudes;
  double tau = 0;

  using Place = WaveVectors::Place;

  /// A component of i tau c kappa x the three rows of the fields from `first` on.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> curl(const Place& own, int first, int i) const {
    const int a = (i + 1) % 3, b = (i + 2) % 3;
    return scaled(tau * light_speed,
                  times_i(scaled(waves.kappa<Simd>(a, own), fields.at<Simd>(own.sheet, first + b, own.lane)) -
                          scaled(waves.kappa<Simd>(b, own), fields.at<Simd>(own.sheet, first + a, own.lane))));
  }

  /// What Ampere's law adds to a component of E within tau.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> ampere(const Place& own, int i) const {
    Complex<Simd> sum = curl<Simd>(own, 3, i);
    for (int s = 0; i < dimensions && s < static_cast<int>(species.extent(0)); ++s) {
      const auto current = [&](Index j) VLASKEW_INLINED {
        return moments.flux<Simd>(tau * species(s).charge, s, species(s), i, own.sheet, j);
      };
      sum = sum - Complex<Simd>{current(own.lane), current(cache_line + own.lane)};
    }
    return sum;
  }

  /// Subtracts the curl of E from b, by Faraday's law.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void induce(const Place& own) const {
    unrolled<0, 3>([&](auto i) VLASKEW_INLINED {
      fields.set(own.sheet, 3 + i, own.lane, fields.at<Simd>(own.sheet, 3 + i, own.lane) - curl<Simd>(own, 0, i));
    });
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> source(const Place& own) const {
    Complex<Simd> sum{};
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s) {
      const auto density = [&](Index j) VLASKEW_INLINED {
        return moments.density<Simd>(sign * species(s).coupling, s, species(s), own.sheet, j);
      };
      sum = sum + Complex<Simd>{density(own.lane), density(cache_line + own.lane)};
    }
    return sum;
  }
};

/// Sets the fields to those of a unit of one amplitude.
struct SetUnitField : FieldSystems {
  static constexpr const char* label = "vlaskew::PlasmaInverse::unit_field";
  int amplitude;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index index, Index lane) const {
    const Place own = waves.place(line, index, lane);
    if (light_speed == 0) {
      for (int a = 0; a < 3; ++a) fields.set(own.sheet, a, lane, Complex<Simd>{Simd{}, -waves.kappa<Simd>(a, own)});
      return;
    }
    for (int c = 0; c < 6; ++c)
      fields.set(own.sheet, c, lane, Complex<Simd>{broadcast<Simd>(c == amplitude ? 1.0 : 0.0), Simd{}});
    induce<Simd>(own);
  }
};

/// Finds that amplitude's column of S, from the moments of the responses to it. After the last, it inverts S.
struct FindSchurColumn : FieldSystems {
  static constexpr const char* label = "vlaskew::PlasmaInverse::schur";
  int amplitude;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index index, Index lane) const {
    const Place own = waves.place(line, index, lane);
    if (light_speed == 0) {
      Simd square{};
      for (int a = 0; a < 3; ++a) square += waves.kappa<Simd>(a, own) * waves.kappa<Simd>(a, own);
      // A uniform potential has no field and so no response, and any divisor but zero will do for it.
      const Simd if_uniform = 1.0 - square / (square + 1e-200);
      inverse.set(own.sheet, 0, lane, inverse_of(Complex<Simd>{square + if_uniform, Simd{}} - source<Simd>(own)));
      return;
    }
    unrolled<0, 3>([&](auto i) VLASKEW_INLINED {
      inverse.set(own.sheet, 3 * i + amplitude, lane, fields.at<Simd>(own.sheet, i, lane) - ampere<Simd>(own, i));
    });
    if (amplitude < 2) return;
    Complex<Simd> matrix[3][3];
    unrolled<0, 9>([&](auto n) VLASKEW_INLINED { matrix[n / 3][n % 3] = inverse.at<Simd>(own.sheet, n, lane); });
    invert(matrix, [&](int i, int j, const Complex<Simd>& entry)
                       VLASKEW_INLINED { inverse.set(own.sheet, 3 * i + j, lane, entry); });
  }
};

/// Finds the amplitudes from the moments. Under Maxwell, the fields' residual turns into their solution.
struct SolveField : FieldSystems {
  static constexpr const char* label = "vlaskew::PlasmaInverse::field";

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index index, Index lane) const {
    const Place own = waves.place(line, index, lane);
    if (light_speed == 0)
      return amplitudes.set(own.sheet, 0, lane, inverse.at<Simd>(own.sheet, 0, lane) * source<Simd>(own));
    Complex<Simd> side[3];
    unrolled<0, 3>([&](auto i)
                       VLASKEW_INLINED { side[i] = fields.at<Simd>(own.sheet, i, lane) + ampere<Simd>(own, i); });
    unrolled<0, 3>([&](auto i) VLASKEW_INLINED {
      Complex<Simd> sum{};
      unrolled<0, 3>([&](auto j)
                         VLASKEW_INLINED { sum = sum + inverse.at<Simd>(own.sheet, 3 * i + j, lane) * side[j]; });
      amplitudes.set(own.sheet, i, lane, sum);
      fields.set(own.sheet, i, lane, sum);
    });
    induce<Simd>(own);
  }
};

}  // namespace vlaskew
