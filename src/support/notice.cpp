#include "vlaskew/notice.hpp"

namespace vlaskew {

std::string name_of(Notice::Kind kind) {
  switch (kind) {
    case Notice::Kind::other:
      return "other";
    case Notice::Kind::invalid_input:
      return "invalid_input";
    case Notice::Kind::unknown_key:
      return "unknown_key";
    case Notice::Kind::missing_key:
      return "missing_key";
    case Notice::Kind::doubtful_input:
      return "doubtful_input";
    case Notice::Kind::out_of_memory:
      return "out_of_memory";
    case Notice::Kind::file_exists:
      return "file_exists";
    case Notice::Kind::file_unusable:
      return "file_unusable";
    case Notice::Kind::file_damaged:
      return "file_damaged";
    case Notice::Kind::unstable_step:
      return "unstable_step";
    case Notice::Kind::no_convergence:
      return "no_convergence";
    case Notice::Kind::not_finite:
      return "not_finite";
    case Notice::Kind::projection_error:
      return "projection_error";
    case Notice::Kind::basis_unsuited:
      return "basis_unsuited";
    case Notice::Kind::too_few_modes:
      return "too_few_modes";
    case Notice::Kind::too_few_points:
      return "too_few_points";
    case Notice::Kind::step_too_long:
      return "step_too_long";
    case Notice::Kind::tolerance_too_loose:
      return "tolerance_too_loose";
    case Notice::Kind::energy_drift:
      return "energy_drift";
    case Notice::Kind::accuracy_missed:
      return "accuracy_missed";
    case Notice::Kind::configuration_not_found:
      return "configuration_not_found";
    case Notice::Kind::configuration_empty:
      return "configuration_empty";
    case Notice::Kind::output_as_configuration:
      return "output_as_configuration";
    case Notice::Kind::needs_new_run:
      return "needs_new_run";
    case Notice::Kind::folder_in_use:
      return "folder_in_use";
    case Notice::Kind::nothing_to_vary:
      return "nothing_to_vary";
    case Notice::Kind::fast_waves_skipped:
      return "fast_waves_skipped";
  }
  return "other";
}

Notice prefixed(const std::string& prefix, Notice notice) {
  notice.text.insert(0, prefix);
  return notice;
}

std::vector<std::string> texts_of(const Notices& notices) {
  std::vector<std::string> texts;
  texts.reserve(notices.size());
  for (const Notice& notice : notices) texts.push_back(notice.text);
  return texts;
}

}  // namespace vlaskew
