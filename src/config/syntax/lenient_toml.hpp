// Rewrites TOML as people type it into TOML that a strict parser accepts.
#pragma once

#include <string>
#include <string_view>

namespace vlaskew::config {

/// Straightens quotes, drops comments, quotes keys with spaces or accents, and turns every bare value that TOML
/// does not know (`2*pi`, `1.`, `1d-3`, `True`, `sqrt`) into a string, for the key's reader to interpret.
/// Lines keep their numbers, and what is still wrong is left for the parser. Enforces the limits on nesting and,
/// unless the text was `stored` with a run, on keys.
std::string standard_toml(std::u32string_view text, const std::string& origin, bool stored);

/// A path need not be UTF-8. `toml_string` writes its other bytes as \udc80 to \udcff, which TOML forbids, so
/// `standard_toml` puts private-use characters in their place. This turns those back into the bytes.
std::string with_raw_bytes(std::string_view text);

/// One value without quotes: itself if it is valid TOML, or else a string.
std::string standard_toml_value(const std::string& word);

bool is_quote(char32_t character);

}  // namespace vlaskew::config
