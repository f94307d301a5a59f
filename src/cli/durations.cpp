#include "cli/durations.hpp"

#include <fmt/core.h>

#include <cmath>
#include <locale>
#include <map>
#include <optional>
#include <sstream>

#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::cli {
namespace {

// Two fields are refused: Slurm reads 10:30 as minutes and seconds, and LSF as hours and minutes.
std::optional<double> from_clock(const std::string& text) {
  if (text.find_first_not_of("0123456789:-") != std::string::npos) return std::nullopt;
  const std::size_t dash = text.find('-');
  std::istringstream fields(dash == std::string::npos ? "0-" + text : text);
  long days = 0, hours = 0, minutes = 0, seconds = 0;
  char marks[4] = {};
  fields >> days >> marks[0] >> hours >> marks[1] >> minutes >> marks[2] >> seconds;
  const auto is_sexagesimal = [](long value) { return value >= 0 && value < 60; };
  if (!fields || !fields.eof() || std::string(marks) != "-::" || days < 0 || hours < 0 ||
      !is_sexagesimal(minutes) || !is_sexagesimal(seconds)) {
    return std::nullopt;
  }
  return ((24.0 * days + hours) * 60 + minutes) * 60 + seconds;
}

std::optional<double> from_number_and_unit(const std::string& text) {
  const std::map<std::string, double> units = {{"", 1},     {"s", 1},    {"m", 60},
                                               {"min", 60}, {"h", 3600}, {"d", 86400}};
  std::istringstream fields(text);
  fields.imbue(std::locale::classic());
  double number = 0;
  if (!(fields >> number)) return std::nullopt;
  std::string rest;
  std::getline(fields, rest);
  std::string word, more;
  std::istringstream(rest) >> word >> more;
  const auto unit = more.empty() ? units.find(word) : units.end();
  if (unit == units.end()) return std::nullopt;
  return number * unit->second;
}

}  // namespace

double parse_wall_time(const std::string& text) {
  const auto seconds = text.find(':') != std::string::npos ? from_clock(text) : from_number_and_unit(text);
  if (!seconds || !(*seconds > 0)) {
    throw InputError("--max-wall-time",
                     fmt::format("expected a positive time such as 90, 90s, 30m, 2h or 01:30:00, "
                                 "not \"{}\"",
                                 escaped(text)));
  }
  return *seconds;
}

}  // namespace vlaskew::cli
