// Boltzmann's electrons (docs/boltzmann.md):
//
//   -Laplacian(phi) + n_0 exp(phi / T) = rho.
//
// One team solves this for the whole grid, so that the host waits for nothing. It takes Newton's method, and solves
// each of its steps by conjugate gradients. Their preconditioner is the operator of a uniform density, which is
// diagonal in the Laplacian's eigenvectors.
#pragma once

#include "kernels/fields/forces.hpp"
#include "kernels/grid/mesh.hpp"

namespace vlaskew {

struct SolveBoltzmann {
  static constexpr const char* label = "vlaskew::Boltzmann::solve";
  /// The rows of `work`. `bend` is minus the Laplacian of the row before it.
  enum Row {
    potential,
    potential_bend,
    density,
    step,
    step_bend,
    direction,
    direction_bend,
    residual,
    smoothed,
    spare,
    count
  };

  Mesh mesh;
  Table<const double> vectors[3][2];  ///< by axis, as (point, mode) and as (mode, point)
  Rows eigenvalues;                   ///< of minus the Laplacian
  double temperature;
  double reference;  ///< n_0; or 0 where the potential has no zero, and the mean charge takes its place
  Rows guess, work;
  /// It holds rho, and gets the electrons' density. If `is_linear`, both are changes about the last solution.
  Rows charge;
  bool is_linear = false;

  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                         Index /*one*/) const {
    const Work<TeamHandle> own{*this, team};
    is_linear ? own.respond() : own.solve();
  }

 private:
  template <class TeamHandle>
  struct Work {
    using Simd = typename TeamHandle::Simd;
    const SolveBoltzmann& all;
    const TeamHandle& team;

    /// Reads the rows at some points.
    struct Values {
      const SolveBoltzmann& all;
      Index line, j;

      KOKKOS_FORCEINLINE_FUNCTION Simd operator[](Row row) const { return get<Simd>(all.work, line, row, j); }
      KOKKOS_FORCEINLINE_FUNCTION Simd operator[](const Rows& rows) const { return get<Simd>(rows, line, 0, j); }
      KOKKOS_FORCEINLINE_FUNCTION void set(Row row, const Simd& value) const {
        put(zero_from(all.mesh.points(), j, value), all.work, line, row, j);
      }
    };

    template <class Body>
    KOKKOS_FORCEINLINE_FUNCTION void each(const Body& body) const {
      team.for_lanes(all.mesh.lines, 1, all.mesh.points(), [&](Index line, Index /*one*/, Index j) {
        body(Values{all, line, j});
      });
    }
    template <class Term>
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double mean(const Term& term) const {
      return team.sum(all.mesh.lines, all.mesh.points(), [&](Index line, Index j) {
        return term(Values{all, line, j});
      }) / static_cast<double>(all.mesh.lines * all.mesh.points());
    }
    template <class Term>
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double largest(const Term& term) const {
      return team.maximum(all.mesh.lines, all.mesh.points(), [&](Index line, Index j) {
        return term(Values{all, line, j});
      });
    }

    /// One product with the eigenvectors along an axis.
    KOKKOS_INLINE_FUNCTION void transform(int axis, int way, Row from, Row to) const {
      const Mesh& mesh = all.mesh;
      // Along x a number meets a row of the matrix, and along the other axes a row of the grid.
      const Table<const double>& matrix = axis == 0   ? all.vectors[0][way]
                                          : axis == 1 ? all.vectors[1][1 - way]
                                                      : all.vectors[2][1 - way];
      const auto terms = static_cast<Index>(matrix.extent(0)), pitch = static_cast<Index>(matrix.extent(1));
      each([&](const Values& at) {
        const Line line = mesh.locate(at.line);
        const double* number = &all.work(at.line, from, 0);
        const double* lanes = matrix.data() + at.j;
        Index stride = pitch;
        if (axis > 0) {
          number = matrix.data() + (axis == 1 ? line.at[1] : line.at[2]) * pitch;
          lanes = &all.work(mesh.beside(line, axis, 0), from, at.j);
          stride = (axis == 1 ? 1 : mesh.along[1].points) * static_cast<Index>(all.work.stride(0));
        }
        Simd sums[4] = {};
        Index k = 0;
        for (; k + 4 <= terms; k += 4)
          unrolled<0, 4>([&](auto i)
                             VLASKEW_INLINED { sums[i] += number[k + i] * load<Simd>(lanes + (k + i) * stride); });
        for (; k < terms; ++k) sums[0] += number[k] * load<Simd>(lanes + k * stride);
        at.set(to, (sums[0] + sums[1]) + (sums[2] + sums[3]));
      });
    }

    /// `smoothed` gets minus the Laplacian of a row; or, with a `screening`, the inverse of that plus the
    /// screening.
    KOKKOS_INLINE_FUNCTION void apply(Row from, double screening) const {
      const int dimensions = all.mesh.dimensions;
      VLASKEW_ROLLED
      for (int turn = 0; turn < 2 * dimensions; ++turn) {
        const Row to = turn % 2 == 0 ? spare : smoothed;
        transform(turn % dimensions, turn / dimensions, from, to);
        from = to;
        if (turn + 1 != dimensions) continue;
        each([&](const Values& at) {
          at.set(to, screening > 0 ? at[to] / (at[all.eigenvalues] + screening) : at[to] * at[all.eigenvalues]);
        });
      }
    }

    /// Solves (-Laplacian + n / T) step = residual, until the error is `share` of the first. A `share` of 0 asks
    /// for what Newton's method can use. Returns the size of the first guess at the step, in temperatures.
    KOKKOS_INLINE_FUNCTION double find_step(double share) const {
      constexpr int most_iterations = 500;
      const double inverse = 1 / all.temperature;
      const double screening = larger(inverse * mean([](const Values& at) { return at[density]; }), 1e-30);
      double size = 0, last = 0, goal = 0;
      for (int iteration = 0; iteration < most_iterations; ++iteration) {
        apply(residual, screening);
        const double product = mean([](const Values& at) { return at[residual] * at[smoothed]; });
        if (iteration == 0) {
          size = inverse * largest([](const Values& at) { return magnitude(at[smoothed]); });
          const double wanted = share > 0 ? share : smaller(larger(size, 1e-16 / larger(size, 1e-300)), 0.1);
          goal = wanted * wanted * product;
          each([](const Values& at) {
            for (const Row row : {step, step_bend, direction, direction_bend}) at.set(row, Simd{});
          });
        }
        if (!(product > goal)) break;
        const double kept = iteration == 0 ? 0 : product / last;
        last = product;
        each([&](const Values& at) {
          at.set(direction, at[smoothed] + kept * at[direction]);
          at.set(direction_bend, at[residual] - screening * at[smoothed] + kept * at[direction_bend]);
        });
        const auto image = [&](const Values& at) {
          return at[direction_bend] + inverse * at[density] * at[direction];
        };
        const double length = product / mean([&](const Values& at) { return at[direction] * image(at); });
        each([&](const Values& at) {
          at.set(step, at[step] + length * at[direction]);
          at.set(step_bend, at[step_bend] + length * at[direction_bend]);
          at.set(residual, at[residual] - length * image(at));
        });
      }
      return size;
    }

    KOKKOS_INLINE_FUNCTION void respond() const {
      each([&](const Values& at) { at.set(residual, at[all.charge]); });
      find_step(1e-11);
      each([&](const Values& at) { put(at[density] * at[step] / all.temperature, all.charge, at.line, 0, at.j); });
    }

    KOKKOS_INLINE_FUNCTION void solve() const {
      constexpr int most_iterations = 200;
      const double level =
          all.reference > 0 ? all.reference : larger(mean([&](const Values& at) { return at[all.charge]; }), 0.0);
      each([&](const Values& at) { at.set(potential, at[all.guess]); });
      apply(potential, 0);
      each([](const Values& at) { at.set(potential_bend, at[smoothed]); });
      bool is_found = false;
      for (int iteration = 0; iteration <= most_iterations; ++iteration) {
        each([&](const Values& at) {
          at.set(density,
                 level * in_each_lane(at[potential] / all.temperature, [](double own) { return ::exp(own); }));
          at.set(residual, at[all.charge] - at[density] - at[potential_bend]);
        });
        if (is_found) break;
        const double size = find_step(0);
        // The exponential allows only a short step upward.
        const double rise = largest([](const Values& at) { return at[step]; }) / all.temperature;
        const double length = rise > 2 ? ::log(1 + rise) / rise : 1;
        const double moved = largest([](const Values& at) { return magnitude(at[step]); }) / all.temperature;
        each([&](const Values& at) {
          at.set(potential, at[potential] + length * at[step]);
          at.set(potential_bend, at[potential_bend] + length * at[step_bend]);
        });
        is_found = !(larger(size, moved) > 1e-8);
      }
      // The run then stops, and gives no wrong answer.
      const double failure = is_found ? 0 : HUGE_VAL;
      each([&](const Values& at) {
        put(zero_from(all.mesh.points(), at.j, at[density] + failure), all.charge, at.line, 0, at.j);
      });
    }
  };
};

/// Takes the electrons from a source, and keeps their density and their energy if rows are given for those.
struct TakeElectrons {
  static constexpr const char* label = "vlaskew::Boltzmann::take_electrons";

  Rows electrons, source;
  Rows energy;  ///< the rows of `FieldEnergy::fluid`
  double temperature, reference;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const Simd density = get<Simd>(electrons, line, 0, j);
    put(get<Simd>(source, line, 0, j) - density, source, line, 0, j);
    if (!given(energy)) return;
    const Simd logarithm = in_each_lane(density / reference, [](double own) { return own > 0 ? ::log(own) : 0.0; });
    put(temperature * density * (logarithm - 1.0), energy, line, FieldEnergy::of_fluid, j);
  }
};

/// Keeps the last solution as the next guess.
struct KeepBoltzmannGuess {
  static constexpr const char* label = "vlaskew::Boltzmann::keep_guess";

  Rows work, guess;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    put(get<Simd>(work, line, SolveBoltzmann::potential, j), guess, line, 0, j);
  }
};

}  // namespace vlaskew
