// Two drivers of the Vlasov operator: for a GPU, and for a CPU in any dimension.
#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew {
namespace {

/// A `Source` for a thread that marches along x's modes: it keeps the fields, and the neighbours along that axis.
template <int V>
struct Carried : Source<double> {
  double held[6] = {};
  double under = 0, same = 0, over = 0;

  KOKKOS_FORCEINLINE_FUNCTION Carried(const Source<double>& source, int lower) : Source<double>(source) {
    if (!given(coefficients)) return;
    unrolled<0, V == 1 ? 1 : 6>(
        [&](auto c) { held[c] = c < V || (c >= 3 && fields.extent(1) > 3) ? Source::field(c) : 0; });
    same = at(lower);
    over = at(0);
  }

  KOKKOS_FORCEINLINE_FUNCTION void move_to(Index next, int upper) {
    row = next;
    under = same;
    same = over;
    over = at(upper);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double field(int component) const { return held[component]; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double kick_along_x(const Coupling& x) const {
    return x.kick(under, over);
  }
};

/// A thread for each point and run of modes. It differences first, and takes the recursion in registers.
template <int V>
struct March {
  static constexpr const char* label = "vlaskew::Vlasov::march";
  Vlasov shared;
  Runs runs;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line_index, Index run, Index j) const {
    const Vlasov vlasov = shared;  // in registers
    const Modes& modes = vlasov.modes;
    const Line line = vlasov.mesh.locate(line_index);
    const ModeIndex start = runs.start<V>(modes, run);
    const int end = runs.end(modes, start);
    const Frame frame = modes.data(0).along[0];
    const bool linearised = given(vlasov.base);
    Mode<V> n(modes, start);

    const auto difference = [&](Index row) {
      return vlasov.mesh.along[0].of<double>(static_cast<int>(j),
                                             [&](int i) { return vlasov.in(line_index, row, i); });
    };
    const int lower = n.along[0].lower;
    double slopes[3] = {0, difference(n.row + lower), difference(n.row)};
    Carried<V> own({vlasov.in, vlasov.fields, line_index, n.row, j}, lower);
    Carried<V> other({vlasov.base, vlasov.change, line_index, n.row, j}, lower);
    double rung = modes.bands(0, start.of[0]).near[0];
    for (int mode = start.of[0]; mode < end; ++mode, ++n.row) {
      const int upper = mode + 1 < modes.count[0] ? 1 : 0;
      const double next_rung = modes.bands(0, mode).near[1];
      n.along[0] = {frame, rung, next_rung, mode > 0 ? -1 : 0, upper};
      rung = next_rung;
      slopes[0] = slopes[1];
      slopes[1] = slopes[2];
      slopes[2] = difference(n.row + upper);
      own.move_to(n.row, upper);
      if (linearised) other.move_to(n.row, upper);
      const double slope = n.along[0].velocity(slopes[0], slopes[1], slopes[2]);
      vlasov.update.store(vlasov.rate(n, line, j, slope, own, other, linearised), line_index, n.row, j);
    }
  }
};

#if !VLASKEW_GPU

Index halo_of(const Mesh& mesh) { return round_up(mesh.along[0].reach, line); }
Index flux_row_size(const Mesh& mesh) { return mesh.pitch + 2 * halo_of(mesh) + line; }

/// A row at a time. Its flux goes into scratch, continued around the period, a row ahead of its use: the processor
/// cannot read across two stores that are still on their way.
template <int V>
struct RowByRow {
  static constexpr const char* label = "vlaskew::Vlasov::rows";
  static constexpr int packs = pack_lanes == 8 ? 4 : 2;
  const Vlasov& vlasov;

  void find_flux(Index line_index, const ModeIndex& n, double* flux) const {
    const Coupling x(vlasov.modes.data(0).along[0], vlasov.modes.bands(0, n.of[0]));
    const int points = vlasov.mesh.points();
    const int reach = vlasov.mesh.along[0].reach;
    for (Index j = 0; j < points; j += pack_lanes) store(flux + j, vlasov.flux<Pack>(x, line_index, n.row, j));
    if (reach <= pack_lanes && points >= pack_lanes) {
      store(flux - pack_lanes, vlasov.flux<Pack>(x, line_index, n.row, points - pack_lanes));
      return store(flux + points, load<Pack>(flux));
    }
    for (int d = 0; d < reach; ++d) {
      flux[points + d] = flux[d];
      flux[-1 - d] = flux[points - 1 - d];
    }
  }

  void finish(const Line& line, const ModeIndex& index, const double* flux) const {
    const Mode<V> n(vlasov.modes, index);
    const Derivative& along_x = vlasov.mesh.along[0];
    along_row<packs>(0, along_x.points, [&](auto real, Index j) VLASKEW_INLINED {
      using Real = decltype(real);
      Real slope{};
      for (int d = 1; d <= along_x.reach; ++d) {
        slope += along_x.weights(d - 1) * (load<Real>(flux + j + d) - load<Real>(flux + j - d));
      }
      vlasov.update.store(vlasov.rate(n, line, j, zero_from(along_x.points, j, slope), given(vlasov.base)),
                          line.index, n.row, j);
    });
  }

  void run(Index line_index, Index first, Index end, double* scratch) const {
    const Modes& modes = vlasov.modes;
    const Line line = vlasov.mesh.locate(line_index);
    double* flux = scratch + halo_of(vlasov.mesh);
    double* next_flux = flux + flux_row_size(vlasov.mesh);
    ModeIndex next = modes.index<V>(static_cast<int>(first % modes.count[0]), first / modes.count[0]);
    find_flux(line_index, next, flux);
    while (next.row < end) {
      const ModeIndex n = next;
      modes.next<V>(next);
      if (next.row < end) find_flux(line_index, next, next_flux);
      finish(line, n, flux);
      std::swap(flux, next_flux);
    }
  }
};

template <int V>
void apply_by_rows(Device& device, const Vlasov& vlasov) {
  const Box box{1, vlasov.mesh.lines, vlasov.modes.total};
  device.threads().spread<RowByRow<V>>(box.size(), vlasov.in.size(), [&](Index begin, Index end, int thread) {
    walk(box, begin, end, [&](Index /*one*/, Index line, Index first, Index last) {
      RowByRow<V>{vlasov}.run(line, first, last, device.scratch(thread));
    });
  });
}

#endif

}  // namespace

void reserve_for_vlasov([[maybe_unused]] Device& device, [[maybe_unused]] const Mesh& mesh) {
#if !VLASKEW_GPU
  if (device.direct()) device.reserve_scratch(2 * flux_row_size(mesh));
#endif
}

void apply(Device& device, const Vlasov& vlasov) {
  with_dimensions(vlasov.modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
#if !VLASKEW_GPU
    if (device.direct()) {
      const bool in_blocks =
          V == 1 && vlasov.mesh.points() >= pack_lanes && vlasov.mesh.along[0].reach <= Derivative::near_reach;
      return in_blocks ? apply_in_blocks(device.threads(), vlasov) : apply_by_rows<V>(device, vlasov);
    }
#endif
    const Runs runs(vlasov.modes);
    device.enqueue({vlasov.mesh.lines, runs.count(vlasov.modes), vlasov.mesh.points()}, March<V>{vlasov, runs});
  });
}

}  // namespace vlaskew
