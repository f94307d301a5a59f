// The CPU's driver for any dimension. It takes the rows in the order in which they lie, since memory serves a few
// long streams far faster than many short ones. A *layer* is the modes that share the last index. The flows along
// y and z reach their neighbours through a layer of scratch, so each difference between lines is taken once.
#include "kernels/vlasov/row_slopes.hpp"

#if !VLASKEW_GPU

namespace vlaskew {
namespace {

/// How the work is cut, so that what is read again is still in a cache.
struct Tiling {
  static constexpr Index scratch_bytes = 256 << 10, stencil_bytes = 8 << 20, band = 8;
  Index layer;  ///< its rows
  Index width;  ///< of a tile along x. With more lines it is whole rows: short streams would slow their reads
  Index depth;  ///< the layers that go through all lines together

  Tiling(const Modes& modes, const Mesh& mesh)
      : layer(modes.columns(modes.dimensions - 1).stride), depth(modes.count[modes.dimensions - 1]) {
    const bool cuts = mesh.dimensions == 1 && modes.dimensions > 1;
    // Narrow tiles are slow, but with very many modes each thread's scratch would rival the state.
    const Index widest = larger<Index>(scratch_bytes / (16 * layer), layer > 4096 ? 32 : 128);
    const Index tiles = cuts ? divide_up(mesh.points(), widest) : 1;
    width = round_up(divide_up(mesh.points(), tiles), line);
    if (mesh.dimensions == 1) return;
    const Index lines_in_use = (2 * smaller(mesh.along[1].reach, 4) + 1) * (mesh.dimensions == 3 ? band : 1);
    // Each cut costs two more layers.
    const Index fitting = larger<Index>(stencil_bytes / (8 * lines_in_use * layer * width), 12);
    depth = divide_up(depth, larger<Index>(depth / fitting, 1));
  }

  /// Lines go through all z in bands along y: whole planes would not stay until their neighbours need them.
  [[nodiscard]] static Line line_at(const Mesh& mesh, const LineBox& lines, Index turn) {
    const Index first = turn / (band * lines.count(2)) * band;
    const Index within = turn - first * lines.count(2);
    const Index height = smaller(band, lines.count(1) - first);
    return mesh.locate((lines.first[2] + within / height) * mesh.along[1].points + lines.first[1] + first +
                       within % height);
  }
};

/// One tile of one line. The loop is short of instruction slots, so the `plain` case is compiled without the
/// choices that it does not need: no Jacobian, and a reach of at most two.
template <int V, bool magnetic, bool plain>
class RowByRow {
 public:
  static constexpr const char* label = "vlaskew::Vlasov::rows";

  KOKKOS_FORCEINLINE_FUNCTION RowByRow(const Vlasov& vlasov, const Halos& halos, const Tiling& tiling,
                                       const Line& line, Index tile, double* scratch)
      : vlasov_(vlasov),
        line_(line),
        first_point_(tile * tiling.width),
        end_point_(smaller<Index>(first_point_ + tiling.width, vlasov.mesh.points())),
        layer_(tiling.layer),
        shifts_(V > 1 && shifts_suffice(vlasov.mesh.along[0])),
        waiting_(view_of<Rows>(scratch, layer_, 2, tiling.width)),
        stored_(vlasov, scratch + 2 * layer_ * tiling.width, line.index, first_point_, end_point_),
        soon_(vlasov.in.size() < cached_size        ? 0
              : tiling.width < vlasov.mesh.points() ? divide_up(lead, tiling.width) * vlasov.mesh.pitch
                                                    : lead) {
    vlasov_.update = vlasov.update.shaped_like(vlasov_.in);
    vlasov_.base = Rows(vlasov.base.data(), vlasov_.in.layout());
    unrolled<1, V>([&](auto b) VLASKEW_INLINED {
      across_[b] = {vlasov, halos.along[b], line, b};
      if (b < vlasov.mesh.dimensions) slowest_ = across_[b];
    });
  }

  /// The layers from `first` to `end`. Those next to them are passed through for their flows.
  KOKKOS_FORCEINLINE_FUNCTION void run(int first, int end) {
    const Modes& modes = vlasov_.modes;
    if constexpr (V == 1) {
      Mode<1> n;
      return run_column(n, 0, first, end, 0, true);
    } else {
      std::fill_n(waiting_.data(), waiting_.size(), 0.0);
      for (int layer = larger(first - 1, 0); layer < smaller(end + 1, modes.count[last]); ++layer) {
        for (int slot = 0, m = 0; slot < layer_; slot += modes.count[0], ++m) {
          Mode<V> n(modes, {0, {0, V == 2 ? layer : m, layer}});
          run_column(n, layer * layer_ + slot, 0, modes.count[0], slot, layer > first);
        }
      }
      if (end == modes.count[last]) finish_last_layer();
    }
  }

 private:
  static constexpr int last = V - 1;
  /// A large state is fetched this many numbers ahead of its use.
  static constexpr Index lead = 256;
  static constexpr int packs = V == 1 ? 1 : (V == 3 ? 1 : 2) * room_for_packs;
  /// What waits for each row of a layer: the rate in the layer below, which lacks only this layer's flow, and what
  /// has reached this layer already.
  enum Part { pending, arrived };

  KOKKOS_FORCEINLINE_FUNCTION void run_column(Mode<V>& n, Index first_row, int first, int end, Index slot,
                                              bool finishes) {
    const Frame frame = vlasov_.modes.data(0).along[0];
    for (int mode = first; mode < end; ++mode) {
      n.row = first_row + mode;
      n.along[0] = {frame, vlasov_.modes.bands(0, mode)};
      Pack before{};
      if (plain || shifts_) {
        const Index j = (first_point_ == 0 ? vlasov_.mesh.points() : first_point_) - pack_lanes;
        before = vlasov_.flux<Pack>(n.along[0], line_.index, n.row, j);
      } else {
        stored_.start(n.row, mode, end);
      }
      along_row<packs>(first_point_, end_point_, [&](auto real, Index j) VLASKEW_INLINED {
        at<decltype(real)>(n, slot + mode, j, finishes, before);
      });
    }
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Mode<V>& n, Index slot, Index j, bool finishes, Pack& before) const {
    const Vlasov& vlasov = vlasov_;
    const Update& update = vlasov.update;
    asm("" : "+r"(j));  // or g++ steps a pointer for each array, and has no registers for them
    const bool linearised = !plain && given(vlasov.base);
    const Real flux = vlasov.flux<Real>(n.along[0], line_.index, n.row, j);
    Real rate = vlasov.rate_along_x(
        n.along[0], line_.index, n.row, j,
        !plain && !shifts_ ? stored_.next<Real>(j)
                           : shifted_slope<plain>(vlasov, n.along[0], line_.index, n.row, j, flux, before),
        linearised);
    if constexpr (V == 1) {
      update.store(rate, line_.index, n.row, j);
    } else {
      const Index place = n.row * vlasov.mesh.pitch + j;
      if (soon_ > 0) look_ahead<Real>(place + soon_);
      const auto flow = [&](auto b) VLASKEW_INLINED {
        Flow<Real> result{};
        if (!plain && !across_[b].is_near()) {
          result.carried -= vlasov.mesh.across<Real>(
              b, line_, [&](Index other) VLASKEW_INLINED { return get<Real>(vlasov.in, other, n.row, j); });
        } else {
          result.carried = across_[b].template minus_slope<plain, Real>(place);
        }
        Vlasov::add_force<b>(n.along, Source<Real>{vlasov.in, vlasov.fields, line_.index, n.row, j}, magnetic,
                             result);
        if (linearised) {
          Vlasov::add_force<b>(n.along, Source<Real>{vlasov.base, vlasov.change, line_.index, n.row, j},
                               magnetic && Vlasov::has_magnetic(vlasov.change), result);
        }
        rate += n.along[b].centre * result.carried;
        return result;
      };
      const Flow<Real> along_y = flow(Constant<1>{});
      const Flow<Real> onward = V == 2 ? along_y : flow(Constant<last>{});
      const Real below = n.along[last].pass_down(onward, read<Real>(slot, pending, j));
      write(slot, pending, j, rate + read<Real>(slot, arrived, j));
      write(slot, arrived, j, n.along[last].pass_up(onward));
      if constexpr (V == 3) {
        const Coupling& y = n.along[1];
        write(slot + y.lower, pending, j, y.pass_down(along_y, read<Real>(slot + y.lower, pending, j)));
        write(slot + y.upper, arrived, j, y.pass_up(along_y) + read<Real>(slot + y.upper, arrived, j));
      }
      if (finishes) update.store(below, line_.index, n.row - layer_, j);
    }
  }

  /// The processor follows too few streams by itself.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void look_ahead(Index in_line) const {
    const Index pitch = vlasov_.mesh.pitch;
    const Index place = line_.index * vlasov_.modes.total * pitch + in_line;
    const Index first_read = place + (V == 3 && magnetic ? vlasov_.modes.count[0] : 1) * pitch;
    prefetch<Real>(vlasov_.in, first_read);
    if (!plain && given(vlasov_.base)) prefetch<Real>(vlasov_.base, first_read);
    slowest_.look_ahead<plain, Real>(in_line);
    prefetch<Real>(vlasov_.update.out, place - layer_ * pitch);
    if (given(vlasov_.update.plus)) prefetch<Real>(vlasov_.update.plus, place - layer_ * pitch);
  }

  KOKKOS_FORCEINLINE_FUNCTION void finish_last_layer() const {
    const Index first_row = vlasov_.modes.total - layer_;
    for (Index slot = 0; slot < layer_; ++slot) {
      for (Index j = first_point_; j < end_point_; j += pack_lanes) {
        const Index place = &vlasov_.in(line_.index, first_row + slot, j) - vlasov_.in.data();
        prefetch<Pack>(vlasov_.update.out, place + soon_);
        vlasov_.update.store(read<Pack>(slot, pending, j), line_.index, first_row + slot, j);
      }
    }
  }

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real read(Index slot, Part part, Index j) const {
    return get<Real>(waiting_, slot, part, j - first_point_);
  }
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void write(Index slot, Part part, Index j, const Real& value) const {
    put(value, waiting_, slot, part, j - first_point_);
  }

  Vlasov vlasov_;  ///< a copy, which no store can change
  Line line_;
  Index first_point_, end_point_;
  Index layer_;
  bool shifts_;
  Rows waiting_;
  StoredSlopes stored_;
  Across across_[V], slowest_;
  Index soon_;  ///< the distance to look ahead, in the flattened state
};

template <int V, bool magnetic, bool plain>
void spread_rows(const Device& device, const Vlasov& vlasov, const Halos& halos, const LineBox& lines) {
  using Driver = RowByRow<V, magnetic, plain>;
  const Tiling tiling(vlasov.modes, vlasov.mesh);
  const Index layers = vlasov.modes.count[V - 1];
  const Index blocks = divide_up(layers, tiling.depth);
  const Box box{divide_up(vlasov.mesh.points(), tiling.width) * blocks, lines.count(1) * lines.count(2),
                tiling.depth};
  device.threads().spread<Driver>(box.size(), vlasov.in.size(), [&](Index begin, Index end, int thread) {
    walk(box, begin, end, [&](Index piece, Index turn, Index first, Index last) {
      const Index start = piece % blocks * tiling.depth;
      if (start + first >= layers) return;
      Driver(vlasov, halos, tiling, Tiling::line_at(vlasov.mesh, lines, turn), piece / blocks,
             device.scratch(thread))
          .run(static_cast<int>(start + first), static_cast<int>(smaller(start + last, layers)));
    });
  });
}

}  // namespace

Index scratch_for_rows(const Modes& modes, const Mesh& mesh) {
  const Tiling tiling(modes, mesh);
  return 2 * tiling.layer * tiling.width + StoredSlopes::scratch_size(mesh);
}

void apply_by_rows(const Device& device, const Vlasov& vlasov, const Halos& halos, const LineBox& lines) {
  if (lines.count(1) * lines.count(2) == 0) return;
  with_dimensions(vlasov.modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
    constexpr bool more = V > 1;
    const Derivative* along = vlasov.mesh.along;
    const bool plain = !given(vlasov.base) && shifts_suffice(along[0]) &&
                       std::max({along[0].reach, along[1].reach, along[2].reach}) <= 2;
    if (Vlasov::has_magnetic(vlasov.fields)) {
      (plain ? spread_rows<V, more, more> : spread_rows<V, more, false>)(device, vlasov, halos, lines);
    } else {
      (plain ? spread_rows<V, false, more> : spread_rows<V, false, false>)(device, vlasov, halos, lines);
    }
  });
}

}  // namespace vlaskew

#endif
