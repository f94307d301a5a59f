#include "kernels/corrections/filter.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/corrections/hooks.hpp"
#endif

namespace vlaskew {

void filter_along_x(Device& device, const FilterAlongRows& inner, const FilterEndsOfRows& ends,
                    [[maybe_unused]] bool has_free_ends) {
  const FilterOperands& operands = ends.operands;
  const auto lines = static_cast<Index>(operands.in.extent(0)), rows = static_cast<Index>(operands.in.extent(1));
  const auto filter_ends = [&] {
    device.for_each({lines, rows, 1}, ends, static_cast<Index>(16 * ends.ends.size()));
  };
#if VLASKEW_CPU_TUNING
  if (device.direct() && inner.end > 0 && operands.reach < pack_lanes) {
    if (!has_free_ends) filter_ends();
    return cpu::filter_in_place(device.threads(), operands, ends.points, !has_free_ends);
  }
#endif
  if (inner.end > 0) device.for_each({lines, rows, inner.end - operands.reach}, inner, 2);
  filter_ends();
  device.for_each({lines, rows, ends.points}, TakeFiltered{ends.points, operands.out, operands.in});
}

}  // namespace vlaskew
