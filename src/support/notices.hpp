// Notices with more than a kind, a key and a text.
#pragma once

#include <string>
#include <utility>

#include "vlaskew/notice.hpp"

namespace vlaskew {

/// For a remedy that needs the name of a file.
inline Notice with_path(std::string path, Notice notice) {
  notice.path = std::move(path);
  return notice;
}

/// For a fault in an argument of the call, and not in the configuration's text.
inline Notice in_argument(Notice::Argument argument, Notice notice) {
  notice.argument = argument;
  return notice;
}

}  // namespace vlaskew
