// The choice of a driver for the Vlasov operator.
#include "kernels/vlasov/vlasov_cpu.hpp"

namespace vlaskew {

void reserve_for_vlasov([[maybe_unused]] Device& device, [[maybe_unused]] const Modes& modes,
                        [[maybe_unused]] const Mesh& mesh) {
#if !VLASKEW_GPU
  if (device.direct()) device.reserve_scratch(scratch_for_rows(modes, mesh));
#endif
}

void apply(Device& device, const Vlasov& vlasov) {
#if !VLASKEW_GPU
  if (device.direct()) {
    const bool in_blocks = vlasov.modes.dimensions == 1 && shifts_suffice(vlasov.mesh.along[0]);
    return in_blocks ? apply_in_blocks(device.threads(), vlasov)
                     : apply_by_rows(device, vlasov, Halos(), LineBox(vlasov.mesh));
  }
#endif
  apply_by_teams(device, vlasov);
}

void apply_with_halos([[maybe_unused]] Device& device, [[maybe_unused]] const Vlasov& vlasov,
                      [[maybe_unused]] const Halos& halos, [[maybe_unused]] Lines lines) {
#if !VLASKEW_GPU
  LineBox inside(vlasov.mesh);
  for (const int axis : {2, 1}) {
    if (!given(halos.along[axis])) continue;
    const Derivative& along = vlasov.mesh.along[axis];
    LineBox low = inside;
    LineBox high = inside;
    low.end[axis] = inside.first[axis] = smaller(along.reach, along.points);
    high.first[axis] = inside.end[axis] = larger(along.points - along.reach, inside.first[axis]);
    if (lines == Lines::inside) continue;
    apply_by_rows(device, vlasov, halos, low);
    apply_by_rows(device, vlasov, halos, high);
  }
  if (lines == Lines::inside) apply_by_rows(device, vlasov, halos, inside);
#endif
}

}  // namespace vlaskew
