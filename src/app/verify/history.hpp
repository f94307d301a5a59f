// Runs whose output is kept in memory, and what can be read from them. These use only the public API.
#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "vlaskew/diagnostics.hpp"
#include "vlaskew/problem.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::verification {

using Overrides = std::vector<std::string>;

/// A shipped example. An override that starts with "species.*." applies to each of its species.
Problem example_problem(const std::string& name, const Overrides& overrides = {});

struct History {
  Problem problem;
  std::vector<Diagnostics> rows;
  Snapshot first, last;
  std::vector<std::string> notices = {};
};

/// Runs to the end on one thread, with a row at each multiple of `every`.
History record(const Problem& problem, double every);

/// 2 DFT[mode] / points.
std::complex<double> fourier_mode(const std::vector<double>& values, int mode);

/// The amplitude of `perturbed_wave` at each row, and its fit.
std::vector<std::complex<double>> wave_history(const History& history);
std::optional<Fit> fit_wave(const History& history);

enum class Invariant { particles, momentum, energy, l2_norm };
inline constexpr Invariant invariants[] = {Invariant::particles, Invariant::momentum, Invariant::energy,
                                           Invariant::l2_norm};
std::string to_string(Invariant invariant);

/// The largest values over a run, in the worst species, less what an external field or the hybrid model gave. They
/// are relative to the initial value; momentum, which may start at zero, is per particle.
struct InvariantDrift {
  double drift = 0;
  double unexplained = 0;  ///< the difference from the predicted drift
};
InvariantDrift budget(const History& history, Invariant invariant);

/// Whether the paper's table says that the method conserves it, for this run's formulation and bases.
bool is_conserved(const History& history, Invariant invariant);

}  // namespace vlaskew::verification
