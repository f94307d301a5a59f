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
    // Mistakes whose remedy is another call. A front end names that call in its own terms.
    configuration_not_found,
    configuration_empty,
    output_as_configuration,  ///< an output file was given where a configuration belongs
    needs_new_run,            ///< the run in `path` cannot go on as asked, but a new one can start from that file
    folder_in_use,            ///< a scan's folder holds other files
    nothing_to_vary,
    // What a method that was asked for leaves out.
    fast_waves_skipped,
  };

  /// The arguments of a call that add to its configuration.
  enum class Argument { none, overrides, variations };

  Kind kind = Kind::other;
  std::string key;             ///< the dotted configuration key that it is about; empty if there is none
  std::string text;            ///< the whole message, which names the key itself where that helps
  std::string suggested = {};  ///< a value for the key that would help, as TOML; empty if none is known
  std::string path = {};       ///< the file that the remedy needs; empty if there is none
  bool resumable = false;      ///< whether the run that failed can be resumed from `path`
  /// Where the fault lies, if not in the configuration's own text. A front end puts its name before the text.
  Argument argument = Argument::none;
};

using Notices = std::vector<Notice>;

/// The name of the enumerator, such as "unknown_key".
std::string name_of(Notice::Kind kind);

/// The same notice with `prefix` before its text.
Notice prefixed(const std::string& prefix, Notice notice);

std::vector<std::string> texts_of(const Notices& notices);

}  // namespace vlaskew
