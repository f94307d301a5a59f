#include "vlaskew/messages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <new>

#include "support/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

Notice notice_of(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const Error& caught) {
    return caught.notice();
  } catch (const std::bad_alloc&) {
    return {Notice::Kind::out_of_memory, {}, "out of memory"};
  } catch (const std::exception& caught) {
    return {Notice::Kind::other, {}, caught.what()};
  } catch (...) {
    return {Notice::Kind::other, {}, "an unknown exception"};
  }
}

std::string message_of(const std::exception_ptr& error) { return notice_of(error).text; }

std::string escaped(const std::string& text) { return printable(text); }

std::string shell_word(const std::string& text) {
  // A path that begins with a dash would be taken for an option.
  if (text.rfind('-', 0) == 0) return shell_word("./" + text);
  const auto is_safe = [](unsigned char character) {
    return character > 127 || std::isalnum(character) != 0 ||
           std::string_view("_-+./:=,@").find(static_cast<char>(character)) != std::string_view::npos;
  };
  if (!text.empty() && std::all_of(text.begin(), text.end(), is_safe)) return text;
  std::string word = "'";
  for (const char character : text) word += character == '\'' ? "'\\''" : std::string(1, character);
  return word + "'";
}

std::optional<std::string> likely_meant(const std::string& word, const std::vector<std::string>& candidates) {
  std::optional<std::string> best;
  std::size_t fewest = word.size() / 3 + 1;
  for (const std::string& candidate : candidates) {
    const bool is_shortened = word.size() >= 3 && candidate.rfind(word, 0) == 0;
    const std::size_t edits = is_shortened ? 1 : edit_distance(lower_case(word), candidate);
    if (edits >= fewest) continue;
    fewest = edits;
    best = candidate;
  }
  return best;
}

std::string format_duration(double seconds) {
  if (seconds < 10) return fmt::format("{:.{}f} s", seconds, seconds < 0.1 ? 3 : seconds < 1 ? 2 : 1);
  if (seconds > 3 * 86400) return fmt::format("{:.0f} days", seconds / 86400);
  const long long whole = std::llround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

std::string format_bytes(double bytes) {
  for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

}  // namespace vlaskew
