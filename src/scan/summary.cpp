#include "scan/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstring>
#include <filesystem>
#include <iomanip>
#include <sstream>

#include "basis/constants.hpp"
#include "output/reading.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::scan {
namespace {

constexpr std::pair<const char*, std::optional<double> MemberSummary::*> numbers[] = {
    {"growth_rate", &MemberSummary::growth_rate},
    {"frequency", &MemberSummary::frequency},
    {"theory_growth_rate", &MemberSummary::theory_growth_rate},
    {"theory_frequency", &MemberSummary::theory_frequency},
    {"particles_drift", &MemberSummary::particles_drift},
    {"momentum_drift", &MemberSummary::momentum_drift},
    {"energy_drift", &MemberSummary::energy_drift}};

// 2 DFT[mode] / points of the electric field, at each row.
std::vector<std::complex<double>> field_mode(const std::string& path, std::size_t points, std::size_t mode) {
  const double turn = 2 * pi / static_cast<double>(points);
  std::vector<std::complex<double>> weights(points);
  for (std::size_t j = 0; j < points; ++j) {
    weights[j] = std::polar(2.0 / static_cast<double>(points), -turn * static_cast<double>(mode * j % points));
  }
  std::vector<std::complex<double>> history;
  output::read_file(path, [&](const h5::File& file) {
    output::read_in_blocks(file.dataset("electric_field"), [&](const std::vector<double>& rows) {
      for (std::size_t first = 0; first + points <= rows.size(); first += points) {
        std::complex<double>& sum = history.emplace_back();
        for (std::size_t j = 0; j < points; ++j) sum += weights[j] * rows[first + j];
      }
    });
  });
  return history;
}

void add_measured(const Problem& problem, MemberSummary& member) {
  const RunSummary run = read_summary(member.path);
  member.status = run.status;
  member.failure = run.failure;
  if (run.status != Status::complete) return;
  if (std::abs(run.time - problem.time.end) > 1e-3 * std::abs(problem.time.step)) {
    throw InputError(
        fmt::format("its file ends at t = {:.6g}, not at this scan's {:.6g}; move it away to run the member again",
                    run.time, problem.time.end));
  }
  member.particles_drift = run.particles_drift;
  member.momentum_drift = run.momentum_drift;
  member.energy_drift = run.energy_drift;
  std::vector<double> times = read_variable(member.path, "time");
  auto wave = field_mode(member.path, problem.space.points, perturbed_mode(problem));
  if (problem.time.step < 0) {
    // Mirrored, a backward run has the signs of theory: a wave that fades as the run goes on has a negative rate.
    for (double& time : times) time = -time;
    for (std::complex<double>& value : wave) value = std::conj(value);
  }
  const auto fit = fit_linear_phase(times, wave);
  if (!fit) return;
  member.growth_rate = fit->growth_rate;
  member.frequency = fit->frequency;
}

void add_theory(const Problem& problem, MemberSummary& member) {
  try {
    const Wave wave = least_damped_wave(problem);
    member.theory_growth_rate = wave.growth_rate;
    member.theory_frequency = wave.frequency;
  } catch (const Error&) {
    // Theory knows Maxwellians only; for anything else its columns stay empty.
    return;
  }
}

// RFC 4180, and each member on one line.
std::string cell(std::string text) {
  std::replace(text.begin(), text.end(), '\n', ' ');
  if (text.find_first_of(",\"\r") == std::string::npos) return text;
  std::ostringstream quoted;
  quoted << std::quoted(text, '"', '"');
  return quoted.str();
}

}  // namespace

MemberSummary summarise(const Plan& plan, std::size_t member, const std::string& failure) {
  MemberSummary summary;
  summary.path = plan.path(member);
  summary.values = plan.values(member);
  summary.failure = failure;
  try {
    const Problem problem = plan.configuration(member).problem;
    add_theory(problem, summary);
    if (failure.empty() && std::filesystem::exists(summary.path)) add_measured(problem, summary);
  } catch (const std::exception& error) {
    if (failure.empty()) summary.failure = error.what();
  }
  if (!summary.failure.empty()) summary.status = Status::failed;
  return summary;
}

MemberSummary summarise_unvisited(const Plan& plan, std::size_t member) {
  MemberSummary summary;
  summary.path = plan.path(member);
  summary.values = plan.values(member);
  std::error_code ignored;
  return std::filesystem::exists(summary.path, ignored) ? summarise(plan, member) : summary;
}

std::string to_csv(const Plan& plan, const std::vector<MemberSummary>& members) {
  std::string text = "member";
  for (const Variation& variation : plan.variations()) text += "," + cell(variation.key);
  text += ",status";
  for (const auto& column : numbers) text += fmt::format(",{}", column.first);
  text += ",cause\n";
  for (std::size_t index = 0; index < members.size(); ++index) {
    const MemberSummary& member = members[index];
    text += std::to_string(index);
    for (const std::string& value : member.values) text += "," + cell(value);
    text += "," + (member.status ? to_string(*member.status) : "pending");
    for (const auto& column : numbers) {
      const std::optional<double>& value = member.*column.second;
      text += value ? fmt::format(",{}", *value) : ",";
    }
    text += "," + cell(member.failure) + "\n";
  }
  return text;
}

// Numbers travel as their bits, which no locale can change.
std::string pack(const Summaries& summaries) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  for (const auto& [index, member] : summaries) {
    text << index << ' ' << (member.status ? static_cast<int>(*member.status) : -1) << ' '
         << std::quoted(member.failure);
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

void unpack(const Plan& plan, const std::string& text, Summaries& summaries) {
  std::istringstream lines(text);
  lines.imbue(std::locale::classic());
  int status = 0;
  for (std::size_t index = 0; lines >> index >> status;) {
    MemberSummary& member = summaries[index];
    member.path = plan.path(index);
    member.values = plan.values(index);
    if (status >= 0) member.status = static_cast<Status>(status);
    lines >> std::quoted(member.failure);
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
