#include "kernels/grid/moments.hpp"

namespace vlaskew {
namespace {

struct MeasureTwo {
  static constexpr const char* label = MeasureForms::label;
  MeasureForms one, other;
  Index items_of_one;

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index item, Index j) const {
    if (item < items_of_one) return one.at<Simd>(threads, line, item, j);
    other.at<Simd>(threads, line, item - items_of_one, j);
  }
};

Index items_of(const MeasureForms& kernel, int end_form) {
  return Index{end_form - kernel.first_form} * kernel.chunks;
}

PointWork work_of(const MeasureForms& kernel) {
  const Forms& forms = kernel.forms;
  const Index cost = !forms.quadratic ? 12 : given(kernel.direction) ? 30 : 18;
  const Index typical = static_cast<Index>(forms.terms.size()) / larger<Index>(1, forms.count());
  return {forms.longest, cost, true, typical / kernel.chunks, typical};
}

}  // namespace

void measure(Device& device, const MeasureForms& kernel, int end_form, Index points) {
  if (end_form <= kernel.first_form) return;
  for_points(device, {static_cast<Index>(kernel.state.extent(0)), items_of(kernel, end_form), points},
             work_of(kernel), kernel);
}

void measure(Device& device, const MeasureForms& one, int end_of_one, const MeasureForms& other, int end_of_other,
             Index points) {
  if (device.direct()) {
    measure(device, one, end_of_one, points);
    return measure(device, other, end_of_other, points);
  }
  const Index items = items_of(one, end_of_one);
  const Index all_items = items + items_of(other, end_of_other);
  if (all_items == 0) return;
  PointWork work = work_of(other);
  work.pieces = larger(one.forms.longest, other.forms.longest);
  work.typical = (static_cast<Index>(one.forms.terms.size()) + (all_items - items) * work.typical) / all_items;
  launch_for_points(device, {static_cast<Index>(one.state.extent(0)), all_items, points}, work,
                    MeasureTwo{one, other, items});
}

}  // namespace vlaskew
