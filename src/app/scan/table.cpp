// The rows of a scan as text: for summary.csv, and for other processes.
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "app/scan/summary.hpp"
#include "support/serialisation.hpp"

namespace vlaskew::scan {
namespace {

// From the eighth on, each is a column only if some member has it.
constexpr std::size_t fixed_columns = 7;
constexpr std::pair<const char*, std::optional<double> MemberSummary::*> numbers[] = {
    {"growth_rate", &MemberSummary::growth_rate},
    {"frequency", &MemberSummary::frequency},
    {"theory_growth_rate", &MemberSummary::theory_growth_rate},
    {"theory_frequency", &MemberSummary::theory_frequency},
    {"particles_drift", &MemberSummary::particles_drift},
    {"momentum_drift", &MemberSummary::momentum_drift},
    {"energy_drift", &MemberSummary::energy_drift},
    {"gauss_error", &MemberSummary::gauss_error},
    {"estimated_error", &MemberSummary::estimated_error},
    {"particles_correction", &MemberSummary::particles_correction},
    {"momentum_correction", &MemberSummary::momentum_correction},
    {"energy_correction", &MemberSummary::energy_correction}};
using TableColumns = std::vector<std::size_t>;

template <class Wanted>
TableColumns columns_where(const Wanted& wanted) {
  TableColumns columns;
  for (std::size_t column = 0; column < std::size(numbers); ++column) {
    if (column < fixed_columns || wanted(numbers[column])) columns.push_back(column);
  }
  return columns;
}

std::optional<double> as_number(const std::string& text) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double value = 0;
  return stream >> value && stream.eof() ? std::optional(value) : std::nullopt;
}

// RFC 4180, and each member on one line.
std::string cell(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
  // A spreadsheet would take it for a formula.
  const std::size_t first = text.find_first_not_of(" \t");
  if (first != std::string::npos && std::strchr("=+-@", text[first]) != nullptr && !as_number(text)) {
    text.insert(0, "'");
  }
  if (text.find_first_of(",;\t\"") == std::string::npos) return text;
  std::ostringstream quoted;
  quoted << std::quoted(text, '"', '"');
  return quoted.str();
}

std::string header(const ParameterGrid& grid, const TableColumns& columns) {
  std::string text = "member";
  for (const Variation& variation : grid.variations()) text += "," + cell(variation.key);
  text += ",status";
  for (const std::size_t column : columns) text += fmt::format(",{}", numbers[column].first);
  return text + ",cause";
}

std::string row(std::size_t index, const MemberSummary& member, const TableColumns& columns) {
  std::string text = std::to_string(index);
  for (const std::string& value : member.values) text += "," + cell(value);
  text += "," + (member.status ? to_string(*member.status) : "pending");
  for (const std::size_t column : columns) {
    const std::optional<double>& value = member.*numbers[column].second;
    text += value ? fmt::format(",{}", *value) : ",";
  }
  return text + "," + cell(member.failure);
}

// The ctime. Unlike the mtime, it also advances when another file is renamed to this path.
std::optional<std::pair<time_t, long>> last_change(const std::string& path) {
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
#ifdef __APPLE__
  return std::pair(status.st_ctimespec.tv_sec, status.st_ctimespec.tv_nsec);
#else
  return std::pair(status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
#endif
}

}  // namespace

std::string to_csv(const ParameterGrid& grid, const std::vector<MemberSummary>& members) {
  const TableColumns columns = columns_where([&](const auto& column) {
    return std::any_of(members.begin(), members.end(),
                       [&](const auto& one) { return (one.*column.second).has_value(); });
  });
  std::string text = header(grid, columns) + "\n";
  for (std::size_t index = 0; index < members.size(); ++index) text += row(index, members[index], columns) + "\n";
  return text;
}

Summaries read_complete_rows(const ParameterGrid& grid, const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  std::getline(file, line);
  const TableColumns columns = columns_where(
      [&](const auto& column) { return line.find(fmt::format(",{},", column.first)) != std::string::npos; });
  Summaries known;
  if (line != header(grid, columns)) return known;
  const auto written = last_change(path);
  for (std::size_t index = 0; index < grid.size() && std::getline(file, line); ++index) {
    MemberSummary member;
    member.path = grid.path(index);
    member.values = grid.values(index);
    member.status = Status::complete;
    std::istringstream cells(line.substr(std::min(row(index, member, {}).size(), line.size())));
    std::string text;
    for (const std::size_t column : columns) {
      if (std::getline(cells, text, ',')) member.*numbers[column].second = as_number(text);
    }
    const auto changed = last_change(member.path);
    if (line == row(index, member, columns) && changed && changed < written) known[index] = std::move(member);
  }
  return known;
}

// Numbers travel as their bits, which no locale can change.
std::string pack(const Summaries& summaries) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  for (const auto& [index, member] : summaries) {
    text << index << ' ' << (member.status ? static_cast<int>(*member.status) : -1) << ' '
         << std::quoted(serialise(member.error));
    for (const auto& column : numbers) {
      const double value = (member.*column.second).value_or(NAN);
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      text << ' ' << bits;
    }
    text << '\n';
  }
  return text.str();
}

void unpack(const ParameterGrid& grid, const std::string& text, Summaries& summaries) {
  std::istringstream lines(text);
  lines.imbue(std::locale::classic());
  int status = 0;
  for (std::size_t index = 0; lines >> index >> status;) {
    MemberSummary& member = summaries[index] = {};
    member.path = grid.path(index);
    member.values = grid.values(index);
    if (status >= 0) member.status = static_cast<Status>(status);
    std::string error;
    lines >> std::quoted(error);
    member.error = deserialise_notice(error);
    member.failure = member.error.text;
    for (const auto& column : numbers) {
      std::uint64_t bits = 0;
      lines >> bits;
      double value = 0;
      std::memcpy(&value, &bits, sizeof value);
      if (!std::isnan(value)) member.*column.second = value;
    }
  }
}

}  // namespace vlaskew::scan
