// Exact conservation: C <- (1 + a_s + m (b . v + c v^2)) C, with a_s, b and c chosen by Newton's method so that
// each species' particles, the momentum and the total energy have their target values (docs/beyond-the-paper.md).
#pragma once

#include "kernels/corrections/reshape.hpp"
#include "kernels/diagnostics/budgets.hpp"
#include "kernels/fields/forces.hpp"

namespace vlaskew {

/// The correction of one species.
struct Correction {
  double change[5];    ///< the factor less 1, in the shapes of reshape.hpp
  double constant[5];  ///< a Newton step's change_0 is the last of these, plus the others times the step in (b, c)
  double lacking;      ///< the particles that were missing before the correction
};

struct ConservationStatus {
  /// 1 while Newton's method needs another iteration; the gate of its kernels.
  int going;
  int failures;       ///< steps that were left as they were, since Newton's method did not converge
  double rest;        ///< the field energy that is not Poisson's
  double missing[4];  ///< of momentum and energy, before the correction
};

/// Writes the slopes of reshape.hpp as rows. Before the first iteration the state is the series, and is copied
/// if there is an `original`.
template <int V, bool square_root>
struct MeasureSlopes {
  static constexpr const char* label = "vlaskew::Conservation::measure";
  static constexpr int packs = V == 1 && !square_root ? room_for_packs : 1;
  static constexpr int count = V + 2;
  Modes modes;
  Rows state, original;
  bool first;
  Rows out;
  int species;

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index /*one*/, Index j) const {
    Simd slopes[count][count] = {};
    const Rows series(first ? state.data() : original.data(), state.layout());
    const Rows copy(first ? original.data() : nullptr, state.layout());
    Reshaper<V>(modes, line, j).template find_slopes<square_root>(threads, series, state, copy, slopes);
    unrolled<0, count * count>(
        [&](auto i) { put_sum(threads, slopes[i / count][i % count], out, line, species * count * count + i, j); });
  }
};

template <int V>
struct ApplyCorrection {
  static constexpr const char* label = "vlaskew::Conservation::apply";
  static constexpr int packs = V == 1 ? 2 * room_for_packs : 2;
  Modes modes;
  Runs runs;
  Rows state, original;
  List<Correction> corrections;
  int species;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index run, Index j) const {
    const Reshaper<V> reshaper(modes, line, j);
    double change[V + 2];
    unrolled<0, V + 2>([&](auto i) { change[i] = corrections(species).change[i]; });
    const ModeIndex n = runs.start<V>(modes, run);
    reshaper.template reshape<Simd>(original, state, n, runs.end(modes, n), change);
  }
};

/// `SumSource` with the corrections so far; before the first iteration there are none.
struct CorrectedSource {
  static constexpr const char* label = "vlaskew::Conservation::source";
  int count;
  List<SpeciesData> species;
  List<Correction> corrections;
  bool first;
  double sign;
  Rows slopes, fixed, out;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    Simd sum = given(fixed) ? get<Simd>(fixed, line, 0, j) : Simd{};
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s) {
      Simd gained{};
      for (int i = 0; !first && i < count; ++i) {
        gained += corrections(s).change[i] * get<Simd>(slopes, line, s * count * count + i, j);
      }
      sum += species(s).coupling * species(s).volume * (get<Simd>(slopes, line, s * count * count, j) + gained);
    }
    put(sign * sum, out, line, 0, j);
  }
};

/// One Newton step. Eliminating each a_s leaves V + 1 equations, for b and c.
template <int V>
struct SolveCorrection {
  static constexpr const char* label = "vlaskew::Conservation::solve";
  static constexpr int count = V + 2;
  static constexpr int each = count * (count + 1);  ///< sums for a species: its slopes, and their work against phi
  List<SpeciesData> species;
  Rows slopes, field, potential;
  FieldEnergy energy;  ///< of `field`
  Rows state_fields;   ///< the fields that are a part of the state, if any
  double field_sign;   ///< of the energy of `field`
  double cell;
  double degree;  ///< of the moments in the coefficients
  bool keeps_momentum, first, last;
  List<Correction> corrections;
  List<ConservationStatus> status;
  Ledger ledger;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int species_count() const {
    return static_cast<int>(species.extent(0));
  }

  /// After the species come the sums of the squares of `field`, and of `state_fields`.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    const int s = k / each;
    const int i = k - s * each;
    if (s < species_count()) {
      if (i < count * count) return get<Simd>(slopes, line, s * count * count + i, j);
      return get<Simd>(potential, line, 0, j) * get<Simd>(slopes, line, (s - 1) * count * count + i, j);
    }
    return i == 0 ? energy.twice<Simd>(field, line, j) : FieldEnergy{}.twice<Simd>(state_fields, line, j);
  }

  struct Totals {
    double of[V + 2];  ///< momentum, energy and particles
  };

  /// The momentum, energy and particles of a species' series times shape i.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Totals totals(const Sums& sums, int s, int i) const {
    const SpeciesData& own = species(s);
    const auto moment = [&](int k) { return cell * own.volume * sums(s * each + k * count + i); };
    Totals result{};
    result.of[V + 1] = moment(0);
    unrolled<0, V>([&](auto a) {
      const double u = own.along[a].shift;
      const double alpha = own.along[a].scale;
      result.of[a] = own.mass * (u * moment(0) + alpha * moment(1 + a));
      result.of[V] +=
          own.mass / 2 * (u * u * moment(0) + 2 * u * alpha * moment(1 + a) + alpha * alpha * moment(V + 1));
    });
    return result;
  }

  /// The share of shape i > 0 in m (b . v + c v^2), for unknown e. The constant goes into a_s.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static double part(const SpeciesData& own, int i, int e) {
    if (i <= V)
      return own.mass * own.along[i - 1].scale * (e == V ? 2 * own.along[i - 1].shift : e == i - 1 ? 1 : 0);
    double squares = 0;
    unrolled<0, V>([&](auto a) { squares += own.along[a].scale * own.along[a].scale; });
    return e == V ? own.mass * squares : 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION void add_species(const Sums& sums, int s, double (&matrix)[V + 1][V + 1],
                                               double (&missing)[V + 1], double (&moved)[V + 1]) const {
    const SpeciesData& own = species(s);
    Correction& correction = corrections(s);
    if (first) correction = {};
    Totals slope[count];
    double lacking = ledger.of(Ledger::particles + s).target;
    unrolled<0, count>([&](auto i) {
      slope[i] = totals(sums, s, i);
      const auto remove = [&](double& from, double value) {
        from = (from - (i == 0 ? value : 0)) - correction.change[i] * value;
      };
      unrolled<0, V + 1>([&](auto e) { remove(missing[e], slope[i].of[e]); });
      remove(lacking, slope[i].of[V + 1]);
      slope[i].of[V] += cell * own.coupling * own.volume * sums(s * each + count * count + i);
    });
    if (first) correction.lacking = lacking;
    const double inverse = slope[0].of[V + 1] != 0 ? 1 / slope[0].of[V + 1] : 0.0;
    correction.constant[V + 1] = lacking * inverse / degree;
    unrolled<0, V + 1>([&](auto e) {
      moved[e] += lacking * inverse * slope[0].of[e];
      double constant = 0;
      unrolled<1, count>([&](auto i) { constant -= part(own, i, e) * slope[i].of[V + 1] * inverse; });
      correction.constant[e] = constant;
      unrolled<0, V + 1>([&](auto r) {
        matrix[r][e] += degree * constant * slope[0].of[r];
        unrolled<1, count>([&](auto i) { matrix[r][e] += degree * part(own, i, e) * slope[i].of[r]; });
      });
    });
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    ConservationStatus& now = status(0);
    const double poisson_energy = field_sign * cell / 2 * sums(species_count() * each);
    if (first) now.rest = given(state_fields) ? cell / 2 * sums(species_count() * each + 1) - poisson_energy : 0.0;
    const auto budget = [&](int e) -> Budget& { return ledger.of(e < V ? e : Ledger::energy); };
    double matrix[V + 1][V + 1] = {};
    double missing[V + 1];
    double moved[V + 1] = {};
    unrolled<0, V + 1>([&](auto e) { missing[e] = budget(e).target + budget(e).external; });
    missing[V] -= poisson_energy + now.rest;
    for (int s = 0; s < species_count(); ++s) add_species(sums, s, matrix, missing, moved);

    double step[V + 1];
    unrolled<0, V + 1>([&](auto e) {
      const bool kept = e == V || keeps_momentum;
      if (first) now.missing[e] = kept ? missing[e] : 0.0;
      step[e] = kept ? missing[e] - moved[e] : 0.0;
      if (!kept) unrolled<0, V + 1>([&](auto other) { matrix[e][other] = e == other ? 1 : 0; });
    });
    solve_definite(matrix, step);

    double size = 0;
    for (int s = 0; s < species_count(); ++s) {
      Correction& own = corrections(s);
      unrolled<0, count>([&](auto i) {
        double change = i == 0 ? own.constant[V + 1] : 0.0;
        unrolled<0, V + 1>(
            [&](auto e) { change += (i == 0 ? own.constant[e] : part(species(s), i, e)) * step[e]; });
        own.change[i] += change;
        size += magnitude(change);
      });
    }
    // A step this small leaves an error, its square, below round-off.
    const bool converged = size <= 3e-9;
    now.going = converged || last ? 0 : 1;
    if (now.going != 0) return;
    now.failures += converged ? 0 : 1;
    unrolled<0, V + 1>([&](auto e) { budget(e).correction += converged ? now.missing[e] : 0.0; });
    for (int s = 0; s < species_count(); ++s) {
      if (!converged) corrections(s) = {};
      ledger.of(Ledger::particles + s).correction += corrections(s).lacking;
    }
  }
};

}  // namespace vlaskew
