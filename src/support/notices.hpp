// Short ways to make some notices.
#pragma once

#include <string>
#include <utility>

#include "vlaskew/notice.hpp"

namespace vlaskew {

inline Notice unusable_file(std::string text) { return {Notice::Kind::file_unusable, {}, std::move(text)}; }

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
