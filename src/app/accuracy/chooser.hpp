// The rules that give open settings their values without comparing runs. They use the inputs, and the velocities
// that tracer particles have reached. A setting is open if the user left it out.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "app/accuracy/feasibility.hpp"
#include "app/accuracy/parameters.hpp"
#include "app/accuracy/trial_history.hpp"
#include "settings/revivals.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::accuracy {

class SettingsChooser {
 public:
  /// The model has a request, which says what is open.
  SettingsChooser(Model wanted, const OutputSettings& output, Ranks* ranks);

  /// The settings that a search starts from. The result has them all, and no request. Call this before `complete`
  /// or `first_step`, which use the frequencies that it finds.
  [[nodiscard]] Model first_guess();
  /// The longest time step that the first guess allowed.
  [[nodiscard]] double first_step() const { return first_step_; }
  /// What the model's step has to follow, for a forecast. It is empty if the user gave the step.
  [[nodiscard]] std::string step_cause(const Model& model) const;

  /// Whether the first guess passes over the fast waves although the user did not ask for that.
  [[nodiscard]] bool has_chosen_long_steps() const { return has_chosen_long_steps_; }
  /// The Krylov iterations of a run beyond which those would cost more than short ones.
  [[nodiscard]] double most_iterations() const;
  /// Makes the next `first_guess` follow every wave.
  void forgo_long_steps() { may_choose_long_steps_ = false; }
  /// Sentences on what keeps the search from long steps that would pay; empty if nothing does.
  [[nodiscard]] const std::string& hint() const { return hint_; }

  /// Finds the waves that will return within the model's run. `first_guess` does this too.
  void find_revivals(const Model& model);
  /// Adds the particles that the wave of a run will trap. Returns whether the model's bases lose that.
  bool find_trapping(const Model& model, const TrialHistory& run);
  [[nodiscard]] bool has_found_trapping() const { return revivals_.size() > revivals_of_inputs_; }
  /// Says so if it has found particles that the search does not follow, because only the wave was asked for.
  [[nodiscard]] const std::optional<Notice>& trapping_warning() const { return trapping_warning_; }
  /// Names the wave to follow. Also names what is to be compared, if the user has not and the field energy would
  /// show nothing.
  void choose_compared(Model& model) const;
  /// Call this after any change of points or modes. Of the open settings, it chooses the order, the integrator, the
  /// hypercollisions, and a time step of at most `longest_step`. It raises modes that gyration or an echo needs.
  void complete(Model& model, double longest_step) const;

  /// Whether the search may change the parameter. Also sets its `keeps_scale`.
  bool is_open(Parameter& parameter) const;
  /// All parameters that can affect the model's result. Its shifts and scales must be set.
  [[nodiscard]] std::vector<Parameter> parameters(const Model& model) const;
  /// Makes the parameter finer by this factor, or halves the step; and further until the run resolves its inputs.
  /// Two runs that both miss a short pulse, a short wave or a revival would agree with each other.
  void refine_to_resolve_inputs(Model& model, const Parameter& parameter, double factor) const;
  /// Whether the species' bases lose more of a revival than the request allows.
  [[nodiscard]] bool loses_revival(const Model& model, std::size_t species) const;
  /// The fewest modes that each of its axes may have: `adapt`, and the damping of an oblique wave, need several.
  [[nodiscard]] int fewest_modes(const Model& model, std::size_t species) const;

  /// Gives its `alike_axes` the same modes and scale, with the reach and the resolution of each.
  void match_axes(Model& model, std::size_t species) const;

  /// How a basis follows a change of its window.
  enum class WindowPolicy {
    shrink_or_grow,   ///< with as many modes as the initial distribution needs in the new window
    grow,             ///< the same, but the window never shrinks
    keep_resolution,  ///< the window never shrinks, and the modes grow in proportion to it
  };
  /// Gives each basis the window that the tracers' velocity ranges need. Returns whether any basis changed.
  /// A species that moves as a whole gets `adapt` instead.
  bool fit_windows(Model& model, const std::vector<double>& ranges, WindowPolicy policy);
  /// Whether tracers have gone so far beyond a window that could be changed that the run is of no further use.
  [[nodiscard]] bool tracers_have_escaped(const Model& model, const std::vector<double>& ranges) const;
  /// The range of the tracers, and the margin that the distribution's tails had beyond them at the start.
  [[nodiscard]] VelocityWindow needed_window(const std::vector<double>& ranges, std::size_t species,
                                             std::size_t axis) const;

  /// For each space axis, the waves that the inputs hold.
  [[nodiscard]] const std::vector<input::WaveContent>& content() const { return content_; }
  [[nodiscard]] const InitialRanges& initial_ranges() const { return initial_ranges_; }
  [[nodiscard]] const Feasibility& feasibility() const { return feasibility_; }

 private:
  void choose_bases(Model& model) const;
  void choose_basis(Model& model, std::size_t species, std::size_t axis) const;
  [[nodiscard]] int first_modes(const Model& model, std::size_t species, std::size_t axis) const;
  [[nodiscard]] double phase_over_orbit(const Model& model, std::size_t species, std::size_t axis) const;
  bool leave_linear_bases(Model& model, const std::vector<double>& ranges) const;
  bool choose_adaptation(Model& model, std::size_t species, const std::vector<double>& ranges);
  void feed_ranks(Model& model) const;
  void choose_first_step(Model& model, double collective_frequency);
  void shorten_for_drives(Model& model);
  void choose_long_steps(Model& model);
  [[nodiscard]] std::optional<double> step_for_slow_waves(const Model& model) const;
  bool allows_long_steps(const Model& model, double gain);
  bool fit_window(Model& model, std::size_t species, std::size_t axis, VelocityWindow needed,
                  WindowPolicy policy) const;
  void resolve_beam_instabilities(Model& model) const;
  void refuse_cold_flows(const Model& model, const StateOutline& start, double frequency) const;
  void choose_truncation(Model& model, std::size_t species) const;
  void try_few_degrees(Model& model, std::size_t species) const;
  void hold_revivals(Model& model, std::size_t species, bool chooses_damping) const;
  [[nodiscard]] double revival_loss(const Model& model, std::size_t species, std::size_t axis) const;
  void choose_hypercollisions(Model& model, std::size_t species) const;
  /// That of the inputs' strongest wave along the axis; 0 for a velocity axis that space lacks.
  [[nodiscard]] double wavenumber(std::size_t axis) const;
  [[nodiscard]] double hybrid_frequency(const Model& model, const Model::Species& species) const;
  [[nodiscard]] double step_dividing_intervals(double longest) const;

  Model wanted_;
  Request request_;
  OutputSettings output_;
  std::vector<input::WaveContent> content_;
  input::GuideField guide_field_;
  bool has_oblique_wave_;
  Feasibility feasibility_;
  InitialRanges initial_ranges_;
  /// Those of the inputs come first, and then those by trapping.
  std::vector<input::Revival> revivals_;
  std::size_t revivals_of_inputs_ = 0;
  std::optional<Notice> trapping_warning_;
  /// For each species at its highest density: the plasma frequency, the Jeans frequency, or 0 without a field.
  /// In the hybrid model it is that of the ions' waves.
  std::vector<double> collective_frequencies_;
  double first_step_ = 0;
  std::string first_step_cause_;
  bool may_choose_long_steps_ = true, has_chosen_long_steps_ = false;
  double short_step_ = 0;  ///< that a run would take without them
  std::string hint_;
  /// The longest with which every basis that was given `adapt` keeps up with its species.
  double adaptive_step_ = HUGE_VAL;
};

}  // namespace vlaskew::accuracy
