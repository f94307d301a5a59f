// The kinetic species on the device: their bases, their modes, and the moments of their coefficients.
#pragma once

#include <vector>

#include "kernels/grid/moments.hpp"
#include "model/model.hpp"
#include "solver/domain/state.hpp"

namespace vlaskew {

class Plasma {
 public:
  /// The domain and the model must outlive it. `set_bases` must come before any kernel.
  Plasma(const Domain& domain, const Model& model);

  const int species_count;
  const int dimensions;  ///< of velocity
  const bool square_root;
  const List<SpeciesData> species;
  std::vector<Modes> modes;
  std::vector<Forms> moment_forms;
  /// Scratch for the moments of a state, up to the second along each axis.
  MomentRows moments;

  /// By species and axis. Both wait for the device.
  void set_bases(const std::vector<std::vector<Basis>>& bases, const std::vector<ForceResponse>& responses) const;
  [[nodiscard]] std::vector<std::vector<Basis>> bases() const;

  /// Between a species' rows and its series on the host, which is always a whole box.
  void upload(int s, const Rows& rows, const Expansion& series) const;
  [[nodiscard]] Expansion download(int s, const Rows& rows, const std::vector<Basis>& axes) const;

  /// Makes room for another series in a species' basis. It is remapped with the state when that basis moves.
  Rows add_series(const char* label, int s);
  [[nodiscard]] const std::vector<Rows>& added_series(int s) const { return added_series_[s]; }

  /// Calls `work(s)` for each species, side by side.
  template <class Work>
  void each_species(const Work& work) const {
    domain_.device().side_by_side(species_count, work, equal_sizes_);
  }

  /// With as many chunks as suit the state, or in one.
  [[nodiscard]] MomentRows allocate_moments(const char* label, int forms, bool chunked) const;
  /// Sets the moments from `first` up to `end`, times `gain`.
  void measure(const State& at, const MomentRows& into, int end, int first = 0, double gain = 1) const;
  /// The kernel for one species' part of that.
  [[nodiscard]] MeasureForms moments_of(const State& at, int s, const MomentRows& into, int first = 0,
                                        double gain = 1) const {
    return {moment_forms[s], at.parts[s], into.rows, into.first_row(s, 0), into.chunks, first, {}, gain};
  }
  /// Sets the first `end` of `moments` to their derivatives at a state along a direction.
  void measure_change(const State& at, const State& direction, int end) const;

 private:
  const Domain& domain_;
  const Model& model_;
  std::vector<std::vector<Rows>> added_series_;
  bool equal_sizes_ = true;
};

}  // namespace vlaskew
