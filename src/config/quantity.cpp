#include "config/quantity.hpp"

#include "support/text.hpp"

namespace vlaskew::config {
namespace {

bool is_one_of(char32_t character, std::u32string_view set) { return set.find(character) != set.npos; }
bool is_decimal_digit(char32_t character) { return character >= '0' && character <= '9'; }

// Besides letters, a unit may start with the micro sign, the angstrom sign (each in two forms) or the degree sign.
bool starts_name(char32_t character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         is_one_of(character, U"_\u00b5\u03bc\u00c5\u212b\u00b0");
}

/// The end of the name, number or single character at `at`. The text must end in three blanks, since this looks
/// ahead.
std::size_t end_of_word(const std::u32string& text, std::size_t at) {
  if (starts_name(text[at])) {
    while (starts_name(text[at]) || is_decimal_digit(text[at])) ++at;
    return at;
  }
  if (!is_decimal_digit(text[at]) && text[at] != '.') return at + 1;
  while (is_decimal_digit(text[at]) || text[at] == '.') ++at;
  const std::size_t exponent = at + (is_one_of(text[at + 1], U"+-") ? 2 : 1);
  if (!is_one_of(text[at], U"eEdD") || !is_decimal_digit(text[exponent])) return at;
  for (at = exponent; is_decimal_digit(text[at]);) ++at;
  return at;
}

}  // namespace

std::optional<Quantity> split_quantity(const std::string& written,
                                       const std::function<bool(const std::string&)>& is_known) {
  std::u32string text = from_utf8(written);
  for (char32_t& character : text) {
    if (is_blank(character) || character == '\n' || character == '\r') character = ' ';
    if (character == U'\u2212' || character == U'\u2013') character = '-';
  }
  const std::size_t size = text.size();
  text += U"   ";
  const auto part = [&](std::size_t from, std::size_t to) {
    return trimmed(to_utf8(text.substr(from, to - from)));
  };
  const auto knows = [&](std::size_t at) { return is_known(lower_case(part(at, end_of_word(text, at)))); };

  int depth = 0;
  bool after_value = false, has_terms = false;
  for (std::size_t at = 0; at < size; at = end_of_word(text, at)) {
    const char32_t first = text[at];
    if (first == ' ') continue;
    if (after_value && depth == 0) {
      const std::size_t next = std::min(text.find_first_not_of(' ', at + 1), size);
      if (starts_name(first)) return Quantity{part(0, at), part(at, size), knows(at), has_terms};
      if (first == '1' && text[next] == '/') return Quantity{part(0, at), part(at, size), true, has_terms};
      if (first == '/' && starts_name(text[next]) && !knows(next))
        return Quantity{part(0, at), "1/" + part(next, size), true, has_terms};
      has_terms = has_terms || is_one_of(first, U"+-?<>=&|");
    }
    depth += (first == '(') - (first == ')');
    after_value = starts_name(first) || is_decimal_digit(first) || is_one_of(first, U".)\u03c0");
  }
  return std::nullopt;
}

}  // namespace vlaskew::config
