// The Views that kernels hold. They are unmanaged, so that copying a kernel counts no references.
#pragma once

#include "kernels/backend/simd.hpp"

namespace vlaskew {

template <class Data>
struct Unmanaged : Kokkos::View<Data, Kokkos::LayoutRight, MemorySpace, Kokkos::MemoryUnmanaged> {
  using Base = Kokkos::View<Data, Kokkos::LayoutRight, MemorySpace, Kokkos::MemoryUnmanaged>;
  using Base::Base;

  /// Kokkos 5 computes an offset in the type of the indices, so with `int`s it would overflow in a large array.
  template <class... Indices>
  KOKKOS_FORCEINLINE_FUNCTION decltype(auto) operator()(Indices... indices) const {
    return Base::operator()(static_cast<Index>(indices)...);
  }
};
template <class T>
using List = Unmanaged<T*>;
template <class T>
using Table = Unmanaged<T**>;
using Vector = List<double>;

/// Values at every point, as (line, row, x). A line is one (y, z), and a row one mode, component or moment. Rows
/// are padded along x; the padding is zero, and kernels must keep it so.
using Rows = Unmanaged<double***>;

template <class View, class... Extents>
View view_of(typename View::value_type* data, Extents... extents) {
  return View(data, Kokkos::LayoutRight(static_cast<std::size_t>(extents)...));
}

template <class T>
List<T> part_of(const List<T>& whole, Index first, Index count) {
  return view_of<List<T>>(whole.data() + first, count);
}

/// The same data, shifted so that index 0 is `whole`'s index `distance`, which may be negative.
inline Vector moved_by(const Vector& whole, Index distance) {
  return part_of(whole, distance, larger<Index>(static_cast<Index>(whole.size()) - distance, 0));
}

template <class View>
Vector flattened(const View& view) {
  return view_of<Vector>(view.data(), view.size());
}

/// Rows `first` and on of a table.
template <class T>
Table<T> rows_of(const Table<T>& table, Index first, Index count) {
  return view_of<Table<T>>(table.data() + first * table.extent(1), count, table.extent(1));
}

template <class T>
List<T> row_of(const Table<T>& table, Index row) {
  return view_of<List<T>>(table.data() + row * table.extent(1), table.extent(1));
}

inline Vector line_of(const Rows& rows, Index line) {
  const auto size = static_cast<Index>(rows.extent(1) * rows.extent(2));
  return view_of<Vector>(rows.data() + line * size, size);
}

/// A View that was never set stands for a term that is left out.
template <class View>
KOKKOS_FORCEINLINE_FUNCTION bool given(const View& view) {
  return view.data() != nullptr;
}

/// The address of a `Simd` in a View. Kokkos's bounds checks see only its first lane, so this checks the last.
template <class Simd, class View, class... Indices>
VLASKEW_FLAT KOKKOS_FORCEINLINE_FUNCTION auto* lanes_at(const View& view, Indices... indices) {
  auto* first = &view(indices...);
#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
  constexpr Index lanes = width<Simd>;
  if (first + lanes > view.data() + view.span()) Kokkos::abort("vlaskew: a register passes the end of a View");
#endif
  return first;
}

/// Loads the `Simd` that starts at these indices, and runs along the last of them. `put` stores one.
template <class Simd, class View, class... Indices>
KOKKOS_FORCEINLINE_FUNCTION Simd get(const View& view, Indices... indices) {
  return load<Simd>(lanes_at<Simd>(view, indices...));
}

template <class Simd, class View, class... Indices>
KOKKOS_FORCEINLINE_FUNCTION void put(const Simd& value, const View& view, Indices... indices) {
  store(lanes_at<Simd>(view, indices...), value);
}

}  // namespace vlaskew
