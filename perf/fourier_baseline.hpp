// The method to beat: a Fourier grid in x and v on FFTW, with high-order splitting, on one core.
#pragma once

#include <memory>
#include <vector>

#include "vlaskew/problem.hpp"

namespace vlaskew::perf {

/// Once a step, the velocity wavenumber eta is damped by exp(-step rate (eta / eta_max)^power).
struct Filter {
  double rate = 0;
  double power = 1;
};

struct BaselineSettings {
  int points;      ///< even
  int velocities;  ///< even; on a plane, a multiple of four
  double reach;    ///< the grid spans this many thermal speeds beyond each drift
  double step;
  /// The sixth-order splitting of Casas, Crouseilles, Faou and Mehrenberger (2017), or else that of `split4`.
  bool sixth_order;
  Filter filter = {};
};

class FourierBaseline {
 public:
  virtual ~FourierBaseline() = default;
  virtual void advance() = 0;
  [[nodiscard]] virtual double field_energy() const = 0;
};

/// 1D1V. Maxwellian species of the same charge and mass share one grid.
std::unique_ptr<FourierBaseline> baseline_on_line(const Problem& problem, const BaselineSettings& settings);
/// 2D2V: one Maxwellian at rest in a square. The splitting is of fourth order; the sixth holds in one dimension
/// only.
std::unique_ptr<FourierBaseline> baseline_on_plane(const Problem& problem, const BaselineSettings& settings);

}  // namespace vlaskew::perf
