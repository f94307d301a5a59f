// The CPU's driver for one velocity axis: a block of rows at a time, marching along x. Each flux is computed once,
// and reaches its neighbours by shifts between registers.
#include "kernels/cpu/vlasov/drivers.hpp"

namespace vlaskew::cpu {
namespace {

struct VlasovBlocks {
  static constexpr const char* label = "vlaskew::Vlasov::blocks";
};

template <int reach>
KOKKOS_FORCEINLINE_FUNCTION Pack difference(const Derivative& along_x, Pack before, Pack here, Pack after) {
  const Pack term = shifted_difference<reach>(before, here, after);
  if constexpr (reach == 1) {
    return along_x.near[0] * term;
  } else {
    return along_x.near[reach - 1] * term + difference<reach - 1>(along_x, before, here, after);
  }
}

template <int reach, bool linearised, int rows>
void apply_block(const Vlasov& vlasov, int first_row) {
  const Index points = vlasov.mesh.points();
  const Update update = vlasov.update.shaped_like(vlasov.in);
  Mode<1> modes[rows];
  VLASKEW_UNROLL
  for (int r = 0; r < rows; ++r) {
    modes[r] = {vlasov.modes, {first_row + r, {first_row + r}}};
    // The offsets are set as constants, so that the compiler sees which loads the rows share.
    if (r > 0) modes[r].along[0].lower = -1;
    if (r + 1 < rows) modes[r].along[0].upper = 1;
  }

  const auto fluxes = [&](Index j, Pack(&flux)[rows]) VLASKEW_INLINED {
    VLASKEW_UNROLL
    for (int r = 0; r < rows; ++r) flux[r] = vlasov.flux<Pack>(modes[r].along[0], 0, modes[r].row, j);
  };

  // `wrap` holds the last fluxes of a row followed by its first, so that the period closes with a plain load.
  Pack before[rows];
  Pack here[rows];
  alignas(64) double wrap[rows][3 * pack_lanes];
  fluxes(points - pack_lanes, before);
  fluxes(0, here);
  VLASKEW_UNROLL
  for (int r = 0; r < rows; ++r) {
    store(wrap[r], before[r]);
    store(wrap[r] + pack_lanes, here[r]);
    store(wrap[r] + 2 * pack_lanes, Pack{});
  }

  const auto finish = [&](Index j, const Pack(&after)[rows], auto at_edge) VLASKEW_INLINED {
    Pack rates[rows];
    VLASKEW_UNROLL
    for (int r = 0; r < rows; ++r) {
      const Pack slope = difference<reach>(vlasov.mesh.along[0], before[r], here[r], after[r]);
      rates[r] = vlasov.rate_along_x(modes[r].along[0], 0, modes[r].row, j,
                                     at_edge ? zero_from(points, j, slope) : slope, linearised);
      before[r] = here[r];
      here[r] = after[r];
    }
    update.choose([&](const auto& result) VLASKEW_INLINED {
      VLASKEW_UNROLL
      for (int r = 0; r < rows; ++r) put(result(rates[r], 0, modes[r].row, j), update.out, 0, modes[r].row, j);
    });
  };

  Index j = 0;
  // Long rows come from memory, and the hardware does not look far enough ahead in this many streams.
  for (constexpr Index ahead = 96; points >= 1024 && j + ahead < points; j += pack_lanes) {
    VLASKEW_UNROLL
    for (int r = 0; r < rows; ++r) {
      const Index above = modes[r].row + modes[r].along[0].upper;
      __builtin_prefetch(&vlasov.in(0, above, j + ahead));
      __builtin_prefetch(&update.out(0, modes[r].row, j + ahead), 1);
      if (linearised) __builtin_prefetch(&vlasov.base(0, above, j + ahead));
    }
    Pack after[rows];
    fluxes(j + pack_lanes, after);
    finish(j, after, std::false_type{});
  }
  for (; j + 2 * pack_lanes <= points; j += pack_lanes) {
    Pack after[rows];
    fluxes(j + pack_lanes, after);
    finish(j, after, std::false_type{});
  }
  for (; j < points; j += pack_lanes) {
    Pack after[rows];
    VLASKEW_UNROLL
    for (int r = 0; r < rows; ++r) after[r] = load<Pack>(wrap[r] + j + 2 * pack_lanes - points);
    finish(j, after, std::true_type{});
  }
}

template <bool linearised, int reach = Derivative::near_reach>
void apply_blocks(const Vlasov& vlasov, int row, int end) {
  if constexpr (reach > 1) {
    if (vlasov.mesh.along[0].reach < reach) return apply_blocks<linearised, reach - 1>(vlasov, row, end);
  }
  // Rows share their loads. Four keep more streams from memory in flight, but two leave their factors in registers.
  if constexpr (pack_lanes == 8) {
    for (; vlasov.in.size() >= cached_size && row + 4 <= end; row += 4)
      apply_block<reach, linearised, 4>(vlasov, row);
  }
  for (; row + 2 <= end; row += 2) apply_block<reach, linearised, 2>(vlasov, row);
  if (row < end) apply_block<reach, linearised, 1>(vlasov, row);
}

}  // namespace

void apply_in_blocks(const Threads& threads, const Vlasov& vlasov) {
  threads.spread<VlasovBlocks>(vlasov.modes.total, vlasov.in.size(), [&](Index row, Index end, int /*thread*/) {
    (given(vlasov.base) ? apply_blocks<true> : apply_blocks<false>)(vlasov, static_cast<int>(row),
                                                                    static_cast<int>(end));
  });
}

}  // namespace vlaskew::cpu
