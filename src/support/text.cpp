#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace vlaskew {
namespace {

bool is_hidden(char32_t character) {
  return character < 0x20 || (character >= 0x7f && character < 0xa0) || is_undecoded(character) ||
         character == 0x200e || character == 0x200f || (character >= 0x2028 && character <= 0x202e) ||
         (character >= 0x2066 && character <= 0x2069);
}

}  // namespace

bool is_plain(std::string_view text) {
  const std::u32string characters = from_utf8(text);
  return std::none_of(characters.begin(), characters.end(), is_hidden);
}

std::string printable(std::string_view text) {
  constexpr std::size_t longest = 160;
  const std::u32string characters = from_utf8(text);
  std::string result;
  for (const char32_t character : characters.substr(0, longest)) {
    const auto code = static_cast<unsigned>(character);
    if (is_undecoded(character)) {
      result += fmt::format("\\x{:02x}", code & 0xff);
    } else {
      result += is_hidden(character) ? fmt::format("\\u{:04x}", code) : to_utf8({&character, 1});
    }
  }
  return characters.size() > longest ? result + "..." : result;
}

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char32_t character : from_utf8(text)) {
    if (character == '"' || character == '\\') result += '\\';
    result += is_hidden(character) ? fmt::format("\\u{:04x}", static_cast<unsigned>(character))
                                   : to_utf8({&character, 1});
  }
  return result + '"';
}

std::string toml_key(std::string_view text) {
  const bool bare = lower_case(std::string(text)).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") ==
                    std::string::npos;
  return bare && !text.empty() ? std::string(text) : toml_string(text);
}

std::string lower_case(std::string text) {
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return text;
}

std::string trimmed(std::string_view text) {
  const std::u32string characters = from_utf8(text);
  std::u32string_view rest = characters;
  while (!rest.empty() && (is_blank(rest.front()) || rest.front() == '\n')) rest.remove_prefix(1);
  while (!rest.empty() && (is_blank(rest.back()) || rest.back() == '\n')) rest.remove_suffix(1);
  return to_utf8(rest);
}

std::string joined(const std::vector<std::string>& words) {
  std::string result;
  for (const std::string& word : words) result += (result.empty() ? "" : ", ") + word;
  return result;
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  constexpr std::size_t longest = 64;
  from = from.substr(0, longest);
  to = to.substr(0, longest);
  std::size_t edits[longest + 1][longest + 1];
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        edits[i][j] = i + j;
        continue;
      }
      const std::size_t replacement = edits[i - 1][j - 1] + (from[i - 1] != to[j - 1]);
      edits[i][j] = std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1, replacement});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
      }
    }
  }
  return edits[from.size()][to.size()];
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
  // A shortened name, such as "tol", counts as one edit.
  const auto distance = [&](const std::string& candidate) {
    const std::size_t edits = edit_distance(word, candidate);
    return word.size() >= 3 && candidate.find(word) != std::string::npos ? std::min<std::size_t>(edits, 1) : edits;
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const auto& one, const auto& other) { return distance(one) < distance(other); });
}

std::string likely_word(std::string_view word, const std::vector<std::string>& candidates) {
  const auto holds = [](std::string_view whole, std::string_view part) {
    return part.size() >= 3 && whole.find(part) != std::string_view::npos;
  };
  std::vector<std::string> alike;
  for (const std::string& candidate : candidates) {
    const std::size_t allowed = std::max(word.size(), candidate.size()) / 3;
    if (edit_distance(word, candidate) <= allowed || holds(candidate, word) || holds(word, candidate)) {
      alike.push_back(candidate);
    }
  }
  return alike.empty() ? "" : nearest(word, alike);
}

std::string guess(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string meant = likely_word(word, candidates);
  return meant.empty() ? "" : fmt::format("did you mean \"{}\"? ", meant);
}

}  // namespace vlaskew
