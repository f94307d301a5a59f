// From TOML as people type it to TOML as the standard has it.
#pragma once

#include <string>
#include <string_view>

namespace vlaskew::config {

/// Straightens quotes, drops comments, quotes keys with spaces or accents, and turns every bare value that TOML
/// does not know (`2*pi`, `1.`, `1d-3`, `True`, `sqrt`) into a string, for the key's reader to interpret.
/// Lines keep their numbers, and what is still wrong is left for the parser. Enforces the limits on nesting and
/// keys.
std::string respell(std::u32string_view text, const std::string& origin);

/// One bare value: itself if TOML knows it, or else a string.
std::string respell_value(const std::string& word);

bool is_quote(char32_t character);

}  // namespace vlaskew::config
