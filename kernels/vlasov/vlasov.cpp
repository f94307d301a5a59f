// A GPU's driver of the Vlasov operator, and the choice of a driver.
#include "kernels/vlasov/vlasov_cpu.hpp"

namespace vlaskew {
namespace {

/// The fields at a thread's point, in registers.
template <int V>
struct HeldFields {
  double of[6] = {};
  bool magnetic = false;

  KOKKOS_FORCEINLINE_FUNCTION HeldFields(const Rows& fields, bool wanted, Index line, Index j) {
    if (!wanted) return;
    magnetic = V > 1 && Vlasov::has_magnetic(fields);
    unrolled<0, V>([&](auto c) { of[c] = fields(line, c.value, j); });
    if (magnetic) unrolled<V == 2 ? 5 : 3, 6>([&](auto c) { of[c] = fields(line, c.value, j); });
  }
};

template <int V>
struct Held {
  const Rows& coefficients;
  const HeldFields<V>& fields;
  Index line, row, j;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double at(int offset) const {
    return coefficients(line, row + offset, j);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double field(int component) const { return fields.of[component]; }
};

/// The same for coefficients that are in registers, as a small array of modes.
template <int V>
struct Patch {
  const double* centre;
  const HeldFields<V>& fields;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double at(int offset) const { return centre[offset]; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double field(int component) const { return fields.of[component]; }
};

/// A thread for each point and run of modes along the last axis, whose flows it passes on in registers. It takes
/// `height` neighbours along x at once, which share theirs.
template <int V, bool magnetic>
struct March {
  static constexpr const char* label = "vlaskew::Vlasov::march";
  static constexpr int last = V - 1;
  static constexpr int height = V == 2 ? 3 : 1;
  /// The modes of a layer that a thread reads: its own, and those around them.
  static constexpr int wide = V == 1 ? 1 : height + 2, deep = V == 3 ? 3 : 1;
  Vlasov shared;
  int runs, length;  ///< in a column
  int blocks;        ///< of `height`, in a layer's rows along x

  static void enqueue(Device& device, const Vlasov& vlasov) {
    const int* count = vlasov.modes.count;
    const auto runs = static_cast<int>(divide_up(count[last], 32));
    const auto blocks = static_cast<int>(V == 1 ? 1 : divide_up(count[0], height));
    device.enqueue({vlasov.mesh.lines, Index{runs} * blocks * (V == 3 ? count[1] : 1), vlasov.mesh.points()},
                   March{vlasov, runs, static_cast<int>(divide_up(count[last], runs)), blocks});
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line_index, Index item, Index j) const {
    const Vlasov vlasov = shared;  // in registers
    const Modes& modes = vlasov.modes;
    const Mesh& mesh = vlasov.mesh;
    const Line line = mesh.locate(line_index);
    const bool linearised = given(vlasov.base);
    const HeldFields<V> fields(vlasov.fields, true, line_index, j);
    const HeldFields<V> change(vlasov.change, linearised, line_index, j);

    const unsigned column = V == 1 ? 0 : static_cast<unsigned>(item) / static_cast<unsigned>(runs);
    const unsigned m = V < 3 ? 0 : column / static_cast<unsigned>(blocks);
    const int n = static_cast<int>(column - m * blocks) * height;
    const int first = static_cast<int>(item - column * runs) * length;
    const int end = smaller(first + length, modes.count[last]);
    // The couplings along the earlier axes. A block that passes the last mode repeats it.
    Coupling along[height][V];
    unrolled<0, V == 1 ? 0 : height>([&](auto h) {
      along[h][0] = {modes.data(0).along[0], modes.bands(0, smaller(n + h, modes.count[0] - 1))};
      if constexpr (V == 3) along[h][1] = {modes.data(0).along[1], modes.bands(1, m)};
    });

    Index row = 0;
    double patch[deep * wide];
    // The row of the mode dx and dy from the thread's first.
    const auto row_at = [&](int dx, int dy) {
      const int x = V == 1 ? 0 : dx < 0 ? along[0][0].lower : smaller(dx, modes.count[0] - 1 - n);
      return row + x + (dy == 0 ? 0 : dy < 0 ? along[0][last / 2].lower : along[0][last / 2].upper);
    };
    const auto flow = [&](auto axis, int h, int dx, int dy) {
      constexpr int b = decltype(axis)::value;
      const Index there = row_at(dx, dy);
      Flow<double> result{};
      if constexpr (b == 0) {
        result.carried =
            -mesh.along[0].of<double>(static_cast<int>(j), [&](int i) { return vlasov.in(line_index, there, i); });
      } else if (b < mesh.dimensions) {
        result.carried = -mesh.across<double>(b, line, [&](Index beside) { return vlasov.in(beside, there, j); });
      }
      Coupling in_patch[V];
      unrolled<0, b>([&](auto a) {
        in_patch[a] = along[h][a];
        in_patch[a].upper = a == 0 ? 1 : wide;
        in_patch[a].lower = -in_patch[a].upper;
      });
      const double* centre = patch + (dy + deep / 2) * wide + dx + (V > 1 ? 1 : 0);
      Vlasov::add_force<b>(in_patch, Patch<V>{centre, fields}, magnetic, result);
      if (linearised) {
        Vlasov::add_force<b>(along[h], Held<V>{vlasov.base, change, line_index, there, j},
                             magnetic && change.magnetic, result);
      }
      return result;
    };

    const Frame frame = modes.data(0).along[last];
    const int stride = modes.columns(last).stride;
    const int begin = larger(first - 1, 0);
    row = Index{begin} * stride + m * modes.count[0] + n;
    const auto finish = [&](int h, double rate) {
      if (h == 0 || n + h < modes.count[0]) vlasov.update.store(rate, line_index, row + h - stride, j);
    };
    double pending[height] = {};
    double rising[height] = {};
    double rung = modes.bands(last, begin).near[0];
    for (int layer = begin; layer < smaller(end + 1, modes.count[last]); ++layer, row += stride) {
      const double next_rung = modes.bands(last, layer).near[1];
      const Coupling onward(frame, rung, next_rung, 0, 0);
      rung = next_rung;
      unrolled<0, deep * wide>([&](auto i) {
        patch[i] = vlasov.in(line_index, row_at(i % wide - (V > 1 ? 1 : 0), i / wide - deep / 2), j);
      });
      double below[height];
      unrolled<0, height>([&](auto h) {
        const Flow<double> own = flow(Constant<last>{}, h, h, 0);
        below[h] = onward.pass_down(own, pending[h]);
        pending[h] = rising[h] + onward.centre * own.carried;
        rising[h] = onward.pass_up(own);
      });
      if (layer >= first && layer < end) {
        unrolled<0, last>([&](auto a) {
          constexpr int dx = decltype(a)::value == 0 ? 1 : 0, dy = 1 - dx;
          static_assert(dx == 1 || height == 1);
          Flow<double> under = flow(a, 0, -dx, -dy);
          Flow<double> same = flow(a, 0, 0, 0);
          unrolled<0, height>([&](auto h) {
            const Flow<double> over = flow(a, h, h + dx, dy);
            pending[h] += along[h][a].gather(under, same, over);
            under = same;
            same = over;
          });
        });
      }
      if (layer > first) unrolled<0, height>([&](auto h) { finish(h, below[h]); });
    }
    if (end == modes.count[last]) unrolled<0, height>([&](auto h) { finish(h, pending[h]); });
  }
};

}  // namespace

void reserve_for_vlasov([[maybe_unused]] Device& device, [[maybe_unused]] const Modes& modes,
                        [[maybe_unused]] const Mesh& mesh) {
#if !VLASKEW_GPU
  if (device.direct()) device.reserve_scratch(scratch_for_rows(modes, mesh));
#endif
}

void apply(Device& device, const Vlasov& vlasov) {
#if !VLASKEW_GPU
  if (device.direct()) {
    const bool in_blocks = vlasov.modes.dimensions == 1 && shifts_suffice(vlasov.mesh.along[0]);
    return in_blocks ? apply_in_blocks(device.threads(), vlasov)
                     : apply_by_rows(device, vlasov, Halos(), LineBox(vlasov.mesh));
  }
#endif
  with_dimensions(vlasov.modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
    (Vlasov::has_magnetic(vlasov.fields) ? March<V, (V > 1)>::enqueue : March<V, false>::enqueue)(device, vlasov);
  });
}

void apply_with_halos([[maybe_unused]] Device& device, [[maybe_unused]] const Vlasov& vlasov,
                      [[maybe_unused]] const Halos& halos, [[maybe_unused]] Lines lines) {
#if !VLASKEW_GPU
  LineBox inside(vlasov.mesh);
  for (const int axis : {2, 1}) {
    if (!given(halos.along[axis])) continue;
    const Derivative& along = vlasov.mesh.along[axis];
    LineBox low = inside;
    LineBox high = inside;
    low.end[axis] = inside.first[axis] = smaller(along.reach, along.points);
    high.first[axis] = inside.end[axis] = larger(along.points - along.reach, inside.first[axis]);
    if (lines == Lines::inside) continue;
    apply_by_rows(device, vlasov, halos, low);
    apply_by_rows(device, vlasov, halos, high);
  }
  if (lines == Lines::inside) apply_by_rows(device, vlasov, halos, inside);
#endif
}

}  // namespace vlaskew
