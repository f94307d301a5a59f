// Damping and collisions for modes that are kept by their total degree (docs/truncation.md). A short column cannot
// hold its own moments, so each scheme acts on the modes first, and gives the point its moments afterwards.
#pragma once

#include "kernels/collisions/bgk.hpp"
#include "kernels/collisions/dougherty.hpp"

namespace vlaskew {

/// One mode of a parity class (basis/total_degree.hpp), with an entry for each moment of that class.
struct alignas(16) WeightedMode {
  static constexpr int most_moments = 4;
  double weights[most_moments], duals[most_moments];
  double kept;
  int row;
};

/// C <- kept C + duals (targets + weights . C), within each parity class.
struct RestoreMoments {
  static constexpr const char* label = "vlaskew::Collisions::restore_moments";
  static constexpr int packs = room_for_packs;
  List<const WeightedMode> modes;
  List<const int> starts;  ///< of each class, and the end of the last
  Rows state;
  Rows targets = {};  ///< if any; the same number of rows for each class

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index parity, Index j) const {
    if (parity == 0) return restore<Simd, WeightedMode::most_moments>(threads, line, parity, j);
    restore<Simd, 1>(threads, line, parity, j);
  }

  template <class Simd, int count, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void restore(const Threads& threads, Index line, Index parity, Index j) const {
    const int first = starts(parity);
    const Range own = threads.share(starts(parity + 1) - first);
    Simd amounts[count] = {};
    for (int i = first + own.begin; i < first + own.end; ++i) {
      const Simd c = get<Simd>(state, line, modes(i).row, j);
      unrolled<0, count>([&](auto k) VLASKEW_INLINED { amounts[k] += modes(i).weights[k] * c; });
    }
    threads.sum(amounts);
    if (given(targets)) {
      unrolled<0, count>([&](auto k) VLASKEW_INLINED {
        amounts[k] += get<Simd>(targets, line, WeightedMode::most_moments * parity + k, j);
      });
    }
    for (int i = first + own.begin; i < first + own.end; ++i) {
      const WeightedMode& mode = modes(i);
      Simd c = mode.kept * get<Simd>(state, line, mode.row, j);
      unrolled<0, count>([&](auto k) VLASKEW_INLINED { c += mode.duals[k] * amounts[k]; });
      put(c, state, line, mode.row, j);
    }
  }
};

/// The moments that collisions leave, as the `targets` above. The pressure's anisotropy fades, under Dougherty's
/// operator twice as fast.
struct FindRelaxedMoments {
  static constexpr const char* label = "vlaskew::Collisions::relaxed_moments";
  MomentRows moments;  ///< up to the second along each axis, and then those of xy, xz and yz
  int species, dimensions;
  bool bgk;
  Rows local, targets;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const auto moment = [&](int k) { return moments.of<Simd>(species, k, line, j); };
    const auto own = [&](int axis, Local::OfAxis which) {
      return get<Simd>(local, line, Local::row(axis, which), j);
    };
    const auto set = [&](int parity, int k, const Simd& value) {
      put(value, targets, line, WeightedMode::most_moments * parity + k, j);
    };
    const Simd density = moment(0), fade = get<Simd>(local, line, Local::fade, j),
               share = bgk ? fade : fade * (2.0 - fade);
    // This is exact about the Maxwellian's mean, which the species' own approaches by `fade`.
    const auto relaxed = [&](int k, int a, int b, const Simd& covariance) {
      const Simd along_a = own(a, Local::mean), along_b = own(b, Local::mean);
      const Simd apart = along_a * own(b, Local::offset) + along_b * own(a, Local::offset);
      return moment(k) + share * (density * (along_a * along_b + covariance + apart) - moment(k)) -
             fade * (density * apart);
    };
    set(0, 0, density);
    for (int a = 0; a < dimensions; ++a) {
      set(1 << a, 0, moment(1 + a) - fade * (density * own(a, Local::offset)));
      set(0, 1 + a, relaxed(1 + dimensions + a, a, a, own(a, Local::variance)));
      for (int b = 0; b < a; ++b) set((1 << a) + (1 << b), 0, relaxed(2 * dimensions + a + b, a, b, Simd{}));
    }
  }
};

/// `Bgk::expand` must have run for every axis.
struct BgkByDegree {
  static constexpr const char* label = Bgk::label;
  Bgk kernel;
  Rows all_scratch;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index column, Index j) const {
    const ColumnByDegree& head = kernel.modes.heads(column);
    kernel.relax<Simd>(line, j, PointScratch{all_scratch, line, j}, head, head.length);
  }
};

/// The factors of a shorter column's matrix are the first of the longest one's, which must have been found.
struct DoughertyByDegree {
  static constexpr const char* label = Dougherty::label;
  Dougherty kernel;
  Rows all_scratch;
  int axis;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index number, Index j) const {
    const Modes& modes = kernel.modes;
    const int one = modes.heads(number).of[1], other = modes.heads(number).of[2],
              length = modes.heads(number).length;
    const auto row = [&](int n) VLASKEW_INLINED {
      return axis == 0   ? modes.row_of(n, one, other)
             : axis == 1 ? modes.row_of(one, n, other)
                         : modes.row_of(one, other, n);
    };
    const PointScratch scratch{all_scratch, line, j};
    const auto longest = kernel.column<Simd, true>(scratch, line, j, axis, {modes.count[0], 1, 1}, 0);
    Simd y[2] = {}, z[2] = {};
    for (int n = 0; n < length; ++n) {
      Dougherty::shift(y, longest.read(Dougherty::inverse_pivot, n) * get<Simd>(kernel.state, line, row(n), j) -
                              longest.read(Dougherty::below_2, n) * y[1] -
                              longest.read(Dougherty::below_1, n) * y[0]);
      put(y[0], kernel.spare, line, row(n), j);
    }
    const Simd beta = longest.local(Local::gain);
    for (int n = length - 1; n >= 0; --n) {
      Dougherty::shift(z, get<Simd>(kernel.spare, line, row(n), j) - longest.read(Dougherty::above_2, n) * z[1] -
                              longest.read(Dougherty::above_1, n) * z[0]);
      const Simd c = get<Simd>(kernel.state, line, row(n), j);
      put(c + beta * (z[0] - c), kernel.state, line, row(n), j);
    }
  }
};

}  // namespace vlaskew
