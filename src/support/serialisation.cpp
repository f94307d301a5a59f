#include "support/serialisation.hpp"

#include <fmt/core.h>

#include <charconv>

#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew {
namespace {

// Each field ends with this separator. Within a field, it and every unprintable byte are written as %XX.
constexpr char field_end = '|';

std::string encoded_field(std::string_view text) {
  std::string field;
  for (const char character : text) {
    const bool is_plain = character >= ' ' && character <= '~' && character != '%' && character != field_end;
    field += is_plain ? std::string(1, character) : fmt::format("%{:02x}", static_cast<unsigned char>(character));
  }
  return field + field_end;
}

[[noreturn]] void refuse_serialised_notice() {
  throw RunError(Notice{Notice::Kind::file_damaged, {}, "a stored or transmitted message is damaged"});
}

int parse_whole_number(std::string_view digits, int base) {
  int value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc() || end != digits.data() + digits.size()) refuse_serialised_notice();
  return value;
}

/// Removes the first field from `line`, and returns it decoded.
std::string take_field(std::string_view& line) {
  const std::size_t end = line.find(field_end);
  if (end == std::string_view::npos) refuse_serialised_notice();
  std::string text;
  for (std::size_t at = 0; at < end; ++at) {
    if (line[at] != '%') {
      text += line[at];
      continue;
    }
    text += static_cast<char>(parse_whole_number(line.substr(at + 1, 2), 16));
    at += 2;
  }
  line.remove_prefix(end + 1);
  return text;
}

int take_number(std::string_view& line) { return parse_whole_number(take_field(line), 10); }

std::string number_field(int value) { return encoded_field(std::to_string(value)); }

}  // namespace

std::string serialise(const Notice& notice) {
  return number_field(static_cast<int>(notice.kind)) + encoded_field(notice.key) + encoded_field(notice.text) +
         encoded_field(notice.suggested) + encoded_field(notice.path) + number_field(notice.resumable ? 1 : 0) +
         number_field(static_cast<int>(notice.argument));
}

Notice deserialise_notice(std::string_view line) {
  Notice notice;
  notice.kind = static_cast<Notice::Kind>(take_number(line));
  notice.key = take_field(line);
  notice.text = take_field(line);
  notice.suggested = take_field(line);
  notice.path = take_field(line);
  notice.resumable = take_number(line) != 0;
  notice.argument = static_cast<Notice::Argument>(take_number(line));
  return notice;
}

std::string serialise(const std::exception_ptr& error) {
  try {
    std::rethrow_exception(error);
  } catch (const InputError& caught) {
    return number_field(1) + serialise(caught.notice());
  } catch (...) {
    return number_field(0) + serialise(notice_of(error));
  }
}

std::exception_ptr deserialise_error(std::string_view line) {
  const bool is_input_error = take_number(line) != 0;
  const Notice notice = deserialise_notice(line);
  return is_input_error ? std::make_exception_ptr(InputError(notice)) : std::make_exception_ptr(RunError(notice));
}

}  // namespace vlaskew
