// For programs that speak to the user as vlaskew does.
#pragma once

#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "vlaskew/notice.hpp"

namespace vlaskew {

/// The text of any exception.
std::string message_of(const std::exception_ptr& error);

/// The notice of an `Error`. Any other exception gives its text, and the kind `out_of_memory` or `other`.
Notice notice_of(const std::exception_ptr& error);

/// Shortened, and with all that a terminal would not show as it is escaped.
std::string escaped(const std::string& text);

/// As one argument for a shell, so that a suggested command can be pasted.
std::string shell_word(const std::string& text);

/// The candidate of which `word` is likely a misspelling, if any.
std::optional<std::string> likely_meant(const std::string& word, const std::vector<std::string>& candidates);

/// "12 kB", "3.4 GB".
std::string format_bytes(double bytes);
/// "0.42 s", "3 min 20 s", "5 h 2 min", "12 days".
std::string format_duration(double seconds);

}  // namespace vlaskew
