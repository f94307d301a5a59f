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
};

struct Dispersion {
  std::function<Complex(Complex omega)> value;
  std::function<double(Complex omega)> error;  ///< of the value; not set if that is round-off
  std::vector<Resonance> resonances;
  double reach = 0;  ///< how far from every resonance a growing or weakly damped root can be
  std::vector<Complex> seeds;
};

struct Root {
  Complex omega;
  double error = 0;
  double weight = 0;  ///< among undamped roots, how strongly a perturbation excites this one, if that is known
};

/// Finds all roots that grow or are weakly damped, and some of the others. A root may be listed more than once.
std::vector<Root> roots_of(const Dispersion& dispersion, std::optional<Complex> guess);

}  // namespace vlaskew::theory
