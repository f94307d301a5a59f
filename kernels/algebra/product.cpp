// Dense products go to KokkosKernels, and so to cuBLAS or rocBLAS where it has them. Where they are small or many,
// or there is no KokkosKernels, they are one launch of threads that each keep a tile of the result in registers.
#include "kernels/algebra/product_tiles.hpp"

#ifdef VLASKEW_KOKKOS_KERNELS
#include <KokkosBlas3_gemm.hpp>
#endif

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/algebra/hooks.hpp"
#endif

namespace vlaskew {
namespace {

/// For products of any alignment: each thread takes a few rows of one column.
struct NarrowTiles {
  static constexpr const char* label = "vlaskew::Algebra::product";
  static constexpr int height = 4;
  Product product;
  Repeat repeat;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index turn, Index block, Index j) const {
    product.repeated(repeat, turn).template tile<Simd, height, 1>(block * height, j);
    if (product.weights != nullptr)
      product.weigh<Simd>(block * height, smaller(product.rows, (block + 1) * height), j);
  }
};

template <class T>
bool is_aligned(const Strided<T>& matrix) {
  return reinterpret_cast<std::uintptr_t>(matrix.data) % sizeof(Double2) == 0 && matrix.row_stride % 2 == 0;
}

#ifdef VLASKEW_KOKKOS_KERNELS

template <class T>
auto as_view(const Strided<T>& matrix, Index rows, Index columns) {
  using Matrix =
      Kokkos::View<T**, Kokkos::LayoutRight, Kokkos::Device<ExecutionSpace, MemorySpace>, Kokkos::MemoryUnmanaged>;
  return Kokkos::subview(Matrix(matrix.data, rows, matrix.row_stride), Kokkos::ALL,
                         Kokkos::pair<Index, Index>(0, columns));
}

/// Without transposes, and with more than one column, `gemm` takes none of its ways that add atomically.
struct Gemm {
  Product product;
  Repeat repeat;

  void operator()(const ExecutionSpace& space) const {
    for (Index turn = 0; turn < repeat.count; ++turn) {
      const Product own = product.repeated(repeat, turn);
      KokkosBlas::gemm(space, "N", "N", 1.0, as_view(own.left, own.rows, own.inner),
                       as_view(own.right, own.inner, own.columns), 0.0, as_view(own.out, own.rows, own.columns));
    }
  }
};

struct Weigh {
  static constexpr const char* label = "vlaskew::Algebra::weigh";
  Product product;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index row, Index j) const {
    product.weigh<Simd>(row, row + 1, j);
  }
};

/// The choice depends on the sizes alone, so that a resumed run makes the same one.
bool suits_gemm(const Product& product, const Repeat& repeat) {
  // KokkosKernels's own `gemm` takes more instructions than the tiles do, and gains only on long sums, whose reads
  // it shares through scratch. It has no batched form that reaches a vendor, so each repeat must be worth a launch.
  constexpr Index least_inner = vendor_blas.empty() ? 512 : 16, least_work_of_repeat = 1 << 24;
  const auto fits = [](Index stride, Index length) { return stride >= length && stride < Index{1} << 31; };
  return product.inner >= least_inner && product.columns > 1 &&
         (repeat.count == 1 || product.rows * product.inner * product.columns >= least_work_of_repeat) &&
         fits(product.left.row_stride, product.inner) && fits(product.right.row_stride, product.columns) &&
         fits(product.out.row_stride, product.columns);
}

#endif

}  // namespace

void multiply(Device& device, const Product& product, const Repeat& repeat) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::multiply(device.threads(), product, repeat);
#endif
#ifdef VLASKEW_KOKKOS_KERNELS
  if (!device.gated() && suits_gemm(product, repeat)) {
    device.call(Gemm{product, repeat});
    if (product.weights != nullptr) device.launch_each({1, product.rows, product.columns}, Weigh{product});
    return;
  }
#endif
  if (is_aligned(product.left) && is_aligned(product.right) && is_aligned(product.out) && repeat.stride % 2 == 0) {
    const WideTiles tiles{product, repeat};
    return device.launch_each(tiles.box(), tiles);
  }
  device.launch_each({repeat.count, divide_up(product.rows, NarrowTiles::height), product.columns},
                     NarrowTiles{product, repeat});
}

}  // namespace vlaskew
