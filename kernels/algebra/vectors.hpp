// Operations on whole vectors, which know nothing of plasma. Lengths are multiples of a cache line.
#pragma once

#include "kernels/backend/device.hpp"
#include "kernels/backend/loads.hpp"

namespace vlaskew {

/// out = base + sum of weights[i] terms(rows[i]), with the weights known to the host.
struct Combination {
  static constexpr const char* label = "vlaskew::Algebra::combine";
  static constexpr int capacity = 15;
  Vector out;
  Vector base;
  Table<double> terms = {};
  int count = 0;
  int rows[capacity] = {};
  double weights[capacity] = {};

  void add(double weight, int row) {
    weights[count] = weight;
    rows[count++] = row;
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index pair) const {
    Double2 sum{};
    for (int i = 0; i < count; ++i) sum = sum + weights[i] * load_pair(&terms(rows[i], 2 * pair));
    store_pair(&out(2 * pair), load_pair(&base(2 * pair)) + sum);
  }
};

void combine(Device& device, const Combination& kernel);
void clear(Device& device, const Vector& vector);

/// Inner products over vectors of several parts, in which each part is measured against a norm of its own.
class InnerProducts {
 public:
  static constexpr int most = 13;
  struct Segment {
    Index begin, end, part;
  };

  /// A vector consists of parts of these sizes, repeated `copies` times.
  InnerProducts(Device& device, const std::vector<Index>& sizes, int copies);

  /// Finds the squared `norms` of the parts of one copy. From then on, `dots` divides each part's share by that
  /// norm plus the part's entry in `floors`.
  void weigh(const Vector& vector);
  /// results(i) = <vector, basis(i)> for i below `count`. The sums do not depend on the threads.
  void dots(const Vector& vector, const Table<double>& basis, int count);

  [[nodiscard]] const Vector& floors() const { return floors_; }
  [[nodiscard]] const Vector& norms() const { return norms_; }
  [[nodiscard]] const Vector& results() const { return results_; }

 private:
  Device& device_;
  List<const Segment> segments_, first_copy_;
  Table<double> partial_;
  Vector floors_, norms_, weights_, results_;
};

/// partial(i, segment) = <vector, basis vector i> over the segment, times the weight of its part.
struct DotSegments {
  static constexpr const char* label = "vlaskew::Algebra::dots";
  List<const InnerProducts::Segment> segments;
  Vector weights;
  Vector vector;
  Table<double> basis;
  Table<double> partial;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double weight(Index segment) const {
    return given(weights) ? weights(segments(segment).part) : 1.0;
  }

  // Neighbouring teams read the same piece of `vector`, which the cache then serves.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index segment, Index i) const {
    const InnerProducts::Segment own = segments(segment);
    const double* const one = &vector(own.begin);
    const double* const other = &basis(i, own.begin);
    double sum = 0;
    for (int j = 2 * team.member.rank(), end = static_cast<int>(own.end - own.begin); j < end;
         j += 2 * team.member.size()) {
      const Double2 a = load_pair(one + j), b = load_pair(other + j);
      sum = sum + a.x * b.x + a.y * b.y;
    }
    sum = team.member.sum(sum);
    if (team.leads()) partial(i, segment) = weight(segment) * sum;
  }
};

struct Weights {
  int count;
  double of[InnerProducts::most];
};

/// out += sum of weights[i] terms(first + i), with the weights and their number on the device.
struct Accumulation {
  static constexpr const char* label = "vlaskew::Algebra::accumulate";
  Vector out;
  Table<double> terms;
  int first;
  List<Weights> weights;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index pair) const {
    Double2 sum{};
    for (int i = 0; i < weights(0).count; ++i)
      sum = sum + weights(0).of[i] * load_pair(&terms(first + i, 2 * pair));
    store_pair(&out(2 * pair), load_pair(&out(2 * pair)) + sum);
  }
};

void accumulate(Device& device, const Accumulation& kernel);

}  // namespace vlaskew
