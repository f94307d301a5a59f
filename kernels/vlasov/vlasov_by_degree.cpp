// The kernel of the Vlasov operator for modes that are kept by their total degree.
//
// All axes have one scale, so the two magnetic terms of a plane are together a rotation that keeps the degree. With
// s_n = sqrt(n / 2), and (a, b, c) cyclic,
//
//   (G_a V_b - G_b V_a) C_n = 2 s_(n_a) s_(n_b + 1) C_(n - e_a + e_b) - 2 s_(n_a + 1) s_(n_b) C_(n + e_a - e_b).
//
// The products of vlasov.hpp would pass through the first degree that is not kept, and turn the last at half speed.
// A thread takes one point, and marches along one column of modes along x.
#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew {
namespace {

/// What the modes of one index along x add to the rates of a column: to that index, to the one above, and to the
/// one below. The last two still lack the factor s between the two.
template <class Simd>
struct Passed {
  Simd same, up, down;
};

/// The columns beside one along y or z, by their first rows. One that is not there has the weight zero.
struct Beside {
  int below, above;
  double s_below, s_above;
};

struct Column {
  int row, length;
  Beside along[3];  ///< the first is not used
  int turned_to_z, turned_to_y;

  KOKKOS_FORCEINLINE_FUNCTION Column(const Modes& modes, const ColumnByDegree& head)
      : row(head.row), length(head.length), turned_to_z(head.turned_to_z), turned_to_y(head.turned_to_y) {
    unrolled<1, 3>([&](auto a) VLASKEW_INLINED {
      const Band& band = modes.bands(0, head.of[a]);
      along[a] = {head.below[a - 1], head.above[a - 1], band.near[0], band.near[1]};
    });
  }
};

/// The force on one column at one point.
template <int V, class Simd>
struct Force {
  const Column& column;
  const double* first;  ///< the point's coefficient in row 0
  Index pitch;
  Simd push[3] = {}, turn[3] = {};  ///< the rate of xi, and twice the cyclotron frequencies

  KOKKOS_FORCEINLINE_FUNCTION Force(const Column& own, const SpeciesData& species, const Rows& coefficients,
                                    const Rows& fields, Index line, Index j)
      : column(own),
        first(lanes_at<Simd>(coefficients, line, 0, j)),
        pitch(static_cast<Index>(coefficients.extent(2))) {
    const Frame* const frames = species.along;
    if (Vlasov::has_magnetic(fields))
      unrolled<V == 3 ? 0 : 2, 3>(
          [&](auto a) VLASKEW_INLINED { turn[a] = frames[0].push * get<Simd>(fields, line, 3 + a, j); });
    unrolled<0, V>([&](auto a) VLASKEW_INLINED {
      constexpr int b = (a + 1) % 3, c = (a + 2) % 3;
      push[a] = frames[0].push * get<Simd>(fields, line, a.value, j) + frames[b].shift * turn[c] -
                frames[c].shift * turn[b];
    });
    unrolled<0, 3>([&](auto a) VLASKEW_INLINED { turn[a] = 2 * frames[0].scale * turn[a]; });
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd at(int row) const { return load<Simd>(first + row * pitch); }

  /// Only the columns below reach one index further than this one.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd down_from_end() const {
    const Beside &y = column.along[1], &z = column.along[2];
    const auto last = [&](const Beside& own) VLASKEW_INLINED {
      return own.s_below * at(own.s_below > 0 ? own.below + column.length : 0);
    };
    return V == 3 ? turn[1] * last(z) - turn[2] * last(y) : Simd{} - turn[2] * last(y);
  }

  /// The columns above have no mode at the last index.
  template <bool is_last>
  KOKKOS_FORCEINLINE_FUNCTION void add(int x, Passed<Simd>& passed) const {
    const Simd pushed = push[0] * at(column.row + x);
    passed.up += pushed;
    passed.down -= pushed;
    unrolled<1, V>([&](auto a) VLASKEW_INLINED {
      const Beside& own = column.along[a];
      const Simd rotation = a == 1 ? turn[2] : Simd{} - turn[1], below = own.s_below * at(own.below + x);
      passed.same += push[a] * below;
      passed.down -= rotation * below;
      if (is_last) return;
      const Simd above = own.s_above * at(own.above + x);
      passed.same -= push[a] * above;
      passed.up += rotation * above;
    });
    if constexpr (V == 3) {
      const Beside &y = column.along[1], &z = column.along[2];
      passed.same += turn[0] * (y.s_below * z.s_above * at(column.turned_to_z + x) -
                                y.s_above * z.s_below * at(column.turned_to_y + x));
    }
  }
};

template <int V, bool linearised>
struct MarchByDegree {
  static constexpr const char* label = "vlaskew::Vlasov::by_degree";
  static constexpr int packs = room_for_packs;
  Vlasov vlasov;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index number, Index j) const {
    const Modes& modes = vlasov.modes;
    const SpeciesData& species = modes.data(0);
    const Column column(modes, modes.heads(number));
    const Force<V, Simd> force(column, species, vlasov.in, vlasov.fields, line, j);
    const Force<V, Simd> change(column, species, linearised ? vlasov.base : vlasov.in,
                                linearised ? vlasov.change : vlasov.fields, line, j);
    const Line where = vlasov.mesh.locate(line);
    const Update update = vlasov.update.shaped_like(vlasov.in);

    Simd pending{}, rising{};  // the rate of the mode before, which still lacks what this one passes down
    const auto take = [&](int x, auto is_last) VLASKEW_INLINED {
      look_ahead<Simd>(where, column.row + x + 2 * modes.count[0], j);
      const Simd slope = vlasov.mesh.slope<Simd>(0, vlasov.in, line, column.row + x, j);
      const Simd carried = -species.along[0].scale * slope;
      Passed<Simd> passed{-species.along[0].shift * slope, carried, carried};
      unrolled<1, V>([&](auto a) VLASKEW_INLINED {
        if (a < vlasov.mesh.dimensions) passed.same -= stream_across<a, is_last != 0>(force, where, x);
      });
      force.template add<is_last != 0>(x, passed);
      if (linearised) change.template add<is_last != 0>(x, passed);
      const double s = modes.bands(0, x).near[0];
      if (x > 0) update.store(pending + s * passed.down, line, column.row + x - 1, j);
      pending = passed.same + s * rising;
      rising = passed.up;
    };
    VLASKEW_ROLLED
    for (int x = 0; x + 1 < column.length; ++x) take(x, Constant<0>{});
    take(column.length - 1, Constant<1>{});
    const Simd down = linearised ? force.down_from_end() + change.down_from_end() : force.down_from_end();
    update.store(pending + modes.bands(0, column.length - 1).near[1] * down, line, column.row + column.length - 1,
                 j);
  }

  /// A CPU does not foresee the jumps between short columns, so it is told of a row that a later one needs.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void look_ahead([[maybe_unused]] const Line& where, [[maybe_unused]] int row,
                                              [[maybe_unused]] Index j) const {
#if VLASKEW_CPU_TUNING
    if constexpr (width<Simd> != 1) {
      constexpr std::size_t cached_size = 1 << 18;
      if (vlasov.in.size() < cached_size) return;
      const Mesh& mesh = vlasov.mesh;
      const Index stride = vlasov.modes.total * mesh.pitch, place = where.index * stride + row * mesh.pitch + j;
      const auto fetch = [](const double* first) VLASKEW_INLINED {
        for (int i = 0; i < width<Simd>; i += cache_line) prefetch_far(first + i);
      };
      fetch(vlasov.update.out.data() + place);
      if (given(vlasov.update.plus)) fetch(vlasov.update.plus.data() + place);
      if (given(vlasov.update.minus)) fetch(vlasov.update.minus.data() + place);
      const int reach = smaller(mesh.along[1].reach, int{Derivative::near_reach});
      for (int d = -reach; d <= reach; ++d) fetch(vlasov.in.data() + place + d * stride);
    }
#endif
  }

  /// D_a V_a C, along y or z.
  template <int a, bool is_last, class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd stream_across(const Force<V, Simd>& own, const Line& where,
                                                               int x) const {
    const Mesh& mesh = vlasov.mesh;
    const Index stride = vlasov.modes.total * mesh.pitch * (a == 1 ? 1 : mesh.along[1].points);
    const double* const start = own.first + x * own.pitch - where.at[a] * stride;
    const Beside& beside = own.column.along[a];
    const Frame& frame = vlasov.modes.data(0).along[a];
    const Index below = beside.below * own.pitch, above = beside.above * own.pitch;
    const Simd sum = frame.scale * mesh.along[a].template of<Simd>(where.at[a], [&](int i) VLASKEW_INLINED {
      const Simd lower = beside.s_below * load<Simd>(start + i * stride + below);
      return is_last ? lower : lower + beside.s_above * load<Simd>(start + i * stride + above);
    });
    if (frame.shift == 0) return sum;
    return sum + frame.shift * mesh.along[a].template of<Simd>(where.at[a], [&](int i) VLASKEW_INLINED {
      return load<Simd>(start + i * stride + own.column.row * own.pitch);
    });
  }
};

template <int V>
void launch_by_degree(Device& device, const Vlasov& vlasov) {
  const Box box{vlasov.mesh.lines, static_cast<Index>(vlasov.modes.heads.size()), vlasov.mesh.points()};
  if (given(vlasov.base)) return device.for_each(box, MarchByDegree<V, true>{vlasov}, vlasov.modes.count[0]);
  device.for_each(box, MarchByDegree<V, false>{vlasov}, vlasov.modes.count[0]);
}

}  // namespace

void apply_by_degree(Device& device, const Vlasov& vlasov) {
  (vlasov.modes.dimensions == 2 ? launch_by_degree<2> : launch_by_degree<3>)(device, vlasov);
}

}  // namespace vlaskew
