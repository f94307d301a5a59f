// When `solver.preconditioner = "plasma"` can step over the fast waves (docs/long-steps.md).
#pragma once

#include <optional>

#include "model/model.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

struct LongSteps {
  int axis;          ///< of the mean magnetic field; x if there is none
  double tolerance;  ///< the solver's, or what round-off allows if that is more
};

/// Gives nothing if the model does not ask for that preconditioner, or falls back to the usual one. Throws an
/// `InputError` if the magnetic field is oblique to the axes.
std::optional<LongSteps> long_steps_of(const Model& model);

/// Says that fast waves are not followed, or why the model falls back.
std::optional<Notice> long_step_warning(const Model& model);

}  // namespace vlaskew::input
