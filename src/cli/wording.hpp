// The library's errors and warnings in the terms of the command line.
#pragma once

#include <string>

#include "vlaskew/notice.hpp"

namespace vlaskew::cli {

/// The notice's text, with the option that is at fault before it and the command that would help after it.
std::string worded(const Notice& notice);

}  // namespace vlaskew::cli
