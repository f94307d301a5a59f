#include "config/syntax/lenient_toml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <regex>

#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

constexpr std::u32string_view double_quotes = U"\"\u201c\u201d\u201e\u00ab\u00bb";
constexpr std::u32string_view single_quotes = U"'\u2018\u2019\u201a";
constexpr std::size_t not_found = std::u32string_view::npos;

bool among(char32_t character, std::u32string_view set) { return set.find(character) != not_found; }
bool is_digit(char32_t character) { return character >= '0' && character <= '9'; }

// The private-use character that stands for a raw byte is this plus the byte.
constexpr char32_t stand_in = 0x10fe00;

std::string with_stand_ins(std::string content) {
  for (std::size_t at = 0; (at = content.find('\\', at)) != std::string::npos; at += 2) {
    if (content.compare(at, 4, "\\udc") == 0) content.replace(at, 4, "\\U0010fe");
  }
  return content;
}

class TomlRewriter {
 public:
  TomlRewriter(std::u32string_view text, const std::string& origin, bool stored)
      : text_(text), origin_(origin), stored_(stored) {}

  std::string run() {
    while (at_ < text_.size()) {
      const char32_t next = text_[at_];
      if (next == '#') {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (is_blank(next)) {
        result_ += ' ';
        ++at_;
      } else if (is_quote(next)) {
        copy_string();
      } else if (among(next, U"\n=[]{},") || (next == '.' && !in_value_)) {
        copy_punctuation(static_cast<char>(next));
      } else if (in_value_) {
        result_ += standard_toml_value(trimmed(take(end_of_value())));
      } else {
        result_ += toml_key(trimmed(take(text_.find_first_of(U".=[]{},#\n", at_))));
      }
    }
    return result_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + at_, U'\n');
    throw InputError(fmt::format("{}:{}: {}", origin_, line, cause));
  }

  std::string take(std::size_t end) {
    const std::u32string_view part = text_.substr(at_, std::min(end, text_.size()) - at_);
    if (std::any_of(part.begin(), part.end(), is_undecoded)) {
      fail(fmt::format("{} is in an unknown encoding; save the file as UTF-8", printable(to_utf8(part))));
    }
    if (among(0, part)) fail("this is not a text file: it holds a zero byte");
    at_ += part.size();
    return to_utf8(part);
  }

  void copy_punctuation(char mark) {
    if (mark == '[' && in_value_) refuse_decimal_commas();
    if (mark == '{' || (mark == '[' && in_value_)) open_ += mark;
    if ((mark == '}' || mark == ']') && !open_.empty()) open_.pop_back();
    if (mark == '=') in_value_ = true;
    if (mark == '{' || mark == ',') in_value_ = !open_.empty() && open_.back() == '[';
    if (mark == '\n' && open_.empty()) in_value_ = false;
    if (mark == '.') ++dots_;
    if (mark == '\n' && open_.empty()) dots_ = 0;
    if (dots_ + static_cast<int>(open_.size()) > limits::nesting) {
      fail(fmt::format("tables and arrays are nested deeper than the limit of {}", limits::nesting));
    }
    if (among(mark, U"=[.,") && ++keys_ > limits::keys && !stored_) {
      fail(fmt::format("the file has more keys and values than the limit of {}", limits::keys));
    }
    result_ += mark;
    ++at_;
  }

  [[nodiscard]] bool is_between_digits(std::size_t at) const {
    return text_[at] == ',' && at > 0 && at + 1 < text_.size() && is_digit(text_[at - 1]) &&
           is_digit(text_[at + 1]);
  }

  // [1,2,3] and [1, 2, 3] are lists of three, but [0,5, 1,5] is more likely one of two.
  void refuse_decimal_commas() const {
    const std::size_t end = text_.find_first_not_of(U"0123456789+-, ", at_ + 1);
    if (end == not_found || text_[end] != ']') return;
    bool spaced = false, tight = false;
    for (std::size_t at = at_ + 1; at < end; ++at) {
      if (text_[at] != ',') continue;
      tight = tight || is_between_digits(at);
      spaced = spaced || (text_[at + 1] == ' ' && text_.find_first_not_of(' ', at + 1) < end);
    }
    if (spaced && tight)
      fail("the commas of this list are ambiguous; write a decimal point, or a space after each");
  }

  [[nodiscard]] std::size_t end_of_value() const {
    int parentheses = 0;
    std::size_t end = at_;
    for (; end < text_.size() && !among(text_[end], U"#\n"); ++end) {
      parentheses += (text_[end] == '(') - (text_[end] == ')');
      // Outside a list, a decimal comma stays inside its number, so that the message can name it.
      const bool decimal_comma = !open_.empty() && open_.back() == '{' && is_between_digits(end);
      if (!open_.empty() && parentheses <= 0 && !decimal_comma && among(text_[end], U",]}")) break;
    }
    return end;
  }

  // The first of `closers` from `from` on, passing over escapes; `not_found` if the line or the text ends first.
  [[nodiscard]] std::size_t closing(std::size_t from, std::u32string_view closers, bool one_line) const {
    for (std::size_t end = from; end < text_.size() && !(one_line && text_[end] == '\n'); ++end) {
      if (among(text_[end], closers)) return end;
      if (text_[end] == '\\' && closers.front() == '"') ++end;
    }
    return not_found;
  }

  void copy_string() {
    const std::u32string_view family = among(text_[at_], double_quotes) ? double_quotes : single_quotes;
    const std::u32string_view straight = family.substr(0, 1);
    const std::u32string fence(3, family.front());
    if (text_.substr(at_, 3) == fence) {
      std::size_t end = closing(at_ + 3, straight, false);
      while (end != not_found && text_.substr(end, 3) != fence) end = closing(end + 1, straight, false);
      if (end == not_found) fail("this string has no closing quotes");
      result_ += take(text_.find_first_not_of(straight, end));
      return;
    }
    std::size_t end = text_[at_] == family.front() ? closing(at_ + 1, straight, true) : not_found;
    if (end == not_found) end = closing(at_ + 1, family, true);
    if (end == not_found) fail("this string has no closing quote");
    if (++keys_ > limits::keys && !stored_) {
      fail(fmt::format("the file has more strings than the limit of {}", limits::keys));
    }
    ++at_;
    const std::string content = take(end);
    result_ +=
        to_utf8(straight) + (family == double_quotes ? with_stand_ins(content) : content) + to_utf8(straight);
    ++at_;
  }

  std::u32string_view text_;
  const std::string& origin_;
  bool stored_;
  std::size_t at_ = 0;
  std::string result_;
  std::string open_;  // the brackets of the values that enclose this place
  bool in_value_ = false;
  int dots_ = 0;
  int keys_ = 0;
};

}  // namespace

bool is_quote(char32_t character) { return among(character, double_quotes) || among(character, single_quotes); }

std::string standard_toml_value(const std::string& word) {
  // Dates stay dates: as an expression, 2024-01-02 would be a number.
  static const std::regex known(
      R"(true|false|[+-]?(0|[1-9](_?\d)*)(\.\d(_?\d)*)?([eE][+-]?\d(_?\d)*)?|0[xob]\w+|\d{4}-\d\d-\d\d)");
  constexpr std::size_t longest = 100;  // std::regex recurses on every character
  return word.size() <= longest && std::regex_match(word, known) ? word : toml_string(word);
}

std::string standard_toml(std::u32string_view text, const std::string& origin, bool stored) {
  return TomlRewriter(text, origin, stored).run();
}

std::string with_raw_bytes(std::string_view text) {
  std::u32string characters = from_utf8(text);
  for (char32_t& character : characters) {
    if ((character & ~char32_t{0x7f}) == stand_in + 0x80) character += 0xdc00 - stand_in;
  }
  return to_utf8(characters);
}

}  // namespace vlaskew::config
