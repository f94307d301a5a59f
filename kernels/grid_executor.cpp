#include "kernels/grid_executor.hpp"

#if VLASKEW_KOKKOS_BLAS
#include <KokkosBlas2_gemv.hpp>
#include <KokkosBlas3_gemm.hpp>
#endif

namespace vlaskew {
namespace {

struct DotSegments {
  static constexpr const char* label = Dots::label;
  Dots dots;
  Index segments;
  double* partial_sums;

  template <class Crew>
  KOKKOS_FUNCTION void operator()(const Crew& crew, Index task, Index /*slot*/) const {
    // Neighbouring teams read the same piece of `vector`, which the cache then serves.
    const Index i = task % dots.count;
    const Index segment = task / dots.count % segments;
    const Index block = task / dots.count / segments;
    const Index length = round_up(divide_up(dots.block_size, segments), line);
    const Index begin = block * dots.block_size + segment * length;
    const double sum = crew.dot(smaller(length, dots.block_size - segment * length), dots.vector + begin,
                                dots.basis + i * dots.stride() + begin);
    if (crew.team.rank() == 0) partial_sums[(block * dots.count + i) * segments + segment] = sum;
  }
};

struct AddSegments {
  static constexpr const char* label = "vlaskew::Algebra::add_segments";
  Index segments;
  const double* partial_sums;
  double* results;

  template <class Real>
  KOKKOS_FUNCTION void at(Index /*row*/, Index result) const {
    double sum = 0;
    for (Index i = 0; i < segments; ++i) sum += partial_sums[result * segments + i];
    results[result] = sum;
  }
};

template <class T>
using Vector = Kokkos::View<T*, Kokkos::LayoutLeft, MemorySpace, Kokkos::MemoryUnmanaged>;
template <class T>
using Matrix = Kokkos::View<T**, Kokkos::LayoutLeft, MemorySpace, Kokkos::MemoryUnmanaged>;

/// BLAS counts by columns, so it sees the transpose of a matrix with contiguous rows.
template <class T>
auto by_columns(T* data, Index contiguous, Index stride, Index count) {
  return Kokkos::subview(Matrix<T>(data, stride, count), Kokkos::pair<Index, Index>(0, contiguous), Kokkos::ALL);
}

}  // namespace

void GridExecutor::dots(const Dots& dots) const {
  constexpr Index shortest_segment = 4096;
  const Index segments = smaller(most_segments, divide_up(dots.block_size, shortest_segment));
  const Index results = dots.blocks * dots.count;
  for_teams(results * segments, DotSegments{dots, segments, segments == 1 ? dots.results : partial_sums});
  if (segments > 1) for_each(1, results, AddSegments{segments, partial_sums, dots.results});
}

void GridExecutor::accumulate(const Accumulate& kernel) const {
#if VLASKEW_KOKKOS_BLAS
  if (gate == nullptr) {
    return KokkosBlas::gemv(
        memory->space(), "N", 1.0, Matrix<const double>(kernel.basis, kernel.size, kernel.count),
        Vector<const double>(kernel.weights, kernel.count), 1.0, Vector<double>(kernel.out, kernel.size));
  }
#endif
  for_each(1, kernel.size, kernel);
}

void GridExecutor::multiply(const Product& product) const {
#if VLASKEW_KOKKOS_BLAS
  if (gate == nullptr) {
    const auto& [out, left, right, rows, inner, columns, gain] = product;
    const bool left_by_rows = left.column_stride == 1;
    return KokkosBlas::gemm(memory->space(), "N", left_by_rows ? "N" : "T", gain == 0 ? 1.0 : gain,
                            by_columns(right.data, columns, right.row_stride, inner),
                            left_by_rows ? by_columns(left.data, inner, left.row_stride, rows)
                                         : by_columns(left.data, rows, left.column_stride, inner),
                            gain == 0 ? 0.0 : 1.0, by_columns(out.data, columns, out.row_stride, rows));
  }
#endif
  for_each(divide_up(product.rows, Product::thread_rows), product.columns, product);
}

}  // namespace vlaskew
