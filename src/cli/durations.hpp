// Wall time as people write it.
#pragma once

#include <string>

namespace vlaskew::cli {

/// Seconds from "90", "90s", "30m", "2h", "1d" or "[D-]HH:MM:SS". Throws an `InputError` for anything else.
double parse_wall_time(const std::string& text);

}  // namespace vlaskew::cli
