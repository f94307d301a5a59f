// The preconditioner of an implicit step. It inverts streaming and light waves exactly, where each is stiff.
#pragma once

#include "kernels/preconditioner/streaming_inverse.hpp"
#include "solver/domain/spectrum_transform.hpp"
#include "solver/equations/system.hpp"

namespace vlaskew {

class StreamingPreconditioner {
 public:
  /// `stiffness` is the step times the fastest frequency of streaming.
  StreamingPreconditioner(System& system, const Tableau& tableau, double stiffness);

  [[nodiscard]] bool in_use() const { return !species_.empty() || light_; }
  [[nodiscard]] bool inverts_light() const { return light_.has_value(); }
  /// That of streaming or of light, whichever is more.
  [[nodiscard]] double stiffness() const { return stiffness_; }

  /// Must follow any change of the step or the bases.
  void factor(double step);
  /// Both have a state for each stage.
  void apply(double step, const std::vector<State>& in, const std::vector<State>& out);
  /// Only to the fields.
  void apply_to_light(double step, const std::vector<State>& in, const std::vector<State>& out);

 private:
  struct Species {
    ModeSystems systems;
    Table<const double> to_nodes[3], to_modes[3];
  };

  /// Also adds the transform that leads to the spectrum of these systems.
  WaveSystems allocate(const StageEigenbasis& basis, Index rows);
  void add_species(const StageEigenbasis& basis, const Modes& modes);
  void rotate(const Species& own, bool backward) const;
  [[nodiscard]] Box box(const WaveSystems& waves, Index columns) const;

  System& system_;
  const Plasma& plasma_ = system_.plasma;
  double stiffness_;
  Fft ffts_[3] = {};
  Table<const double> symbols_;                ///< of this rank's wavenumbers
  std::vector<SpectrumTransform> transforms_;  ///< for the species, and then for the light
  std::vector<Species> species_;
  std::optional<WaveSystems> light_;
};

}  // namespace vlaskew
