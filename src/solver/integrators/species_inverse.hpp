// Inverts one species' streaming, gyration and damping in uniform fields, on its spectrum.
#pragma once

#include "kernels/preconditioner/species_inverse.hpp"
#include "solver/domain/spectrum_transform.hpp"
#include "solver/equations/system.hpp"
#include "solver/integrators/mean_operators.hpp"

namespace vlaskew {

class SpeciesInverse {
 public:
  /// `axis` is that of the magnetic field. `shape` is the species' transform.
  SpeciesInverse(System& system, int species, const WaveVectors& waves, int axis, const List<Damping>& damping,
                 const SpectrumTransform& shape);

  /// Must follow any change of the basis or the forces. It waits for the device.
  void diagonalise(const HermiteSpace& space, const UniformForces& forces) const;
  /// Must follow that, and any change of the step.
  void factor(double tau);
  void apply(const Spectrum& values) const;

 private:
  [[nodiscard]] bool streams_across() const { return systems_.waves.mesh.dimensions > 1 || systems_.axis != 0; }
  void upload(const std::vector<std::vector<int>>& groups) const;
  void rotate(const Spectrum& in, const Spectrum& out, bool backward) const;

  Device* device_;
  ColumnSystems systems_;
  List<CoupledColumns> coupled_;
  List<int> listed_;
};

}  // namespace vlaskew
