// The settings that follow from the physics, and from where the particles have been seen to go.
#pragma once

#include "app/accuracy/refinements.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::accuracy {

class Chooser {
 public:
  /// The problem has a request.
  explicit Chooser(const Configuration& wanted);

  /// Every setting is given in it.
  [[nodiscard]] Problem first_guess();

  /// Gives the bases modes enough for any echo of the drives.
  void keep_filaments(Problem& problem) const;

  /// Whether the user has left it open. Also sets `keeps_scale`.
  bool may_turn(Knob& knob) const;

  enum class Fitting {
    sparing,   ///< enough modes for the start; and the window may shrink
    widening,  ///< the same, but it only grows
    steady,    ///< it only grows, and stays as finely resolved
  };
  /// Gives the bases the windows that the scouts' ranges need. Returns whether any changed.
  bool fit_windows(Problem& problem, const std::vector<double>& ranges, Fitting fitting) const;
  /// Whether a window that could be changed is far too narrow.
  [[nodiscard]] bool has_escaped(const Problem& problem, const std::vector<double>& ranges) const;
  [[nodiscard]] Window needed_window(const std::vector<double>& ranges, std::size_t species,
                                     std::size_t axis) const;

  /// Comes after any change: sets the open order, integrator and hypercollisions, and the step, up to `longest`.
  void complete(Problem& problem, double longest) const;

  std::vector<input::WaveContent> content;
  Populations populations;
  double first_step = 0;

 private:
  [[nodiscard]] bool window_is_open(std::size_t species, std::size_t axis) const;
  bool fit_window(Problem& problem, std::size_t species, std::size_t axis, Window needed, Fitting fitting) const;
  void choose_bases(Problem& problem) const;
  void resolve_beams(Problem& problem) const;
  [[nodiscard]] double wavenumber(std::size_t axis) const;
  [[nodiscard]] double fitting_step(double longest) const;

  Problem wanted_;
  Request request_;
  OutputSettings output_;
  std::vector<double> plasma_frequencies_;
};

/// The longest step that an explicit method can take from the start; infinite for the others.
double longest_stable_step(const Problem& problem);
/// Halves the step until it is within that.
void stabilise(Problem& problem);
/// Throws an `InputError` for settings that cannot run.
void require_feasible(const Problem& problem);

}  // namespace vlaskew::accuracy
