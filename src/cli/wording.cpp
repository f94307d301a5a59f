#include "cli/wording.hpp"

#include "vlaskew/messages.hpp"

namespace vlaskew::cli {
namespace {

// Without a key, the text begins with the option's value, which could not be read.
std::string option_at_fault(const Notice& notice) {
  if (notice.argument == Notice::Argument::none) return {};
  const std::string option = notice.argument == Notice::Argument::overrides ? "--set" : "--vary";
  return option + (notice.key.empty() ? " " : ": ");
}

std::string resume_command_for(const std::string& path) {
  return "`vlaskew resume" + (path.empty() ? "" : " " + shell_word(path)) + "`";
}

std::string remedy_for(const Notice& notice) {
  if (notice.resumable) return "; " + resume_command_for(notice.path) + " continues it.";
  switch (notice.kind) {
    case Notice::Kind::file_exists:
      return "; choose another name with -o, or replace it with --force";
    case Notice::Kind::folder_in_use:
      return "; choose another folder with -o";
    case Notice::Kind::configuration_not_found:
      return "; `vlaskew example` lists the shipped ones";
    case Notice::Kind::configuration_empty:
      return "; `vlaskew example linear_landau` prints one to start from";
    case Notice::Kind::output_as_configuration:
      return "; " + resume_command_for(notice.path) + " continues a run";
    case Notice::Kind::needs_new_run:
      return " with --set " + shell_word("initial.file=" + notice.path);
    case Notice::Kind::nothing_to_vary:
      return ", such as --vary time.step=0.1,0.05";
    default:
      return {};
  }
}

}  // namespace

std::string worded(const Notice& notice) { return option_at_fault(notice) + notice.text + remedy_for(notice); }

}  // namespace vlaskew::cli
