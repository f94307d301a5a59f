// Sums over the modes at each point. Every moment is a sparse form in the coefficients: linear under SW, and
// quadratic under the square root. The forms are in terms of xi, and so outlast any change of shift and scale.
#pragma once

#include "kernels/backend/point_threads.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// weight C_row, or weight C_row C_other.
struct alignas(16) Term {
  int row, other;
  double weight;
};

struct Forms {
  bool quadratic;
  List<const Term> terms;
  List<const int> starts;  ///< of each form, and the end of the last
  int longest;             ///< the most terms in one form

  [[nodiscard]] int count() const { return static_cast<int>(starts.size()) - 1; }
};

/// The values of `forms` forms for each species. Each may come in several chunks, which gives a CPU few streams
/// at a time.
///
/// The moments are the integrals over xi of f; of xi_a f; of xi_a^2 f; and then the rest up to the third order.
struct MomentRows {
  Rows rows;
  int forms;
  int chunks;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_row(int species, int k) const {
    return (species * forms + k) * chunks;
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd of(int species, int k, Index line, Index j) const {
    const int first = first_row(species, k);
    Simd sum = get<Simd>(rows, line, first, j);
    for (int c = 1; c < chunks; ++c) sum += get<Simd>(rows, line, first + c, j);
    return sum;
  }

  /// The density of something of which each particle carries `each`, such as charge or mass.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd density(double each, int s, const SpeciesData& own, Index line,
                                                         Index j) const {
    return each * own.volume * of<Simd>(s, 0, line, j);
  }

  /// Its flux along one axis: for the charge, the current.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd flux(double each, int s, const SpeciesData& own, int axis,
                                                      Index line, Index j) const {
    const Frame& frame = own.along[axis];
    return each * own.volume *
           (frame.shift * of<Simd>(s, 0, line, j) + frame.scale * of<Simd>(s, 1 + axis, line, j));
  }
};

/// out = gain times the forms of `state`, or, given a `direction`, times their derivative along it.
struct MeasureForms {
  static constexpr const char* label = "vlaskew::Moments::forms";
  static constexpr int packs = 4;
  Forms forms;
  Rows state;
  Rows out;
  int first_row;  ///< of `out`, for the first form of all
  int chunks = 1;
  int first_form = 0;
  Rows direction = {};
  double gain = 1;
  bool adds = false;

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index item, Index j) const {
    const auto split = static_cast<unsigned>(chunks);
    const int form = chunks == 1 ? static_cast<int>(item) : static_cast<int>(static_cast<unsigned>(item) / split);
    int begin = forms.starts(first_form + form);
    int end = forms.starts(first_form + form + 1);
    if (chunks > 1) {
      const auto length = static_cast<int>(static_cast<unsigned>(end - begin + chunks - 1) / split);
      begin += (static_cast<int>(item) - form * chunks) * length;
      end = smaller(end, begin + length);
    }
    const Range own = threads.share(end - begin);
    end = begin + own.end;
    begin += own.begin;
    const auto c = [&](int row) VLASKEW_INLINED { return get<Simd>(state, line, row, j); };
    const auto d = [&](int row) VLASKEW_INLINED { return get<Simd>(direction, line, row, j); };
    Simd total[1] = {};
    Simd& sum = total[0];
    const auto add = [&](const auto& value) VLASKEW_INLINED {
      const auto weighted = [&](int t) VLASKEW_INLINED {
        const Term term = forms.terms(t);
        return term.weight * value(term.row, term.other);
      };
      // A second sum hides the latency of the first.
      Simd second{};
      int t = begin;
      for (; t + 1 < end; t += 2) sum += weighted(t), second += weighted(t + 1);
      if (t < end) sum += weighted(t);
      sum += second;
    };
    if (!forms.quadratic) {
      const Rows from(given(direction) ? direction.data() : state.data(), state.layout());
      add([&](int row, int /*other*/) VLASKEW_INLINED { return get<Simd>(from, line, row, j); });
    } else if (!given(direction)) {
      add([&](int row, int other) VLASKEW_INLINED { return c(row) * c(other); });
    } else {
      add([&](int row, int other) VLASKEW_INLINED {
        return row == other ? 2.0 * (c(row) * d(row)) : c(row) * d(other) + c(other) * d(row);
      });
    }
    threads.sum(total);
    if (!threads.leads()) return;
    const Index row = first_row + first_form * chunks + item;
    put(adds || threads.continues() ? get<Simd>(out, line, row, j) + gain * sum : gain * sum, out, line, row, j);
  }
};

/// Runs the kernel on its forms up to `end_form`.
void measure(Device& device, const MeasureForms& kernel, int end_form, Index points);
/// The same for two kernels on one state, which on a GPU share a launch.
void measure(Device& device, const MeasureForms& one, int end_of_one, const MeasureForms& other, int end_of_other,
             Index points);

}  // namespace vlaskew
