// The commands that the Python package carries out.
#pragma once

#include <string>
#include <vector>

namespace vlaskew::cli {

struct PythonCommand {
  const char* name;
  const char* description;
};

inline constexpr PythonCommand python_commands[] = {{"plot", "Draw a run, or a scan's folder"},
                                                    {"movie", "Animate a run, as GIF or mp4"},
                                                    {"export", "Let ParaView and VisIt open a run, through XDMF"}};

/// Returns only if `words` name none of those; otherwise Python replaces this process.
/// Throws an `InputError` that says how to get the package, if there is no Python to ask.
void hand_over_to_python(std::vector<std::string> words);

}  // namespace vlaskew::cli
