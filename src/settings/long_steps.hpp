// When `solver.preconditioner = "plasma"` can step over the fast waves (docs/long-steps.md).
#pragma once

#include <optional>
#include <string>

#include "model/model.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

struct LongSteps {
  int axis;                ///< of the mean magnetic field; x if there is none
  double least_tolerance;  ///< that round-off allows the solver
};

/// Whether the model asks for that preconditioner, and does not fall back.
bool takes_long_steps(const Model& model);

/// Gives nothing unless it takes them. Throws an `InputError` if the magnetic field is oblique to the axes.
std::optional<LongSteps> long_steps_of(const Model& model);

/// Why a model that asks for that preconditioner falls back, as a clause; empty if it does not.
std::string obstacle_to_long_steps(const Model& model);

/// Sentences that say so and how to restate the problem, if the mean magnetic field is oblique to the axes.
std::string why_field_is_oblique(const Model& model);

/// Says that fast waves are not followed, or why the model falls back.
std::optional<Notice> long_step_warning(const Model& model);

}  // namespace vlaskew::input
