// Arithmetic across the stages of a Runge-Kutta step. With H_i = dt A(Y_i) Y_i the implicit equations are
//
//   r_i = C - Y_i + sum a_ij H_j = 0.
#pragma once

#include "kernels/backend/views.hpp"

namespace vlaskew {

/// What a kernel does with a rate dC/dt as soon as it has found it, which saves a pass over memory: out = gain rate
/// + (plus - minus), where a View that is not given counts as zero.
///
/// With `folds`, out = plus + gain rate, and `plus` is updated too: it gains to_old (the old out - plus) + to_minus
/// (minus - plus) + of_increment gain rate. That accumulates the final sum of an explicit step without another copy
/// of the state.
struct Update {
  struct Fold {
    double to_old, to_minus, of_increment;
  };
  Rows out;
  double gain;
  Rows plus = {}, minus = {};
  bool folds = false;
  Fold fold = {};

  /// Calls `work(result)`, where `result(rate, line, row, j)` is the value for `out`, which the caller stores. The
  /// choice of the terms is thus made once for all that `work` does.
  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void choose(const Work& work) const {
    with_terms([&](auto terms) VLASKEW_INLINED {
      work([&](const auto& rate, Index line, Index row, Index j)
               VLASKEW_INLINED { return result<decltype(terms)::value>(rate, line, row, j); });
    });
  }

  /// How many arrays it reads: `plus`, `minus`, and the old `out`.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int terms() const {
    return !given(plus) ? 0 : !given(minus) ? 1 : !folds ? 2 : 3;
  }
  /// Calls `work` with that number as a constant.
  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void with_terms(const Work& work) const {
    if (!given(plus)) return work(Constant<0>{});
    if (!given(minus)) return work(Constant<1>{});
    if (!folds) return work(Constant<2>{});
    work(Constant<3>{});
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void store(const Simd& rate, Index line, Index row, Index j) const {
    choose([&](const auto& value) VLASKEW_INLINED { put(value(rate, line, row, j), out, line, row, j); });
  }

  /// `store` for `count` rates that lie `stride` apart, except the first `skipped`. All arrays must have the same
  /// shape. All loads come before the first store, so that a GPU waits for memory only once.
  template <int count>
  struct Group {
    const Update& update;
    int terms, skipped;
    Index first, stride;
    double start[count] = {}, other[count] = {}, old[count] = {};

    KOKKOS_FORCEINLINE_FUNCTION void load() {
      if (terms > 0) each(update.plus, [&](int i, double value) { start[i] = value; });
      if (terms > 1) each(update.minus, [&](int i, double value) { other[i] = value; });
      if (terms > 2) each(update.out, [&](int i, double value) { old[i] = value; });
    }

    KOKKOS_FORCEINLINE_FUNCTION void store(const double (&rates)[count]) const {
      const double gain = update.gain;
      if (terms > 2)
        each(update.plus,
             [&](int i, double& value) { value = update.folded(gain * rates[i], start[i], other[i], old[i]); });
      each(update.out,
           [&](int i, double& value) { value = gain * rates[i] + (terms > 2 ? start[i] : start[i] - other[i]); });
    }

    template <class Work>
    KOKKOS_FORCEINLINE_FUNCTION void each(const Rows& rows, const Work& work) const {
      unrolled<0, count>([&](auto i) {
        if (i >= skipped) work(i, (rows.data() + first)[i * stride]);
      });
    }
  };

  /// Corrects the results of `store`, as if its rate had been larger by this one.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void amend(const Simd& rate, Index line, Index row, Index j) const {
    put(get<Simd>(out, line, row, j) + gain * rate, out, line, row, j);
    if (folds) put(get<Simd>(plus, line, row, j) + fold.of_increment * gain * rate, plus, line, row, j);
  }

  /// The same update, with all of its arrays given the extents of `model`. The compiler then also sees that one
  /// offset serves them all.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Update shaped_like(const Rows& model) const {
    return {Rows(out.data(), model.layout()),   gain,  Rows(plus.data(), model.layout()),
            Rows(minus.data(), model.layout()), folds, fold};
  }

 private:
  /// The new value of `plus`.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd folded(const Simd& increment, const Simd& start, const Simd& other,
                                                        const Simd& old) const {
    const Simd change = fold.to_old * (old - start) + fold.to_minus * (other - start);
    return start + (change + fold.of_increment * increment);
  }

  template <int terms, class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd result(const Simd& rate, Index line, Index row, Index j) const {
    const Simd increment = gain * rate;
    if (terms == 0) return increment;
    const Simd start = get<Simd>(plus, line, row, j);
    if (terms == 1) return increment + start;
    const Simd other = get<Simd>(minus, line, row, j);
    if (terms == 2) return increment + (start - other);
    put(folded(increment, start, other, get<Simd>(out, line, row, j)), plus, line, row, j);
    return increment + start;
  }
};

/// Applies an `Update` to a rate that an earlier kernel has stored.
struct ApplyUpdate {
  static constexpr const char* label = "vlaskew::Stages::update";
  Rows rate;
  Update update;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    update.store(get<Simd>(rate, line, row, j), line, row, j);
  }
};

struct Tableau {
  int stages;
  double a[3][3];
  double inverse_a[3][3];
  double b[3];
};

/// values_i <- sum a_ij values_j + (plus_i - minus_i). All are (stage, unknown); `plus` may have one row for all.
struct MixStages {
  static constexpr const char* label = "vlaskew::Stages::mix";
  Tableau tableau;
  Table<double> values, plus, minus;
  Index first = 0;  ///< of the unknowns

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index j) const {
    j += first;
    Simd in[3];
    VLASKEW_UNROLL
    for (int i = 0; i < 3; ++i) in[i] = i < tableau.stages ? get<Simd>(values, i, j) : Simd{};
    VLASKEW_UNROLL
    for (int i = 0; i < 3; ++i) {
      if (i >= tableau.stages) break;
      Simd sum = tableau.a[i][0] * in[0] + tableau.a[i][1] * in[1] + tableau.a[i][2] * in[2];
      if (given(plus)) sum += get<Simd>(plus, plus.extent(0) > 1 ? i : 0, j) - get<Simd>(minus, i, j);
      put(sum, values, i, j);
    }
  }
};

struct StepEnd {
  Tableau tableau;
  Vector state;
  Table<double> values, residual, increments;
};

/// Recovers the H_i from the last residual, and adds sum b_i H_i to C. Unlike extrapolating the Y_i, this keeps
/// linear invariants whatever the residual, and quadratic ones to the residual times the step's change.
template <int stages>
struct FinishStep : StepEnd {
  static constexpr const char* label = "vlaskew::Stages::finish";

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index j) const {
    const Simd start = get<Simd>(state, j);
    Simd mixed[stages];
    VLASKEW_UNROLL
    for (int i = 0; i < stages; ++i) mixed[i] = get<Simd>(residual, i, j) + (get<Simd>(values, i, j) - start);
    Simd change{};
    VLASKEW_UNROLL
    for (int i = 0; i < stages; ++i) {
      Simd increment = tableau.inverse_a[i][0] * mixed[0];
      VLASKEW_UNROLL
      for (int k = 1; k < stages; ++k) increment += tableau.inverse_a[i][k] * mixed[k];
      put(increment, increments, i, j);
      change += tableau.b[i] * increment;
    }
    put(start + change, state, j);
  }
};

}  // namespace vlaskew
