// What the resolution monitor remembers from sample to sample, and its order in a checkpoint.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace vlaskew {

/// Sizes are means over the points. A ripple is the part of the norm that varies in space (`Indicators`).
struct ResolutionHistory {
  struct OfAxis {
    double first_tail = 0, first_edge = 0;  ///< shares of the norm at the start
    double wavenumber = 0;                  ///< of the ripple
    double arrived = 0;                     ///< the ripple that streaming has brought to the last mode
    double arrival_time = 0;                ///< when that became too much; 0 before
    double detuning = 0;                    ///< the error that the last modes have made in a wave, as a share of it
  };
  struct OfSpecies {
    double peak_ripple = 0;
    double peak_bunching = 0;  ///< the density's largest variance, over its mean squared
    double absorbed = 0;       ///< the share of the norm that hypercollisions took
    double bounce_phase = 0;   ///< of a particle at the bottom of the wave's potential
    std::array<OfAxis, 3> along = {};
  };

  double time = 0, steps = 0;  ///< of the last sample
  double first_energy = 0;
  double largest_energy = 0;  ///< that the run may have had, if a negative field energy counts by its size
  double peak_field = 0;      ///< squared
  double age = 0;             ///< the steps since a field of that size arose
  double solver_error = 0;    ///< the sum of the residuals, over the size of the wave
  std::array<double, 3> first_roughness = {};
  std::vector<OfSpecies> species;
};

/// The warnings that have been given. None is given twice.
struct ResolutionWarnings {
  enum class OfSpecies { none, too_few_modes, left_basis };

  bool points = false, step = false, tolerance = false, energy = false;
  std::vector<OfSpecies> species;
};

/// Calls `work(member)` for each member of both, in the order of the checkpoint's array. That is part of the
/// format.
template <class Work>
void each_saved_member(ResolutionWarnings& warned, ResolutionHistory& history, const Work& work) {
  const auto each = [&](auto&... members) { (work(members), ...); };
  each(warned.points, warned.step, warned.tolerance, warned.energy);
  each(history.time, history.steps, history.first_energy, history.largest_energy, history.peak_field, history.age,
       history.solver_error);
  for (double& roughness : history.first_roughness) work(roughness);
  for (std::size_t s = 0; s < history.species.size(); ++s) {
    ResolutionHistory::OfSpecies& own = history.species[s];
    each(warned.species[s], own.peak_ripple, own.peak_bunching, own.absorbed, own.bounce_phase);
    for (ResolutionHistory::OfAxis& axis : own.along)
      each(axis.first_tail, axis.first_edge, axis.wavenumber, axis.arrived, axis.arrival_time, axis.detuning);
  }
}

}  // namespace vlaskew
