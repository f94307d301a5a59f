// The choice between the portable kernel of the Vlasov operator and the tuned drivers.
#include "kernels/vlasov/vlasov.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/vlasov/hooks.hpp"
#endif

namespace vlaskew {

void reserve_for_vlasov([[maybe_unused]] Device& device, [[maybe_unused]] const Modes& modes,
                        [[maybe_unused]] const Mesh& mesh) {
#if VLASKEW_CPU_TUNING
  if (device.direct() && !modes.by_degree) device.reserve_scratch(cpu::scratch_for_vlasov(modes, mesh));
#endif
}

void apply(Device& device, const Vlasov& vlasov) {
  if (vlasov.modes.by_degree) return apply_by_degree(device, vlasov);
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::apply(device.threads(), vlasov);
#endif
  apply_by_teams(device, vlasov);
}

void apply_with_halos([[maybe_unused]] Device& device, [[maybe_unused]] const Vlasov& vlasov,
                      [[maybe_unused]] const Halos& halos, [[maybe_unused]] Lines lines) {
#if VLASKEW_CPU_TUNING
  cpu::apply_with_halos(device.threads(), vlasov, halos, lines);
#endif
}

}  // namespace vlaskew
