// Small tools for text that people typed.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vlaskew {

/// Characters from UTF-8. A byte that is not part of any becomes U+DC00 plus its value.
std::u32string from_utf8(std::string_view bytes);
std::string to_utf8(std::u32string_view text);
inline bool is_undecoded(char32_t character) { return character >= 0xd800 && character <= 0xdfff; }

/// Whether it is a tab, a form feed, or a space of any width, including zero.
bool is_blank(char32_t character);

/// A file's characters, from UTF-8, UTF-16 or UTF-32, with every line ending turned into '\n'.
std::u32string decode_file(std::string_view bytes);

/// Whether a terminal shows it as it is: valid UTF-8 with no control or direction characters.
bool is_plain(std::string_view text);
/// For messages: shortened, and with all that is not plain escaped.
std::string printable(std::string_view text);
/// As a TOML string.
std::string toml_string(std::string_view text);
/// As one part of a TOML key: bare if it can be.
std::string toml_key(std::string_view text);

/// Changes only ASCII letters.
std::string lower_case(std::string text);
std::string trimmed(std::string_view text);
std::string joined(const std::vector<std::string>& words);

/// The fewest insertions, deletions, replacements and swaps of neighbours from one word to the other.
std::size_t edit_distance(std::string_view from, std::string_view to);
/// The first of the candidates that are fewest edits away. There must be one.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);
/// The nearest of the candidates that are much like the word; empty if none is.
std::string likely_word(std::string_view word, const std::vector<std::string>& candidates);
/// `did you mean "that word"? ` if there is a likely word, and otherwise nothing.
std::string guess(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace vlaskew
