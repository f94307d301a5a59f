// The choice between the tuned drivers of the Vlasov operator.
#include "kernels/cpu/vlasov/drivers.hpp"

namespace vlaskew::cpu {

void apply(const Threads& threads, const Vlasov& vlasov) {
  if (vlasov.modes.dimensions == 1 && shifts_suffice(vlasov.mesh.along[0])) return apply_in_blocks(threads, vlasov);
  apply_by_rows(threads, vlasov, Halos(), LineBox(vlasov.mesh));
}

void apply_with_halos(const Threads& threads, const Vlasov& vlasov, const Halos& halos, Lines lines) {
  LineBox inside(vlasov.mesh);
  for (const int axis : {2, 1}) {
    if (!given(halos.along[axis])) continue;
    const Derivative& along = vlasov.mesh.along[axis];
    LineBox low = inside;
    LineBox high = inside;
    low.end[axis] = inside.first[axis] = smaller(along.reach, along.points);
    high.first[axis] = inside.end[axis] = larger(along.points - along.reach, inside.first[axis]);
    if (lines == Lines::inside) continue;
    apply_by_rows(threads, vlasov, halos, low);
    apply_by_rows(threads, vlasov, halos, high);
  }
  if (lines == Lines::inside) apply_by_rows(threads, vlasov, halos, inside);
}

}  // namespace vlaskew::cpu
