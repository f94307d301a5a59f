// What this machine is, and whether the build makes use of it.
#pragma once

#include <string>
#include <vector>

namespace vlaskew::cli {

/// The card of a GPU build, or else the processor.
std::string machine_name();

/// Says that the machine has a GPU which this CPU build leaves idle; empty if it does not.
std::string note_of_idle_gpu();

/// The file that perf/report.py reads. Each record is a JSON object.
std::string results_as_json(const std::string& machine, const std::vector<std::string>& records);
/// With blanks for the characters that would need an escape.
std::string json_string(std::string text);

}  // namespace vlaskew::cli
