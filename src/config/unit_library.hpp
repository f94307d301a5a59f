// Physical units by name. The first call reads the database of UDUNITS-2, and throws an `InputError` if it cannot.
#pragma once

#include <optional>
#include <string>

namespace vlaskew::config {

bool is_unit(const std::string& text);

/// How many of `other` make one `unit`. Nothing if their dimensions differ, or if `unit` is no plain multiple, as a
/// degree Celsius is not.
std::optional<double> size_in(const std::string& unit, const std::string& other);

}  // namespace vlaskew::config
