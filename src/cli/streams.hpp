// Standard streams that are closed or full.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <iostream>

#include "vlaskew/errors.hpp"

namespace vlaskew::cli {

/// A closed stream's number would go to the next file opened, and what is printed then into that file.
/// Printing is then discarded; or, where the standard output is a command's result, fails.
inline void reopen_closed_streams(bool prints_result) {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDOUT_FILENO && prints_result ? O_RDONLY : O_RDWR);
  }
}

/// Throws a `RunError` if anything printed so far was lost.
inline void flush_output() {
  const bool has_failed = !std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0;
  std::cout.clear();
  std::clearerr(stdout);
  if (has_failed) throw RunError("cannot write to the standard output");
}

}  // namespace vlaskew::cli
