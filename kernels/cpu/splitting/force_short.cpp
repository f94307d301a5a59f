// A force stage on columns so short that the shears, the turn and the shears back never leave the registers.
#include "kernels/cpu/splitting/force_panels.hpp"

namespace vlaskew::cpu {
namespace {

template <int modes>
class ShortColumn {
 public:
  KOKKOS_FORCEINLINE_FUNCTION void load_from(const double* place, Index stride) {
    unrolled<0, modes>([&](auto row) VLASKEW_INLINED {
      rows_[row] = in_register(load<Pack>(place));
      step(place, stride);
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_to(double* place, Index stride) const {
    unrolled<0, modes>([&](auto row) VLASKEW_INLINED {
      store(place, rows_[row]);
      step(place, stride);
    });
  }

  template <bool back>
  KOKKOS_FORCEINLINE_FUNCTION void exchange(const Changes* changes) {
    unrolled<0, 3>([&](auto turn) VLASKEW_INLINED {
      unrolled<0, 2>([&](auto parity) VLASKEW_INLINED {
        shear<back, turn == 1, parity>((turn == 1 ? changes[parity].inner : changes[parity].outer).entries);
      });
    });
  }

  KOKKOS_FORCEINLINE_FUNCTION void turn(const double* factors) {
    VLASKEW_UNROLL
    for (int node = 0; node < modes / 2; ++node, factors += 2 * pack_lanes) {
      const Complex<Pack> factor{in_register(load<Pack>(factors)), in_register(load<Pack>(factors + pack_lanes))};
      const Complex<Pack> turned = factor * Complex<Pack>{rows_[2 * node], rows_[2 * node + 1]};
      rows_[2 * node] = turned.re;
      rows_[2 * node + 1] = turned.im;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void flip(bool leading_rows) {
    if (leading_rows) unrolled<0, 2 * leading>([&](auto row) VLASKEW_INLINED { rows_[row] = -rows_[row]; });
    if (!leading_rows) unrolled<2 * leading, modes>([&](auto row) VLASKEW_INLINED { rows_[row] = -rows_[row]; });
  }

 private:
  static constexpr int leading = (modes + 1) / 4;  ///< as `Eigenbasis` has it

  /// `entries` is as (trailing node, leading node), for either shear.
  template <bool minus, bool inner, int parity>
  KOKKOS_FORCEINLINE_FUNCTION void shear(const double* entries) {
    constexpr int trailing = half_count(modes, parity) - leading;
    step(entries, 0);  // or g++ would keep the entries from one shear for the next
    VLASKEW_UNROLL
    for (int from = 0; from < (inner ? leading : trailing); ++from) {
      VLASKEW_UNROLL
      for (int to = 0; to < (inner ? trailing : leading); ++to) {
        const int a = inner ? to : from;
        const int b = inner ? from : to;
        Pack& sum = rows_[2 * (inner ? leading + a : b) + parity];
        const Pack term = entries[a * leading + b] * rows_[2 * (inner ? b : leading + a) + parity];
        sum = minus ? sum - term : sum + term;
      }
    }
  }

  Pack rows_[modes];
};

template <int modes>
void push_columns(const ForceAxis& along, Kick::Place place, const RegisterPanel& to, const RegisterPanel& from,
                  const double* factors, int span, int count) {
  const Index from_stride = from.row_stride;
  const Index to_stride = to.row_stride;
  for (int i = 0, s = 0; i < count; ++i, s = s + 1 == span ? 0 : s + 1) {
    ShortColumn<modes> column;
    column.load_from(from.data + from.offsets[i], from_stride);
    if (place != Kick::first) column.template exchange<false>(along.changes);
    column.turn(factors + s * modes * pack_lanes);
    if (place != Kick::between) column.flip(along.flipped[0] == 0);
    if (place != Kick::last) column.template exchange<true>(along.changes);
    column.store_to(to.data + to.offsets[i], to_stride);
  }
}

constexpr int fewest_modes = 3;

template <int... more>
constexpr auto short_pushes(std::integer_sequence<int, more...> /*modes*/) {
  return std::array{push_columns<fewest_modes + more>...};
}

}  // namespace

ShortPush short_push(int modes) {
  constexpr int most_modes = 16 * room_for_packs - 1;
  static constexpr auto kernels = short_pushes(std::make_integer_sequence<int, most_modes - fewest_modes + 1>());
  return modes <= most_modes ? kernels[modes - fewest_modes] : nullptr;
}

}  // namespace vlaskew::cpu
