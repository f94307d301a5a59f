// The portable kernel of the Vlasov operator. team_tiling.hpp says which thread takes which points and modes.
//
// A thread finds each flow of vlasov.hpp once. Along x it hands them to the neighbouring modes within its block,
// along the last axis from layer to layer in registers, and with three axes along y through the team's scratch.
#include "kernels/backend/loads.hpp"
#include "kernels/vlasov/team_tiling.hpp"
#include "kernels/vlasov/vlasov.hpp"

namespace vlaskew {
namespace {

/// A `ModeCoupling` whose products are not formed beforehand, since a GPU has no registers to keep them in.
struct LeanCoupling {
  const Frame& frame;
  double s_below, s_above;
  int stride;  ///< to the neighbours in a `Patch`

  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double velocity(const From& c) const {
    return frame.scale * (s_below * c.at(-stride) + s_above * c.at(stride)) + frame.shift * c.at(0);
  }
  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double kick(const From& c) const {
    return frame.push * (s_below * c.at(-stride) - s_above * c.at(stride));
  }
};

/// What a flow adds to the rate of the mode above, and of that below, before the factor s between the two.
KOKKOS_FORCEINLINE_FUNCTION double upward(const Frame& frame, const Flow<double>& flow) {
  return frame.scale * flow.carried + frame.push * flow.pushed;
}
KOKKOS_FORCEINLINE_FUNCTION double downward(const Frame& frame, const Flow<double>& flow) {
  return frame.scale * flow.carried - frame.push * flow.pushed;
}

/// Adding to -0 costs no instruction, where adding to 0 would.
template <int count>
KOKKOS_FORCEINLINE_FUNCTION void clear(Flow<double> (&flows)[count]) {
  unrolled<0, count>([&](auto i) { flows[i] = {-0.0, -0.0}; });
}

/// Coefficients around one mode, and the fields, in registers.
struct Patch {
  const double* centre;
  const double* fields;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double at(int offset) const { return centre[offset]; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double field(int component) const { return fields[component]; }
};

/// The central difference along one axis, at a thread's point. With `reach` 0
/// it takes any stencil, but then waits for each pair of loads.
template <int reach>
struct Stencil {
  const Derivative& along;
  int position;
  Index stride;
  Index distances[2 * larger(reach, 1)];

  KOKKOS_FORCEINLINE_FUNCTION Stencil(const Derivative& derivative, int own_position, Index own_stride)
      : along(derivative), position(own_position), stride(own_stride) {
    int right = position, left = position;
    unrolled<0, reach>([&](auto d) {
      along.widen(left, right);
      distances[2 * d] = (left - position) * stride;
      distances[2 * d + 1] = (right - position) * stride;
    });
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double minus_slope(const double* place) const {
    const auto at = [&](Index distance) { return load_read_only(place + distance); };
    if constexpr (reach == 0)
      return -along.of<double>(position, [&](int i) { return at((i - position) * stride); });
    double sum = 0;
    unrolled<0, reach>([&](auto d) {
      const double term = along.near[d] * (at(distances[2 * d]) - at(distances[2 * d + 1]));
      sum = d == 0 ? term : sum + term;
    });
    return sum;
  }
};

/// What is known of the operator when its driver is compiled.
template <int dimensions, int stencil_reach, bool has_magnetic, bool is_linearised, int modes_at_once>
struct Variant {
  static constexpr int V = dimensions, reach = stencil_reach;
  static constexpr bool magnetic = has_magnetic, linearised = is_linearised;
  static constexpr int block_size = modes_at_once;
};

/// One thread's point and block of modes, and their flows in any layer. Arrays along x have the neighbour below
/// the block first, and that above it last.
template <class Kind>
struct ModeBlock {
  static constexpr int V = Kind::V, size = Kind::block_size;
  static constexpr bool magnetic = Kind::magnetic;
  static constexpr int margin = V == 1 ? 0 : 1, wide = size + 2 * margin;
  const Vlasov& vlasov;
  Stencil<Kind::reach> along_x, along_y, along_z;
  Frame frames[V];
  double fields[6] = {}, change[6] = {};
  int below = 0, above = 0;   ///< the offsets of those two neighbours; past the ends any row will do, as s is zero
  double s_x[size + 1] = {};  ///< between neighbouring modes

  KOKKOS_FORCEINLINE_FUNCTION ModeBlock(const Vlasov& own, const Line& where, int j, int first_mode)
      : vlasov(own),
        along_x(own.mesh.along[0], j, 1),
        along_y(own.mesh.along[1], where.at[1], own.modes.total * own.mesh.pitch),
        along_z(own.mesh.along[2], where.at[2], along_y.stride * own.mesh.along[1].points) {
    unrolled<0, V>([&](auto a) { frames[a] = vlasov.modes.data(0).along[a]; });
    const auto hold = [&](const Rows& rows, double* values) {
      const auto load = [&](auto c) { values[c] = rows(where.index, c.value, j); };
      unrolled<0, V>(load);
      if (magnetic && Vlasov::has_magnetic(rows)) unrolled<V == 2 ? 5 : 3, 6>(load);
    };
    hold(vlasov.fields, fields);
    if (Kind::linearised) hold(vlasov.change, change);
    if constexpr (V > 1) {
      const auto pitch = static_cast<int>(vlasov.mesh.pitch);
      below = first_mode > 0 ? -pitch : 0;
      above = first_mode + size < vlasov.modes.count[0] ? size * pitch : 0;
      const Band* const bands = &vlasov.modes.bands(0, first_mode);
      unrolled<0, size>([&](auto i) { s_x[i] = bands[i].near[0]; });
      s_x[size] = bands[size - 1].near[1];
    }
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION const double* mode(const double* first, int i) const {
    return first + (i < margin ? below : i >= margin + size ? above : (i - margin) * vlasov.mesh.pitch);
  }

  /// The streaming's part of the flows along b, for `count` modes in the middle of the block.
  template <int b, int count>
  KOKKOS_FORCEINLINE_FUNCTION void stream(Index first, Flow<double> (&flows)[count]) const {
    clear(flows);
    if (b > 0 && b >= vlasov.mesh.dimensions) return;
    unrolled<0, count>([&](auto i) {
      const double* const place = mode(vlasov.in.data() + first, i + (wide - count) / 2);
      if constexpr (b == 0) flows[i].carried = along_x.minus_slope(place);
      if constexpr (b > 0) flows[i].carried = (b == 1 ? along_y : along_z).minus_slope(place);
    });
  }

  /// Calls `work(force)` for the operator's force, and for the Jacobian's second one. `force(b, flows)` adds its
  /// part of the flows along b. `y` is the row's band, which only the flows along z need.
  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void each_force(Index first, const Band& y, const Work& work) const {
    const auto with = [&](const Rows& coefficients, const double* held) {
      const double* const own = coefficients.data() + first;
      double patch[3 * wide];
      unrolled<0, wide>([&](auto i) { patch[wide + i] = load_read_only(mode(own, i)); });
      work([&](auto axis, auto& flows) {
        constexpr int b = decltype(axis)::value, count = sizeof flows / sizeof *flows;
        unrolled<0, count>([&](auto i) {
          constexpr int at = i + (wide - count) / 2, n = b == 0 ? 0 : i;
          if constexpr (b == 2 && magnetic) {
            patch[at] = load_read_only(mode(own + y.near_offset[0] * vlasov.mesh.pitch, at));
            patch[2 * wide + at] = load_read_only(mode(own + y.near_offset[1] * vlasov.mesh.pitch, at));
          }
          const LeanCoupling earlier[2] = {{frames[0], s_x[n], s_x[n + 1], 1},
                                           {frames[smaller(1, V - 1)], y.near[0], y.near[1], wide}};
          Vlasov::add_force<b>(earlier, Patch{patch + wide + at, held}, magnetic, flows[i]);
        });
      });
    };
    with(vlasov.in, fields);
    if (Kind::linearised) with(vlasov.base, change);
  }

  /// The whole flows along one axis.
  template <int b>
  KOKKOS_FORCEINLINE_FUNCTION void find(Index first, const Band& y, Flow<double> (&flows)[size]) const {
    stream<b>(first, flows);
    each_force(first, y, [&](const auto& force) { force(Constant<b>{}, flows); });
  }
};

/// Where a team's threads leave their flows along y, for a row more on each side than the team has. There are two
/// sets, so that a layer needs only one barrier.
struct RowExchange {
  static constexpr int slots = TeamTiling::most_threads(3) + TeamTiling::most_lanes_beside_rows;
  static constexpr int set_size = 2 * 3 * slots;
  double* own;
  int lanes;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double& upward(int row, int mode) const {
    return own[2 * mode * slots + (row + 1) * lanes];
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double& downward(int row, int mode) const {
    return own[(2 * mode + 1) * slots + row * lanes];
  }
};

template <class Kind>
struct March {
  static constexpr const char* label = "vlaskew::Vlasov::march";
  using Block = ModeBlock<Kind>;
  static constexpr int V = Kind::V, last = V - 1, size = Block::size;
  static constexpr int most_threads = TeamTiling::most_threads(V);
  static constexpr int most_registers = Kind::reach == 0 || Kind::reach > 2 ? 0 : V == 1 ? 64 : V == 2 ? 128 : 168;
  static_assert(V < 3 || 2 * size * RowExchange::slots <= RowExchange::set_size);
  Vlasov vlasov;
  TeamTiling tiling;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index group, Index run,
                                              Index row_group) const {
    // With one axis there is so little arithmetic that the update's choices would be a third of all instructions.
    if constexpr (V == 1) {
      vlasov.update.with_terms([&](auto terms) { march(team, group, run, row_group, terms); });
    } else {
      march(team, group, run, row_group, vlasov.update.terms());
    }
  }

 private:
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void march(const TeamHandle& team, Index group, Index run, Index row_group,
                                         int terms) const {
    const Modes& modes = vlasov.modes;
    const Mesh& mesh = vlasov.mesh;
    team.require_threads(tiling.lanes * tiling.rows);
    const int rank = team.member.rank();
    const int row = V < 3 ? (rank < tiling.lanes ? 0 : 1) : rank / tiling.lanes;
    const unsigned lane = static_cast<unsigned>(group) * tiling.lanes + (rank - row * tiling.lanes);
    const TeamTiling::Lane own = tiling.locate<V>(mesh, lane);
    const int m = V < 3 ? 0 : static_cast<int>(row_group) * tiling.rows + row;
    const int first = (V == 3 ? static_cast<int>(run) : own.run) * tiling.run_length;
    const int end = smaller(first + tiling.run_length, modes.count[last]);
    const bool idle =
        row >= tiling.rows || lane >= tiling.all_lanes || own.j >= mesh.points() || (V == 3 && m >= modes.count[1]);
    if (V < 3 && idle) return;

    // An idle thread must still meet the barriers. It reads the first point, and writes nothing.
    const Line where = idle ? Line{} : own.line;
    // The last block ends with the last mode, and leaves to the one before it what they have in common.
    const int j = idle ? 0 : own.j, n = V == 1 ? 0 : smaller(own.block * size, modes.count[0] - size);
    const Block block(vlasov, where, j, n);
    const int skipped = V == 3 && idle ? size : own.block * size - n;
    const Band y = V == 3 && !idle ? modes.bands(1, m) : Band{};
    const Index stride = Index{modes.columns(last).stride} * mesh.pitch;
    Index place =
        (where.index * modes.total + (idle ? 0 : m) * modes.count[0] + n) * mesh.pitch + j + first * stride;

    const Frame& onward = block.frames[last];
    const auto layer_before = [&] {
      return Update::Group<size>{vlasov.update, terms, skipped, place - stride, mesh.pitch};
    };
    double pending[size] = {};  // the rates of the layer before, which still lack this one's flows
    double rising[size] = {};   // its upward flows
    Flow<double> flows[size];
    double s = modes.bands(last, first).near[0];
    if (first > 0) {
      block.template find<last>(place - stride, y, flows);
      unrolled<0, size>([&](auto i) { rising[i] = upward(onward, flows[i]); });
    }
    VLASKEW_ROLLED
    for (int layer = first; layer < end; ++layer, place += stride) {
      keep_as_one_index(place);
      // With one axis a thread has few loads to wait for, and the registers to start these with them.
      auto results = layer_before();
      if (V == 1 && layer > first) results.load();
      double rates[size];
      const RowExchange exchange{team.scratch + layer % 2 * RowExchange::set_size + rank, tiling.lanes};
      find_layer(block, place, y, idle, exchange, flows, rates);
      unrolled<0, size>([&](auto i) {
        pending[i] += s * downward(onward, flows[i]);
        rates[i] = rates[i] + s * rising[i] + onward.shift * flows[i].carried;
        rising[i] = upward(onward, flows[i]);
      });
      if (V > 1 && layer > first) results.load();
      if (layer > first) results.store(pending);
      s = modes.bands(last, layer).near[1];
      if constexpr (V == 3) {
        if (tiling.row_groups > 1 && !idle) share_outer_rows(block, place, y, row, exchange);
        team.member.barrier();
        unrolled<0, size>([&](auto i) {
          if (y.near_offset[0] != 0) rates[i] += y.near[0] * exchange.upward(-1, i);
          if (y.near_offset[1] != 0) rates[i] += y.near[1] * exchange.downward(1, i);
        });
      }
      unrolled<0, size>([&](auto i) { pending[i] = rates[i]; });
    }
    if (end < modes.count[last]) {
      block.template find<last>(place, y, flows);
      unrolled<0, size>([&](auto i) { pending[i] += s * downward(onward, flows[i]); });
    }
    auto results = layer_before();
    results.load();
    results.store(pending);
  }

  /// Finds all flows of a layer. Those along the last axis go into `onward`, and those along y into the exchange.
  /// `rates` get what the others add to this thread's own modes.
  KOKKOS_FORCEINLINE_FUNCTION static void find_layer(const Block& block, Index place, const Band& y, bool idle,
                                                     const RowExchange& exchange, Flow<double> (&onward)[size],
                                                     double (&rates)[size]) {
    const auto add_along_x = [&](const auto& find) {
      Flow<double> flows[Block::wide];
      clear(flows);
      find(flows);
      const Frame& frame = block.frames[0];
      unrolled<0, V == 1 ? 0 : size>([&](auto i) {
        rates[i] = rates[i] + block.s_x[i] * upward(frame, flows[i]) + frame.shift * flows[i + 1].carried +
                   block.s_x[i + 1] * downward(frame, flows[i + 2]);
      });
    };
    [[maybe_unused]] Flow<double> along_y[size];
    unrolled<0, size>([&](auto i) { rates[i] = -0.0; });
    if constexpr (V > 1) add_along_x([&](auto& flows) { block.template stream<0>(place, flows); });
    if constexpr (V > 2) block.template stream<1>(place, along_y);
    block.template stream<last>(place, onward);
    block.each_force(place, y, [&](const auto& force) {
      if constexpr (V > 1) add_along_x([&](auto& flows) { force(Constant<0>{}, flows); });
      if constexpr (V > 2) force(Constant<1>{}, along_y);
      force(Constant<last>{}, onward);
    });
    if constexpr (V > 2) {
      unrolled<0, size>([&](auto i) {
        rates[i] += block.frames[1].shift * along_y[i].carried;
        if (idle) return;
        exchange.upward(0, i) = upward(block.frames[1], along_y[i]);
        exchange.downward(0, i) = downward(block.frames[1], along_y[i]);
      });
    }
  }

  /// The team's first and last rows also find the flows of their neighbours, which belong to other teams.
  KOKKOS_FORCEINLINE_FUNCTION void share_outer_rows(const Block& block, Index place, const Band& y, int row,
                                                    const RowExchange& exchange) const {
    VLASKEW_ROLLED
    for (int side = row == 0 ? -1 : 1; side <= (row + 1 == tiling.rows ? 1 : -1); side += 2) {
      const int offset = side < 0 ? y.near_offset[0] : y.near_offset[1];
      if (offset == 0) continue;
      Flow<double> flows[size];
      block.template find<1>(place + offset * vlasov.mesh.pitch, y, flows);
      unrolled<0, size>([&](auto i) {
        if (side < 0) exchange.upward(-1, i) = upward(block.frames[1], flows[i]);
        if (side > 0) exchange.downward(1, i) = downward(block.frames[1], flows[i]);
      });
    }
  }
};

/// Takes the variant for the stencil's reach, or else the one for any.
template <int V, bool magnetic, bool linearised, int block_size, int reach = Derivative::near_reach>
void launch_march(Device& device, const Vlasov& vlasov, int wanted_reach) {
  // Each variant takes a second to compile, so there are fewer for batches, whose problems are small, and for a
  // CPU, which has the tuned drivers for speed.
  constexpr bool for_batches = reach == 0 || V == 1;
  constexpr bool is_compiled = VLASKEW_GPU || reach == 0 || reach == 2;
  if constexpr (reach > 0) {
    if (!is_compiled || wanted_reach != reach || (device.batched() && !for_batches))
      return launch_march<V, magnetic, linearised, block_size, reach - 1>(device, vlasov, wanted_reach);
  }
  if constexpr (is_compiled) {
    using Kind = Variant<V, reach, magnetic, linearised, block_size>;
    const Index forces = (linearised ? 2 : 1) * (magnetic ? 20 : 8) * V;
    const Index differences = Index{reach > 0 ? 8 : 24} * wanted_reach * (vlasov.mesh.dimensions + (V > 1 ? 1 : 0));
    const TeamTiling tiling(vlasov.modes, vlasov.mesh, Kind::block_size,
                            Kind::block_size * (50 + forces + differences), device.team_size());
    const TeamNeeds needs{Index{tiling.lanes} * tiling.rows, 0, V == 3 ? 2 * RowExchange::set_size : 0, true};
    if constexpr (for_batches) {
      device.launch_teams(tiling.teams(), needs, March<Kind>{vlasov, tiling});
    } else {
      device.launch_unbatched(tiling.teams(), needs, March<Kind>{vlasov, tiling});
    }
  }
}

/// A block has as many modes as a thread has registers for, but no more than a species can have.
template <int V, bool magnetic>
void choose_block(Device& device, const Vlasov& vlasov, int reach) {
  if (given(vlasov.base))
    return launch_march < V, magnetic, true, V == 1 ? 1 : V == 2 ? 3 : 2 > (device, vlasov, reach);
  if constexpr (V == 2 && !magnetic) {
    // Without B there is room for four. A block costs about one mode more than it has, and the last may overlap.
    const int count = vlasov.modes.count[0];
    if (count >= 4 && 5 * divide_up(count, 4) <= 4 * divide_up(count, 3))
      return launch_march<V, false, false, 4>(device, vlasov, reach);
  }
  launch_march<V, magnetic, false, V == 1 ? 1 : 3>(device, vlasov, reach);
}

}  // namespace

void apply_by_teams(Device& device, const Vlasov& vlasov) {
  int reach = 0;
  for (const Derivative& along : vlasov.mesh.along) reach = larger(reach, along.reach);
  with_dimensions(vlasov.modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
    (Vlasov::has_magnetic(vlasov.fields) ? choose_block<V, (V > 1)> : choose_block<V, false>)(device, vlasov,
                                                                                              reach);
  });
}

}  // namespace vlaskew
