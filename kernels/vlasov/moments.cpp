#include "kernels/vlasov/moments.hpp"

namespace vlaskew {

void measure(Device& device, const MeasureForms& kernel, int end_form, Index points) {
  if (end_form <= kernel.first_form) return;
  const auto effort = static_cast<Index>(kernel.forms.terms.size()) / (Index{kernel.forms.count()} * kernel.chunks);
  device.for_each(
      {static_cast<Index>(kernel.state.extent(0)), Index{end_form - kernel.first_form} * kernel.chunks, points},
      kernel, effort);
}

}  // namespace vlaskew
