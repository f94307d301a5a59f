// Loops that the threads of a team share. Each ends in a barrier, so whatever follows sees its results.
#pragma once

#include "kernels/backend/simd.hpp"

namespace vlaskew {

/// The indices from `begin` up to, but without, `end`.
struct Range {
  int begin, end;
};

/// The extents of a loop nest; the last runs fastest.
struct Box {
  Index outer, middle, inner;
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index size() const { return outer * middle * inner; }
};

/// What a kernel for teams gets: its thread's place in the team, and the team's scratch.
template <class Team>
struct TeamHandle {
  using Simd = typename Team::Simd;
  Team member;
  double* scratch;  ///< as much as the launch asked for

  /// Calls `body(a, b, j)` for this thread's share of a box, for every `width<Simd>`-th j. Unlike the loops below,
  /// it does not end in a barrier.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void visit(Index outer, Index middle, Index columns, const Body& body) const {
    if constexpr (width<Simd> != 1) {
      for (Index a = 0; a < outer; ++a) {
        for (Index b = 0; b < middle; ++b) {
          for (Index j = 0; j < columns; j += width<Simd>) body(a, b, j);
        }
      }
    } else {
      // No team gets 2^32 items, and a GPU divides short numbers far faster.
      const auto length = static_cast<unsigned>(columns);
      const auto rows = static_cast<unsigned>(middle);
      for (unsigned i = member.rank(); i < outer * middle * columns; i += member.size()) {
        const unsigned row = i / length;
        const unsigned a = outer == 1 ? 0 : row / rows;
        body(Index{a}, Index{row - a * rows}, Index{i - row * length});
      }
    }
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_lanes(Index outer, Index middle, Index columns, const Body& body) const {
    visit(outer, middle, columns, body);
    member.barrier();
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_lanes(Index columns, const Body& body) const {
    for (Index j = member.rank() * width<Simd>; j < columns; j += member.size() * width<Simd>) body(j);
    member.barrier();
  }

  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_indices(Index count, const Body& body) const {
    for (Index i = member.rank(); i < count; i += member.size()) body(i);
    member.barrier();
  }

  /// The sum of `term(row, j)` over all lanes, on every thread.
  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double sum(Index rows, Index columns, const Term& term) const {
    Simd total{};
    visit(1, rows, columns, [&](Index /*one*/, Index row, Index j) VLASKEW_INLINED { total += term(row, j); });
    return member.sum(lane_sum(total));
  }

  template <class Term>
  KOKKOS_FORCEINLINE_FUNCTION double maximum(Index rows, Index columns, const Term& term) const {
    Simd most = broadcast<Simd>(-HUGE_VAL);
    visit(1, rows, columns, [&](Index /*one*/, Index row, Index j) { most = larger<Simd>(most, term(row, j)); });
    return member.maximum(lane_maximum(most));
  }

  /// Aborts if the team has fewer threads than the kernel has laid out its work for. OpenMP may start fewer than it
  /// was asked for.
  KOKKOS_FORCEINLINE_FUNCTION void require_threads([[maybe_unused]] int count) const {
#if VLASKEW_OPENMP_BESIDE_KOKKOS
    if (member.size() < count) Kokkos::abort("vlaskew: OpenMP gave a team too few threads; set OMP_DYNAMIC=false");
#endif
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool leads() const { return member.rank() == 0; }
};

}  // namespace vlaskew
