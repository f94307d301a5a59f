// One species in a splitting: the flows on its part of the state. Between a step's first and last stage the part
// never returns to the Hermite modes: an exchange leads from the eigenbasis of the force straight to that of the
// velocity, and back.
#pragma once

#include "kernels/splitting/force.hpp"
#include "solver/equations/system.hpp"
#include "solver/integrators/split_stream.hpp"
#include "solver/integrators/split_tables.hpp"

namespace vlaskew {

/// Streaming along one axis of space.
struct LineTransform {
  Fft fft;
  Normalisation normalisation;
  unsigned stride;  ///< in lines
};

class SplitSpecies {
 public:
  /// `spare` is like the species' part of the state. There are phases for `durations` different streaming stages.
  SplitSpecies(System& system, int index, SplitTableCache& cache, const std::vector<LineTransform>& transforms,
               const Rows& spare, int durations);

  void build_phases(int which, double duration);
  void accelerate(const Kick& kick) const;
  /// Also leaves the density in `Plasma::moments`, and the first moments too if external forces do work.
  void stream(int which) const;

 private:
  /// The kernels of a stage are kept: on a small state, putting one together takes as long as running it.
  struct Streaming {
    std::vector<Stream> kernels;         ///< for each duration
    std::optional<SharedStream> shared;  ///< if the axis is split
  };

  [[nodiscard]] int phase_lanes() const { return device_.direct() ? cache_line : 1; }
  void plan_streaming(int axis, const LineTransform& along, int durations);
  void change_basis(int axis, BandedMatrix Changes::*which, const Rows& to, const Rows& from) const;

  System& system_;
  Device& device_;
  const Modes& modes_;
  Rows state_, spare_;
  std::array<ForceAxis, 3> forces_{};
  TunedForce tuned_force_;  ///< in the vector shape
  std::vector<Streaming> streaming_;
  MeasureForms moments_;
};

}  // namespace vlaskew
