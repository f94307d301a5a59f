// Whether trial settings can run at all: they must be valid, fit the memory, and be stable.
#pragma once

#include <map>
#include <vector>

#include "model/model.hpp"
#include "settings/stability.hpp"

namespace vlaskew::accuracy {

/// It serves the settings of one problem. On several ranks, all make each call.
class Feasibility {
 public:
  /// `ranks` may be null.
  explicit Feasibility(Ranks* ranks) : ranks_(if_several(ranks)) {}

  /// Whether the model's points can be shared out among the ranks, if there are any.
  [[nodiscard]] bool feeds_ranks(const Model& model) const;
  /// The ranks that share a run of the model. It is null if there are none, or if each must run it alone.
  [[nodiscard]] Ranks* ranks_for(const Model& model) const { return feeds_ranks(model) ? ranks_ : nullptr; }

  /// The outline of the initial state. Throws an `InputError` first if a run would not fit the memory. Here and
  /// below, every shift and scale of the model must be set.
  [[nodiscard]] StateOutline outline(const Model& model) const;
  /// The longest time step that is stable in the initial state; infinite for an integrator that has no limit.
  [[nodiscard]] double longest_stable_step(const Model& model) const;
  /// Shortens the time step until it is within that limit, so that it still shares many times with the old one.
  void shorten_step_until_stable(Model& model) const;
  /// Throws an `InputError` for settings that cannot run.
  void require(const Model& model) const;
  void require_room(const Model& model) const;

 private:
  Ranks* ranks_;
  /// By the points along each axis. Projecting a distribution can take longer than a trial run.
  mutable std::map<std::vector<int>, StateOutline> outlines_;
};

}  // namespace vlaskew::accuracy
