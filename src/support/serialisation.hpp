// Notices and errors as bytes, for another process of the same program or for a file that it keeps for itself.
#pragma once

#include <exception>
#include <string>
#include <string_view>

#include "vlaskew/notice.hpp"

namespace vlaskew {

/// One line of printable ASCII, which is never empty.
std::string serialise(const Notice& notice);
/// Throws a `RunError` if `line` is not from `serialise`.
Notice deserialise_notice(std::string_view line);

/// The notice of any exception, and whether it is an `InputError`.
std::string serialise(const std::exception_ptr& error);
/// An `InputError` if it was one, and otherwise a `RunError`.
std::exception_ptr deserialise_error(std::string_view line);

}  // namespace vlaskew
