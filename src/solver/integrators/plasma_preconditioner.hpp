// The preconditioner of a long step. It inverts the linear response of the whole plasma about its mean over space,
// so that no wave of a uniform plasma is stiff (docs/long-steps.md).
#pragma once

#include "kernels/preconditioner/field_coupling.hpp"
#include "solver/equations/saved_arrays.hpp"
#include "solver/integrators/damping_rates.hpp"
#include "solver/integrators/species_inverse.hpp"

namespace vlaskew {

class PlasmaPreconditioner {
 public:
  /// `axis` is that of the magnetic field. The system must outlive it.
  PlasmaPreconditioner(System& system, int axis, const DampingRates& damping);

  /// Comes before each step, whose equation is Y = C + tau rate(Y). Now and then it measures the state's mean
  /// anew, which waits for the device.
  void prepare(double tau);
  void apply(const State& in, const State& out);

  /// Has the next step measure the mean.
  void outdate() { age_ = lifetime; }
  /// The bases or the state are about to be replaced, and all scratch is gone.
  void forget_state();
  void declare(SavedArrays& arrays);

 private:
  /// In steps. Measuring after every one saves hardly an iteration.
  static constexpr int lifetime = 10;

  struct Species {
    SpectrumTransform transform;
    SpeciesInverse inverse;
    Table<double> rates;  ///< of its mean, in a unit of each component of the fields
    std::array<Spectrum, 3> responses = {};
    std::vector<double> mean;
    UniformForces forces = {};
    bool is_diagonalised = false;
  };

  [[nodiscard]] std::vector<double> mean_of(const Rows& rows) const;
  void measure_mean(double tau);
  void tabulate();
  void find_responses();
  void drive(int species, const Spectrum& values, int first_component, bool replaces) const;
  /// Inverts a species, and measures the moments of the result.
  void respond(int species, const Spectrum& values) const;
  [[nodiscard]] Box box_of(int species) const;

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  Device& device_ = system_.device;
  int amplitudes_;
  Fft ffts_[3] = {};
  std::vector<Species> species_;
  std::optional<SpectrumTransform> field_transform_;
  FieldSystems field_;
  Sums sums_;
  double age_ = lifetime;
  bool is_tabulated_ = false;
};

}  // namespace vlaskew
