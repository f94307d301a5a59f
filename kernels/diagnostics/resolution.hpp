// Indicators that one species is under-resolved, at each point.
#pragma once

#include "kernels/backend/point_threads.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/modes.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/diagnostics/roughness.hpp"
#endif

namespace vlaskew {

/// The rows that the kernels here write. All but the last are sums over the modes.
struct Indicators {
  static constexpr int norm = 0;    ///< of C^2
  static constexpr int ripple = 1;  ///< the same for C less its value at the first point: the waves alone
  static constexpr int damped = 2;  ///< of C^2 times the rate of hypercollisions
  // For each axis.
  static constexpr int tail = 0;         ///< the part of the norm in the last tenth of the modes
  static constexpr int ripple_tail = 1;  ///< that of the ripple
  static constexpr int high = 2;         ///< that of the norm in the last quarter
  static constexpr int edge = 3;         ///< as much of that as lies at large |xi|, and is no filament
  static constexpr int rough = 4;        ///< the part of the norm near the grid scale
  static constexpr int curved = 5;       ///< the norm of the second difference

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int along(int axis, int indicator) {
    return 3 + 6 * axis + indicator;
  }
  /// The least value of the series.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int lowest(int axes) { return along(axes, 0); }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int count(int axes) { return lowest(axes) + 1; }
};

template <int V>
struct MeasureTails {
  static constexpr const char* label = "vlaskew::Resolution::tails";
  static constexpr int packs = V == 1 ? 2 * room_for_packs : room_for_packs;
  Modes modes;
  Table<const double> rates;  ///< of hypercollisions, as (axis, mode)
  Index points;
  Rows state, out;
  Rows origin;  ///< has the state's first point

  [[nodiscard]] PointWork work() const { return {modes.total, 40 + 30 * V, true}; }

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index /*one*/, Index j) const {
    // The first three indicators, and then the first four of each axis.
    Simd all[3 + 4 * V] = {};
    Simd &norm = all[Indicators::norm], &ripple = all[Indicators::ripple], &damped = all[Indicators::damped];
    const Range own = threads.share(modes.total);
    for (ModeIndex n = modes.at_row<V>(own.begin); n.row < own.end; modes.next<V>(n)) {
      const Simd value = get<Simd>(state, line, n.row, j);
      const Simd wave = value - broadcast<Simd>(origin(0, n.row, 0));
      norm += value * value;
      ripple += wave * wave;
      double rate = 0;
      unrolled<0, V>([&](auto a) VLASKEW_INLINED {
        const int count = modes.count[a];
        Simd* const sums = all + 3 + 4 * a;
        const int level = modes.level(n, a);
        if (a == 0 || !modes.by_degree) rate += rates(int{a}, level);
        if (4 * level < 3 * count - 3) return;
        if (10 * (count - level) < count + 10) {
          // The axes share a mode of the last degrees as they share its degree.
          const double share = modes.by_degree ? static_cast<double>(n.of[a]) / level : 1;
          sums[Indicators::tail] += share * (value * value);
          sums[Indicators::ripple_tail] += share * (wave * wave);
        }
        if (n.of[a] < 2 || 4 * n.of[a] < 3 * count - 3 || level + 2 >= count) return;
        // Mode n stands for a ring in the plane of xi and its wavenumber. This filter is xi^2 / (2 n) on that ring.
        const Simd far = 0.5 * value + 0.25 * (get<Simd>(state, line, modes.row_beside(n, a, -2), j) +
                                               get<Simd>(state, line, modes.row_beside(n, a, 2), j));
        sums[Indicators::high] += value * value;
        sums[Indicators::edge] += far * far;
      });
      damped += rate * (value * value);
    }
    threads.sum(all);
    unrolled<0, 3 + 4 * V>([&](auto i) {
      put_sum(threads, zero_from(points, j, all[i]), out, line,
              i < 3 ? i : Indicators::along((i - 3) / 4, (i - 3) % 4), j);
    });
  }
};

/// `Indicators::rough` and `Indicators::curved` of any rows, along one axis.
struct MeasureRoughness {
  static constexpr const char* label = "vlaskew::Resolution::roughness";
  static constexpr int packs = 4;
  Mesh mesh;
  Rows in;
  int axis;
  Rows out;
  int first_row;            ///< of the two
  bool is_bounded = false;  ///< the points whose stencil reaches past a wall are then left out

  /// The eighth difference over 256 has the symbol sin^8(theta / 2): 1 at the sawtooth, 1/16 at half of it.
  template <class Simd, class Pair>
  KOKKOS_FORCEINLINE_FUNCTION static void add(const Simd& value, const Pair& pair, Simd& rough, Simd& curved) {
    const Simd near = pair(Constant<1>{});
    const Simd part = 70.0 / 256 * value - 56.0 / 256 * near + 28.0 / 256 * pair(Constant<2>{}) -
                      8.0 / 256 * pair(Constant<3>{}) + 1.0 / 256 * pair(Constant<4>{});
    rough += part * part;
    curved += (near - 2.0 * value) * (near - 2.0 * value);
  }

  [[nodiscard]] PointWork work() const { return {static_cast<Index>(in.extent(1)), 45, true}; }

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line_index, Index /*one*/, Index j) const {
    const Range own = threads.share(static_cast<int>(in.extent(1)));
    Simd sums[2] = {};
    if (width<Simd> != 1 && axis == 0) {
#if VLASKEW_CPU_TUNING
      if constexpr (width<Simd> != 1) {
        for (Index row = own.begin; row < own.end; ++row)
          cpu::add_roughness_along_x(*this, line_index, row, j, sums[0], sums[1]);
      }
#endif
    } else {
      const Line line = mesh.locate(line_index);
      const int points = axis == 0 ? mesh.points() : axis == 1 ? mesh.along[1].points : mesh.along[2].points;
      const int here = axis == 0 ? static_cast<int>(j) : axis == 1 ? line.at[1] : line.at[2];
      Index distances[8];
      unrolled<0, 8>([&](auto d) {
        const int there = (here + 4 * points + (d < 4 ? -1 - d : d - 3)) % points;
        distances[d] = axis == 0 ? there - here
                                 : (mesh.beside(line, axis, there) - line_index) * static_cast<Index>(in.stride(0));
      });
      for (Index row = own.begin; row < own.end; ++row) {
        const double* const place = lanes_at<Simd>(in, line_index, row, j);
        const auto pair = [&](int d) VLASKEW_INLINED {
          return load<Simd>(place + distances[d - 1]) + load<Simd>(place + distances[d + 3]);
        };
        add(load<Simd>(place), pair, sums[0], sums[1]);
      }
    }
    threads.sum(sums);
    unrolled<0, 2>(
        [&](auto i) { put_sum(threads, within_box(sums[i], line_index, j), out, line_index, first_row + i, j); });
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd within_box(const Simd& value, Index line_index, Index j) const {
    constexpr int reach = 4;
    if (!is_bounded) return zero_from(mesh.points(), j, value);
    if (axis == 0) return only_between(reach, mesh.points() - reach, j, value);
    const Line line = mesh.locate(line_index);
    const int here = axis == 1 ? line.at[1] : line.at[2],
              points = axis == 1 ? mesh.along[1].points : mesh.along[2].points;
    return only_between(0, here >= reach && here < points - reach ? mesh.points() : 0, j, value);
  }
};

/// The least value of a series in one xi, over sample velocities.
struct MeasureLowest {
  static constexpr const char* label = "vlaskew::Resolution::lowest";
  static constexpr int group = 8;
  Rows series;
  int modes;
  Unmanaged<const double***> samples;  ///< psi_n at the positive samples, as (group, mode, sample in the group)
  bool first;                          ///< or else `out` already holds a least value
  Rows out;
  int row;

  [[nodiscard]] PointWork work() const {
    return {2 * static_cast<Index>(samples.extent(0)), Index{14} * modes, false,
            static_cast<Index>(samples.size() / 4)};
  }

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index /*one*/, Index j) const {
    // A GPU's thread takes half a group at a time.
    constexpr int pieces = width<Simd> == 1 ? 2 : 1, taken = group / pieces;
    Simd lowest[1] = {broadcast<Simd>(HUGE_VAL)};
    const Range own = threads.share(pieces * static_cast<int>(samples.extent(0)));
    // The series at +-xi is its even part plus or minus its odd part, so one sum serves both.
    for (int piece = own.begin; piece < own.end; ++piece) {
      Simd parts[2][taken] = {};
      unrolled<0, 2>([&](auto parity) VLASKEW_INLINED {
        for (Index n = parity; n < modes; n += 2) {
          const Simd value = get<Simd>(series, line, n, j);
          const double* const psi = &samples(piece / pieces, n, piece % pieces * taken);
          VLASKEW_UNROLL
          for (int i = 0; i < taken; ++i) parts[parity][i] += psi[i] * value;
        }
      });
      VLASKEW_UNROLL
      for (int i = 0; i < taken; ++i) lowest[0] = smaller<Simd>(lowest[0], parts[0][i] - magnitude(parts[1][i]));
    }
    threads.minimum(lowest);
    if (threads.leads())
      put(first ? lowest[0] : smaller<Simd>(get<Simd>(out, line, row, j), lowest[0]), out, line, row, j);
  }
};

}  // namespace vlaskew
