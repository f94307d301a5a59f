// The filter along x, with the differences held in registers.
#include "kernels/cpu/corrections/hooks.hpp"

namespace vlaskew::cpu {
namespace {

/// The m-th difference of the values that `from(k)` gives for k from 0 to m.
template <int m, class From>
KOKKOS_FORCEINLINE_FUNCTION Pack difference(const From& from) {
  Pack sum{};
  double weight = 1;
  unrolled<0, m / 2 + 1>([&](auto k) VLASKEW_INLINED {
    const Pack near = from(k), far = from(Constant<m - k>{});
    const Pack both = 2 * k == m ? near : m % 2 == 0 ? near + far : near - far;
    sum = k == 0 ? both : sum + weight * both;
    weight *= -static_cast<double>(m - k) / (k + 1);
  });
  return sum;
}

template <int m>
void filter_row(double* values, Index points, double share) {
  const double gain = share / (1 << 2 * m);
  Pack here = load<Pack>(values), earlier{};
  const auto advance = [&](Index j, const Pack& next, bool is_near_end) VLASKEW_INLINED {
    Pack own =
        difference<m>([&](auto k) VLASKEW_INLINED { return k == 0 ? here : slide<k>(here, next, PackLanes{}); });
    if (is_near_end) own = zero_from(points - m, j, own);
    const auto back = [&](auto k) VLASKEW_INLINED {
      if constexpr (k == 0)
        return own;
      else
        return slide<pack_lanes - k>(earlier, own, PackLanes{});
    };
    store(values + j, here - gain * difference<m>(back));
    earlier = own;
    here = next;
  };
  Index j = 0;
  for (; j + pack_lanes + m <= points; j += pack_lanes) advance(j, load<Pack>(values + j + pack_lanes), false);
  for (; j < points; j += pack_lanes)
    advance(j, j + pack_lanes < points ? load<Pack>(values + j + pack_lanes) : Pack{}, true);
}

}  // namespace

void filter_in_place(const Threads& threads, const FilterOperands& operands, Index points, bool takes_ends) {
  const Box box{static_cast<Index>(operands.in.extent(0)), 1, static_cast<Index>(operands.in.extent(1))};
  threads.spread<FilterAlongRows>(box.size(), box.size() * points, [&](Index begin, Index end, int /*thread*/) {
    unrolled<2, smaller(FilterRow::most_reach + 1, pack_lanes)>([&](auto m) {
      if (m != operands.reach) return;
      walk(box, begin, end, [&](Index line, Index /*one*/, Index first, Index last) {
        for (Index row = first; row < last; ++row) {
          double* const values = &operands.in(line, row, 0);
          filter_row<m>(values, points, operands.share_of(row));
          for (int i = 0; takes_ends && i < m; ++i) {
            values[i] = operands.out(line, row, i);
            values[points - 1 - i] = operands.out(line, row, points - 1 - i);
          }
        }
      });
    });
  });
}

}  // namespace vlaskew::cpu
