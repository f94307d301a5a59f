// What the library has to say, as data. A program decides by the kind and the key, and never reads the text.
#pragma once

#include <string>
#include <vector>

namespace vlaskew {

/// An error or a warning.
struct Notice {
  /// New kinds are added at the end.
  enum class Kind {
    other,
    // The input.
    invalid_input,  ///< a value, or a combination of values, that cannot be used
    unknown_key,    ///< the suggested value is the key that was likely meant
    missing_key,
    doubtful_input,  ///< valid, but likely not what was meant
    // The machine and its files.
    out_of_memory,
    file_exists,
    file_unusable,  ///< it cannot be opened, read or written
    file_damaged,
    // The numerical solution.
    unstable_step,  ///< an explicit integrator's step is beyond its stability limit
    no_convergence,
    not_finite,
    projection_error,  ///< the Hermite series does not fit the initial distribution
    basis_unsuited,    ///< the distribution does not fit the basis' shift or scale
    too_few_modes,
    too_few_points,
    step_too_long,
    tolerance_too_loose,
    energy_drift,
    accuracy_missed,
  };

  Kind kind = Kind::other;
  std::string key;             ///< the dotted configuration key that it is about; empty if there is none
  std::string text;            ///< the whole message, which names the key itself where that helps
  std::string suggested = {};  ///< a value for the key that would help, as TOML; empty if none is known
};

using Notices = std::vector<Notice>;

std::vector<std::string> texts_of(const Notices& notices);

}  // namespace vlaskew
