#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>

#include "app/verify/experiments.hpp"
#include "support/catch.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/errors.hpp"

namespace physics_tests {

using namespace vlaskew;
using namespace vlaskew::verification;

// Catch2 prints fixed-point numbers, and by default would show every round-off error as 0.0.
inline const int printed_digits = Catch::StringMaker<double>::precision = 20;

using Complex = std::complex<double>;

inline Problem problem_from(const std::string& text, const Overrides& overrides = {}) {
  return parse_configuration(text, "case.toml", overrides).problem;
}

/// A search on one thread, and its warnings.
struct Searched {
  Choice choice;
  Notices warnings;

  explicit Searched(const std::string& text, const Overrides& overrides = {}) {
    RunOptions options = {false, {Shape::automatic, 1}, {}};
    options.callbacks.warning = [&](const Notice& warning) { warnings.push_back(warning); };
    choice = choose_settings(parse_configuration(text, "case.toml", overrides), options);
  }

  [[nodiscard]] const Problem& problem() const { return choice.configuration.problem; }
  [[nodiscard]] History history(double every) const { return record(problem(), every); }
};

inline Notice refusal_of_search(const std::string& text, const Overrides& overrides = {}) {
  try {
    const Searched searched(text, overrides);
  } catch (const InputError& error) {
    return error.notice();
  }
  return {};
}

inline Notices advice_on(const std::string& text, const Overrides& overrides = {}) {
  return advise(parse_configuration(text, "case.toml", overrides)).notices;
}

/// A configuration of tests/data/traps.
inline std::string trap(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(VLASKEW_SOURCE_DIR "/tests/data/traps/" + name + ".toml").rdbuf();
  return text.str();
}

/// The case of Kraus, Kormann, Morrison and Sonnendruecker.
inline Problem gempic_weibel() {
  return problem_from(R"toml(
    space = { length = "2*pi * 50*sqrt(2) / 1.25", points = 4, order = "spectral" }
    velocity = { dimensions = 2 }
    time = { step = 0.25, end = 400, integrator = "rk4" }
    species.electrons = { thermal_speed = [1, "sqrt(12)"], modes = [31, 3] }
    field = { model = "maxwell", light_speed = "50*sqrt(2)", initial_magnetic = [0, 0, "1e-10*cos(2*pi*x/Lx)"] }
  )toml");
}

inline void check_root(const Wave& wave, double frequency, double growth_rate, double tolerance) {
  CHECK(wave.frequency == Approx(frequency).epsilon(0).margin(tolerance));
  CHECK(wave.growth_rate == Approx(growth_rate).epsilon(0).margin(tolerance));
}

using Columns = std::map<std::string, std::vector<double>>;

/// A file of tests/data, named without ".csv".
inline Columns read_columns(const std::string& name) {
  std::ifstream file(VLASKEW_SOURCE_DIR "/tests/data/" + name + ".csv");
  std::string header;
  REQUIRE(std::getline(file, header));
  Columns columns;
  for (std::string line; std::getline(file, line);) {
    std::istringstream names(header), values(line);
    for (std::string column, value; std::getline(names, column, ',') && std::getline(values, value, ',');) {
      columns[column].push_back(std::stod(value));
    }
  }
  return columns;
}

/// The row of the largest field energy between two times.
inline const Diagnostics& field_peak(const History& history, double from, double to) {
  const auto energy = [&](const Diagnostics& row) {
    return row.time > from - 1e-9 && row.time < to + 1e-9 ? row.field_energy : -1;
  };
  return *std::max_element(history.rows.begin(), history.rows.end(),
                           [&](const auto& one, const auto& other) { return energy(one) < energy(other); });
}

/// The largest error in the field energy, over its peak, while the continuum solution lasts.
inline double continuum_error(const History& history, const std::string& name) {
  const Columns continuum = read_columns("continuum/" + name);
  const std::vector<double>& time = continuum.at("time");
  const bool magnetic = continuum.count("magnetic_energy_z") != 0;
  const std::vector<double>& energy = continuum.at(magnetic ? "magnetic_energy_z" : "field_energy");
  double error = 0;
  for (const Diagnostics& row : history.rows) {
    const auto i = static_cast<std::size_t>(std::lround(row.time / time[1]));
    if (i >= time.size()) break;
    REQUIRE(std::abs(time[i] - row.time) < 1e-9);
    error = std::max(error, std::abs((magnetic ? row.magnetic_energy[2] : row.field_energy) - energy[i]));
  }
  return error / *std::max_element(energy.begin(), energy.end());
}

inline void check_exact_conservation(const History& history) {
  CHECK(budget(history, Invariant::particles).drift < 1e-13);
  CHECK(budget(history, Invariant::momentum).drift < 1e-13);
  CHECK(budget(history, Invariant::energy).drift < 1e-13);
}

}  // namespace physics_tests
