// What the CPU's drivers of the Vlasov operator share.
#pragma once

#include "kernels/cpu/vlasov/hooks.hpp"

namespace vlaskew::cpu {

/// A state of fewer numbers than this stays in the processor's caches.
inline constexpr Index cached_size = 1 << 17;

/// Whether a row's neighbours can come by shifts between registers.
inline bool shifts_suffice(const Derivative& along_x) {
  return along_x.points >= pack_lanes && along_x.reach <= Derivative::near_reach;
}

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Pack& first_pack(Simd& number) {
  if constexpr (is_twice<Simd>)
    return first_pack(number.low);
  else
    return number;
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Pack& last_pack(Simd& number) {
  if constexpr (is_twice<Simd>)
    return last_pack(number.high);
  else
    return number;
}

/// The term of the distance d in the derivative of `here`, before its weight.
template <int d, class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd shifted_difference(Pack before, Simd here, Pack after) {
  if constexpr (is_twice<Simd>) {
    return {shifted_difference<d>(before, here.low, first_pack(here.high)),
            shifted_difference<d>(last_pack(here.low), here.high, after)};
  } else {
    return slide<d>(here, after, PackLanes{}) - slide<pack_lanes - d>(before, here, PackLanes{});
  }
}

/// The same update on one line, with its rows joined into one and moved by a distance.
inline Update on_line(const Update& update, Index line, Index distance) {
  const auto joined = [&](const Rows& rows) {
    if (!given(rows)) return rows;
    const Vector own = moved_by(line_of(rows, line), distance);
    return view_of<Rows>(own.data(), 1, 1, own.size());
  };
  return {joined(update.out), update.gain, joined(update.plus), joined(update.minus), update.folds, update.fold};
}

/// For one velocity axis, where shifts suffice.
void apply_in_blocks(const Threads& threads, const Vlasov& vlasov);

/// The lines from `first` up to `end`, along y and z.
struct LineBox {
  int first[3], end[3];

  explicit LineBox(const Mesh& mesh) : first{}, end{1, mesh.along[1].points, mesh.along[2].points} {}
  [[nodiscard]] Index count(int axis) const { return end[axis] - first[axis]; }
};

/// The driver for every other case.
void apply_by_rows(const Threads& threads, const Vlasov& vlasov, const Halos& halos, const LineBox& lines);

}  // namespace vlaskew::cpu
