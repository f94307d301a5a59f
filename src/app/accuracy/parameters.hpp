// The refinement parameters of a run. Each is one way in which its settings can be too coarse, and each contributes
// one term to the error estimate.
#pragma once

#include <string>
#include <vector>

#include "app/accuracy/tracers.hpp"
#include "app/accuracy/windows.hpp"
#include "settings/guide_field.hpp"

namespace vlaskew::accuracy {

struct Parameter {
  enum class Kind {
    step,
    tolerance,   ///< of the implicit solver
    points,      ///< along one space axis
    resolution,  ///< of a basis along one velocity axis: more modes in the same window
    reach,       ///< of that basis: more modes for a wider window, as finely resolved
  };
  Kind kind;
  std::size_t species = 0, axis = 0;
  /// The user gave the basis' scale, so more modes raise its resolution and its reach together.
  bool keeps_scale = false;
  /// The error falls only at first order, as with the time step under a drive that jumps, or with the reach into
  /// heavy tails.
  bool is_first_order = false;
  /// The velocity axes that are refined together with this one: that into which gyration turns it, or under total
  /// degree all others.
  std::vector<std::size_t> partners = {};

  [[nodiscard]] std::vector<std::size_t> axes() const {
    std::vector<std::size_t> all = partners;
    all.insert(all.begin(), axis);
    return all;
  }
  [[nodiscard]] bool is_same_as(const Parameter& other) const {
    return kind == other.kind && species == other.species && axis == other.axis;
  }
  [[nodiscard]] bool is_of_basis() const { return kind == Kind::resolution || kind == Kind::reach; }
  /// The configuration key that sets it.
  [[nodiscard]] std::string key(const Model& model) const;
  /// Its name in messages, such as "the reach of beam along vy".
  [[nodiscard]] std::string description(const Model& model) const;
};

// In the functions below, every shift and scale of a model must be set.

/// Whether the species' distribution along this velocity axis never changes, so that any basis that represents its
/// initial state will do.
bool is_passive_axis(const Model& model, const std::vector<input::WaveContent>& content, std::size_t species,
                     std::size_t axis);
/// The velocity axes that must have the same modes and scale.
std::vector<std::size_t> alike_axes(const Model::Species& species, const input::GuideField& guide_field);
/// All parameters that can affect the result, but for the solver's tolerance. The step comes first.
std::vector<Parameter> parameters_of(const Model& model, const std::vector<input::WaveContent>& content,
                                     const InitialRanges& initial_ranges, const input::GuideField& guide_field);

/// Makes the parameter finer by about this factor, or coarser if the factor is below 1.
void refine(Model& model, const Parameter& parameter, double factor);

/// The Richardson factor: the error of `base` due to this parameter, over its difference from the run of `other`.
double richardson_factor(const Model& base, const Model& other, const Parameter& parameter);

/// "KEY=VALUE" for each numerical setting in which `other` differs.
std::vector<std::string> overrides_between(const Model& base, const Model& other);
/// Such as "16 points, 47 modes, split4 at 0.25".
std::string describe_settings(const Model& model);
/// A number about proportional to the time that the run takes.
double work_of(const Model& model);

}  // namespace vlaskew::accuracy
