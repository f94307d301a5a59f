// The zeros of a dispersion function, without a guess.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "theory/lapack.hpp"

namespace vlaskew::theory {

/// Frequencies at which particles resonate with a wave.
struct Resonance {
  double centre = 0, width = 0;
  double extent = HUGE_VAL;  ///< beyond this distance, other resonances take over
};

/// How closely the seeds of the search lie around a resonance.
struct Rings {
  double ratio;  ///< of one radius to the last
  int spokes;
};
constexpr Rings dense_rings{1.3, 24}, sparse_rings{1.6, 8};

struct Dispersion {
  std::function<Complex(Complex omega)> value;
  std::function<double(Complex omega)> error;  ///< of the value; not set if that is round-off
  /// Over the slope of the value, it is a root's share of the perturbation. It may be left out.
  std::function<Complex(Complex omega)> excitation;
  std::vector<Resonance> resonances;
  Rings rings = dense_rings;
  double reach = 0;  ///< how far from every resonance a growing or weakly damped root can be
  std::vector<Complex> seeds;
};

struct Root {
  Complex omega;
  double error = 0;
  std::optional<double> weight = {};  ///< its share of the perturbation, if that is known
};

/// Finds all roots that grow or are weakly damped, and some of the others. A root may be listed more than once.
std::vector<Root> roots_of(const Dispersion& dispersion, std::optional<Complex> guess);

}  // namespace vlaskew::theory
