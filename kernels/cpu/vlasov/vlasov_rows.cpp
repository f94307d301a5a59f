// The CPU's driver for any dimension. It takes the rows in the order in which they lie, since memory serves a few
// long streams far faster than many short ones. A *layer* is the modes that share the last index. The flows along
// y and z reach their neighbours through a layer of scratch, so each difference between lines is taken once.
#include "kernels/cpu/vlasov/near_rows.hpp"
#include "kernels/cpu/vlasov/row_slopes.hpp"
#include "kernels/cpu/vlasov/row_tiling.hpp"

namespace vlaskew::cpu {
namespace {

/// One tile of one line. The loop is short of instruction slots, so the `plain` case is compiled without the
/// choices that it does not need: no Jacobian, and a reach of at most two.
template <int V, bool magnetic, bool plain>
class RowByRow {
 public:
  static constexpr const char* label = "vlaskew::Vlasov::rows";

  KOKKOS_FORCEINLINE_FUNCTION RowByRow(const Vlasov& vlasov, const Halos& halos, const RowTiling& tiling,
                                       const Line& line, Index tile, double* scratch)
      : vlasov_(vlasov),
        line_(line),
        first_point_(tile * tiling.width),
        end_point_(smaller<Index>(first_point_ + tiling.width, vlasov.mesh.points())),
        layer_(tiling.layer),
        layer_size_(V == 1 ? 0 : layer_ * vlasov.mesh.pitch),
        shifts_(V > 1 && shifts_suffice(vlasov.mesh.along[0])),
        waiting_(view_of<Table<double>>(scratch, layer_, 2 * tiling.width)),
        stored_(vlasov, scratch + waiting_.size(), line.index, first_point_, end_point_),
        in_(vlasov.in, vlasov.fields, line.index),
        base_(vlasov.base, vlasov.change, line.index),
        update_(on_line(vlasov.update, line.index, -layer_size_)),
        soon_(V == 1 || vlasov.in.size() < cached_size ? 0 : tiling.distance(lead, vlasov.mesh)) {
    const auto first_read = [&](const Rows& rows) {
      return moved_by(line_of(rows, line.index),
                      (V == 3 && magnetic ? vlasov.modes.count[0] : 1) * vlasov.mesh.pitch);
    };
    unread_[0] = unread_[1] = first_read(vlasov.in);
    unrolled<1, V>([&](auto b) VLASKEW_INLINED {
      across_[b] = {vlasov, halos.along[b], line, b};
      for (int i = 0; i < 2 && !across_[b].is_absent(); ++i) unread_[i] = across_[b].furthest(i);
    });
    if (linearised()) unread_[2] = first_read(vlasov.base);
  }

  /// The layers from `first` to `end`. Those next to them are passed through for their flows.
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int end) {
    const Modes& modes = vlasov_.modes;
    if constexpr (V == 1) {
      run_column<1>(0, 0, first, end, true);
    } else {
      std::fill_n(waiting_.data(), waiting_.size(), 0.0);
      const int stop = smaller(end + 1, modes.count[last]);
      for (int layer = larger(first - 1, 0); layer < stop;) {
        if (highest > 1 && layer > first && layer + highest <= stop && by_shifts<1>()) {
          run_column<highest>(layer, 0, 0, modes.count[0], true);
          layer += highest;
        } else {
          for (int y = 0; y < (V == 3 ? modes.count[1] : 1); ++y)
            run_column<1>(layer, y, 0, modes.count[0], layer > first);
          ++layer;
        }
      }
      if (end == modes.count[last]) finish_last_layer();
    }
  }

 private:
  static constexpr int last = V - 1;
  /// With two velocity axes, the registers hold the same row of several layers. With three, one layer takes more
  /// work, and they hold several packs of its points.
  static constexpr int highest = V == 2 ? 1 + room_for_packs : 1, packs = V == 3 ? room_for_packs : 1;
  /// A large state is fetched this many numbers ahead of its use.
  static constexpr Index lead = highest > 1 ? 128 : 192;

  /// The scratch holds two numbers for each row of a layer: the rate in the layer below, which lacks only this
  /// layer's flow, and the part of this layer's rate that has arrived already.
  enum Part { pending, arrived };

  /// The same row in some layers, which pass their flows on in registers.
  template <int height>
  struct LayerStack {
    Mode<V> of[height];
    Index place, ahead;       ///< of its first row in the line, and from there to what is fetched
    Index slot, under, over;  ///< in the layer: its own, and its neighbours' along y
    bool finishes;

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION auto flux(const NearRows& in, const Index* places) const {
      return [this, &in, places](auto simd, auto k, Index d) VLASKEW_INLINED {
        return of[k].along[0].velocity(NearRows::At<decltype(simd)>{in, places[k] + d, 0});
      };
    }
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool linearised() const { return !plain && given(vlasov_.base); }
  template <int height>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool by_shifts() const {
    return plain || height > 1 || shifts_;
  }

  KOKKOS_FORCEINLINE_FUNCTION ModeCoupling follow(int axis, const Frame& frame, int mode) {
    const Band& band = vlasov_.modes.bands(axis, mode);
    in_.follow(axis, band);
    if (!plain) base_.follow(axis, band);
    return NearRows::labelled(axis, frame, band);
  }

  template <int height>
  KOKKOS_FORCEINLINE_FUNCTION void run_column(int layer, int y, int first, int end, bool finishes) {
    const Modes& modes = vlasov_.modes;
    const Frame frame = modes.data(0).along[0];
    const Index pitch = vlasov_.mesh.pitch;
    LayerStack<height> stack;
    stack.finishes = finishes;
    unrolled<0, height>([&](auto k) VLASKEW_INLINED {
      stack.of[k] = {modes, {0, {0, V == 2 ? layer + k : y, layer}}};
    });
    const ModeCoupling along_y = stack.of[0].along[last / 2];  // of use with three axes only
    if constexpr (V == 3) stack.of[0].along[1] = follow(1, modes.data(0).along[1], y);
    for (int x = first; x < end; ++x) {
      stack.slot = y * modes.count[0] + x;
      stack.under = stack.slot + along_y.lower;
      stack.over = stack.slot + along_y.upper;
      const Index row = layer * layer_ + stack.slot;
      stack.place = row * pitch;
      stack.ahead = soon_ + (x * pitch + soon_ >= layer_size_ ? (height - 1) * layer_size_ : 0);
      const ModeCoupling along_x = follow(0, frame, x);
      Index places[height];
      unrolled<0, height>([&](auto k) VLASKEW_INLINED {
        stack.of[k].row = row + k * layer_;
        stack.of[k].along[0] = along_x;
        places[k] = stack.place + first_point_ + k * layer_size_;
      });
      ShiftedSlopes<height> shifted;
      if (by_shifts<height>()) {
        shifted.start(vlasov_.mesh.along[0], first_point_, stack.flux(in_, places));
      } else {
        stored_.start(row, x, end);
      }
      along_row<packs>(first_point_, end_point_,
                       [&](auto simd, Index j) VLASKEW_INLINED { at<decltype(simd)>(stack, shifted, j); });
    }
  }

  template <class Simd, int height>
  KOKKOS_FORCEINLINE_FUNCTION void at(const LayerStack<height>& stack, ShiftedSlopes<height>& shifted,
                                      Index j) const {
    const auto each = [](const auto& body) VLASKEW_INLINED { unrolled<0, height>(body); };
    asm("" : "+r"(j));  // or g++ steps a pointer for each array, and has no registers for them
    Index places[height];
    each([&](auto k) VLASKEW_INLINED {
      places[k] = k == 0 ? stack.place + j : places[k - 1] + layer_size_;
      if (height > 1) asm("" : "+r"(places[k]));
    });
    if (soon_ > 0) look_ahead<Simd>(stack, places);

    // A stack starts its reads of other lines first, as they take longest.
    Simd along_x[height];
    Simd across[height];
    if constexpr (height > 1) minus_slopes<1>(stack, places, j, across);
    if (by_shifts<height>()) {
      shifted.template next<plain>(vlasov_.mesh.along[0], j, stack.flux(in_, places), along_x);
    } else {
      along_x[0] = stored_.next<Simd>(j);
    }

    Simd finished[height];
    Simd lacking{};
    Simd rising{};
    each([&](auto k) VLASKEW_INLINED {
      const Mode<V>& n = stack.of[k];
      const NearRows::At<Simd> in{in_, places[k], j};
      const NearRows::At<Simd> base{base_, places[k], j};
      Simd rate = Vlasov::force_along_x(n.along[0], in) - along_x[k];
      if (linearised()) rate += Vlasov::force_along_x(n.along[0], base);
      const auto flow = [&](auto b) VLASKEW_INLINED {
        if (height == 1) minus_slopes<b>(stack, places, j, across);
        Flow<Simd> result{across[k], -1.0 * Simd{}};  // the compiler may drop an addition of -0, but not one of 0
        Vlasov::add_force<b>(n.along, in, magnetic, result);
        if (linearised())
          Vlasov::add_force<b>(n.along, base, magnetic && Vlasov::has_magnetic(vlasov_.change), result);
        rate += n.along[b].centre * result.carried;
        return result;
      };
      if constexpr (V == 1) {
        finished[k] = rate;
      } else {
        const Flow<Simd> along_y = flow(Constant<1>{});
        const Flow<Simd> onward = V == 2 ? along_y : flow(Constant<last>{});
        if (k == 0) lacking = read<Simd>(stack.slot, pending, j), rising = read<Simd>(stack.slot, arrived, j);
        finished[k] = n.along[last].pass_down(onward, lacking);
        lacking = rate + rising;
        rising = n.along[last].pass_up(onward);
        if (k + 1 < height) return;
        write(stack.slot, pending, j, lacking);
        write(stack.slot, arrived, j, rising);
        if constexpr (V == 3) {
          write(stack.under, pending, j, n.along[1].pass_down(along_y, read<Simd>(stack.under, pending, j)));
          write(stack.over, arrived, j, n.along[1].pass_up(along_y) + read<Simd>(stack.over, arrived, j));
        }
      }
    });
    if (!stack.finishes) return;
    update_.choose([&](const auto& result) VLASKEW_INLINED {
      each([&](auto k)
               VLASKEW_INLINED { put(result(finished[k], 0, 0, places[k]), update_.out, 0, 0, places[k]); });
    });
  }

  template <int b, class Simd, int height>
  KOKKOS_FORCEINLINE_FUNCTION void minus_slopes(const LayerStack<height>& stack, const Index* places, Index j,
                                                Simd* slopes) const {
    const auto each = [](const auto& body) VLASKEW_INLINED { unrolled<0, height>(body); };
    if (across_[b].is_absent()) return each([&](auto k) VLASKEW_INLINED { slopes[k] = Simd{}; });
    if (plain || across_[b].is_near())
      return each([&](auto k)
                      VLASKEW_INLINED { slopes[k] = across_[b].template minus_slope<plain, Simd>(places[k]); });
    each([&](auto k) VLASKEW_INLINED {
      slopes[k] = Simd{} - vlasov_.mesh.across<Simd>(b, line_, [&](Index other) VLASKEW_INLINED {
        return get<Simd>(vlasov_.in, other, stack.of[k].row, j);
      });
    });
  }

  /// Prefetches the lines ahead, as the hardware follows too few streams by itself. Prefetching the lines behind as
  /// well would be slower.
  template <class Simd, int height>
  KOKKOS_FORCEINLINE_FUNCTION void look_ahead(const LayerStack<height>& stack, const Index* places) const {
    const auto fetch = [&](const auto& view) VLASKEW_INLINED {
      const Vector ahead = moved_by(flattened(view), stack.ahead);
      unrolled<0, height>([&](auto k) VLASKEW_INLINED { prefetch<Simd>(ahead, places[k]); });
    };
    fetch(unread_[0]);
    fetch(unread_[1]);
    fetch(update_.out);
    if (linearised()) fetch(unread_[2]);
    if (given(update_.plus)) fetch(update_.plus);
  }

  KOKKOS_FORCEINLINE_FUNCTION void finish_last_layer() const {
    for (Index slot = 0; slot < layer_; ++slot) {
      const Index place = (vlasov_.modes.total + slot) * vlasov_.mesh.pitch;
      along_row<packs>(first_point_, end_point_, [&](auto simd, Index j) VLASKEW_INLINED {
        using Simd = decltype(simd);
        prefetch<Simd>(update_.out, place + j + 2 * soon_);
        update_.store(read<Simd>(slot, pending, j), 0, 0, place + j);
      });
    }
  }

  /// The two parts of a number lie side by side.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd read(Index slot, Part part, Index j) const {
    return get<Simd>(row_of(waiting_, slot), 2 * (j - first_point_) + part * width<Simd>);
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void write(Index slot, Part part, Index j, const Simd& value) const {
    put(value, row_of(waiting_, slot), 2 * (j - first_point_) + part * width<Simd>);
  }

  Vlasov vlasov_;  ///< a copy, which no store can change
  Line line_;
  Index first_point_, end_point_;
  Index layer_, layer_size_;  ///< in rows, and in numbers
  bool shifts_;
  Table<double> waiting_;
  StoredSlopes stored_;
  NearRows in_, base_;
  Update update_;  ///< shifted, so that an index into the line gives the same row one layer below
  SlopeAcrossLines across_[V];
  Vector unread_[3];  ///< what comes from memory: two lines of the state, and one of the base
  Index soon_;        ///< the distance to look ahead
};

template <int V, bool magnetic, bool plain>
void spread_rows(const Threads& threads, const Vlasov& vlasov, const Halos& halos, const LineBox& lines) {
  using Driver = RowByRow<V, magnetic, plain>;
  const RowTiling tiling(vlasov.modes, vlasov.mesh);
  const Index layers = vlasov.modes.count[V - 1];
  const Index blocks = divide_up(layers, tiling.depth);
  const Box box{divide_up(vlasov.mesh.points(), tiling.width) * blocks, lines.count(1) * lines.count(2),
                tiling.depth};
  threads.spread<Driver>(box.size(), vlasov.in.size(), [&](Index begin, Index end, int thread) {
    walk(box, begin, end, [&](Index piece, Index turn, Index first, Index last) {
      const Index start = piece % blocks * tiling.depth;
      if (start + first >= layers) return;
      Driver(vlasov, halos, tiling, RowTiling::line_at(vlasov.mesh, lines, turn), piece / blocks,
             threads.scratch(thread))
          .run(static_cast<int>(start + first), static_cast<int>(smaller(start + last, layers)));
    });
  });
}

}  // namespace

Index scratch_for_vlasov(const Modes& modes, const Mesh& mesh) {
  const RowTiling tiling(modes, mesh);
  return 2 * tiling.layer * tiling.width + StoredSlopes::scratch_size(mesh);
}

void apply_by_rows(const Threads& threads, const Vlasov& vlasov, const Halos& halos, const LineBox& lines) {
  if (lines.count(1) * lines.count(2) == 0) return;
  with_dimensions(vlasov.modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
    constexpr bool more = V > 1;
    const Derivative* along = vlasov.mesh.along;
    const bool plain = !given(vlasov.base) && shifts_suffice(along[0]) &&
                       std::max({along[0].reach, along[1].reach, along[2].reach}) <= 2;
    if (Vlasov::has_magnetic(vlasov.fields)) {
      (plain ? spread_rows<V, more, more> : spread_rows<V, more, false>)(threads, vlasov, halos, lines);
    } else {
      (plain ? spread_rows<V, false, more> : spread_rows<V, false, false>)(threads, vlasov, halos, lines);
    }
  });
}

}  // namespace vlaskew::cpu
