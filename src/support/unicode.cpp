// Encodings. iconv would stop at a stray byte, which must be let through here in case it is in a comment.
#include <algorithm>

#include "support/text.hpp"

namespace vlaskew {
namespace {

constexpr char32_t undecoded = 0xdc00;

std::u32string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  std::u32string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    if (unit >> 10 == 0x37 && !text.empty() && text.back() >> 10 == 0x36) {
      text.back() = 0x10000 + ((text.back() & 0x3ff) << 10 | (unit & 0x3ff));  // a surrogate pair
    } else {
      text += unit > 0x10ffff ? undecoded : unit;
    }
  }
  if (bytes.size() % width != 0) text += undecoded;
  return text;
}

// Without a byte-order mark, the zero bytes of the first character, which is ASCII, give the encoding away.
std::u32string from_any(std::string_view bytes) {
  using namespace std::string_view_literals;
  const auto has = [&](std::size_t at, std::string_view part) {
    return bytes.size() >= at && bytes.substr(at, part.size()) == part;
  };
  if (has(0, "\xff\xfe\0\0"sv) || has(1, "\0\0\0"sv)) return from_wide(bytes, 4, false);
  if (has(0, "\0\0"sv)) return from_wide(bytes, 4, true);
  if (has(0, "\xff\xfe"sv) || has(1, "\0"sv)) return from_wide(bytes, 2, false);
  if (has(0, "\xfe\xff"sv) || has(0, "\0"sv)) return from_wide(bytes, 2, true);
  return from_utf8(bytes);
}

}  // namespace

std::u32string from_utf8(std::string_view bytes) {
  constexpr char32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
  std::u32string text;
  for (std::size_t at = 0; at < bytes.size();) {
    const char32_t lead = static_cast<unsigned char>(bytes[at]);
    const std::size_t length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    bool valid = lead < 0x80 || (lead >= 0xc0 && lead < 0xf8 && at + length <= bytes.size());
    char32_t character = length == 1 ? lead : lead & (0x7fU >> length);
    for (std::size_t i = 1; valid && i < length; ++i) {
      valid = (bytes[at + i] & 0xc0) == 0x80;
      character = character << 6 | (bytes[at + i] & 0x3f);
    }
    valid = valid && character >= smallest[length] && character <= 0x10ffff && !is_undecoded(character);
    text += valid ? character : undecoded + lead;
    at += valid ? length : 1;
  }
  return text;
}

std::string to_utf8(std::u32string_view text) {
  constexpr char32_t lead[] = {0, 0xc0, 0xe0, 0xf0};
  std::string bytes;
  for (const char32_t character : text) {
    if (is_undecoded(character)) {
      bytes += static_cast<char>(character | 0x80);
      continue;
    }
    const int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    bytes += static_cast<char>(lead[more] | character >> 6 * more);
    for (int i = more - 1; i >= 0; --i) bytes += static_cast<char>(0x80 | (character >> 6 * i & 0x3f));
  }
  return bytes;
}

bool is_blank(char32_t character) {
  return (character >= 0x2000 && character <= 0x200b) ||
         std::u32string_view(U" \t\f\u00a0\u202f\u2060\u3000\ufeff").find(character) != std::u32string_view::npos;
}

std::u32string decode_file(std::string_view bytes) {
  std::u32string text;
  char32_t previous = 0;
  for (const char32_t character : from_any(bytes)) {
    const bool ends_line = character == '\r' || character == 0x85 || character == 0x2028 || character == 0x2029;
    if (character != '\n' || previous != '\r') text += ends_line ? U'\n' : character;
    previous = character;
  }
  if (!text.empty() && text.back() == 0x1a) text.pop_back();  // DOS marks the end of a file
  return text;
}

}  // namespace vlaskew
