#include "vlaskew/units.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <map>
#include <sstream>

#include "support/si.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

/// The powers of the kilogram, the second and the coulomb.
using OtherPowers = std::array<int, 3>;

struct SiQuantity {
  double size = 1;
  int metres = 0;
  OtherPowers others = {};
};

std::string raised(const char* unit, int power) { return power == 1 ? unit : fmt::format("{}^{}", unit, power); }

std::string si_name(const SiQuantity& unit) {
  const auto [kilograms, seconds, coulombs] = unit.others;
  const auto metres = [&](int power) { return raised("m", power); };
  if (unit.others == OtherPowers{}) return unit.metres == 0 ? "1" : metres(unit.metres);
  // Named units, each with the power of the metre that it includes.
  static const std::map<OtherPowers, std::pair<std::string, int>> named = {
      {{0, -1, 0}, {"m/s", 1}}, {{1, 0, 0}, {"kg", 0}},  {{1, -1, 0}, {"N s", 1}},
      {{1, -2, 0}, {"J", 2}},   {{1, -3, 0}, {"W", 2}},  {{0, 0, 1}, {"C", 0}},
      {{0, -1, 1}, {"A", 0}},   {{1, -2, -1}, {"V", 2}}, {{1, -1, -1}, {"T", 0}}};
  std::pair<std::string, int> lead;
  if (const auto found = named.find(unit.others); found != named.end()) {
    lead = found->second;
  } else {
    for (const auto& [symbol, power] : {std::pair{"kg", kilograms}, {"s", seconds}, {"C", coulombs}}) {
      if (power != 0) lead.first += (lead.first.empty() ? "" : " ") + raised(symbol, power);
    }
  }
  const int rest = unit.metres - lead.second;
  if (lead.first == "m/s" && rest == -1) return "1/s";
  return rest == 0 ? lead.first : lead.first + (rest > 0 ? " " : "/") + metres(std::abs(rest));
}

}  // namespace

Scales scales_of(const Units& units) {
  const double frequency = si::charge * std::sqrt(units.density / (si::permittivity * si::electron_mass));
  const double speed = std::sqrt(units.temperature * si::charge / si::electron_mass);
  return {frequency, speed / frequency, speed, si::light_speed / speed};
}

SiUnit si_unit(const Units& units, const std::string& normalised) {
  if (normalised.rfind("sqrt(", 0) == 0 && normalised.back() == ')') {
    const SiUnit square = si_unit(units, normalised.substr(5, normalised.size() - 6));
    return {std::sqrt(square.factor), "sqrt(" + square.name + ")"};
  }
  const Scales scales = scales_of(units);
  const std::map<std::string, SiQuantity> symbols = {{"1", {}},
                                                     {"n_0", {units.density, -3}},
                                                     {"T_e", {units.temperature * si::charge, 2, {1, -2, 0}}},
                                                     {"m_e", {si::electron_mass, 0, {1, 0, 0}}},
                                                     {"e", {si::charge, 0, {0, 0, 1}}},
                                                     {"lambda_D", {scales.debye_length, 1}},
                                                     {"omega_pe", {scales.plasma_frequency, 0, {0, -1, 0}}},
                                                     {"v_te", {scales.thermal_speed, 1, {0, -1, 0}}}};
  // A product of powers, and after a slash another.
  std::string spaced;
  for (const char letter : normalised) {
    spaced += letter == '/' ? " / " : letter == '(' || letter == ')' ? " " : std::string(1, letter);
  }
  SiQuantity product;
  int sign = 1;
  std::istringstream words(spaced);
  for (std::string word; words >> word;) {
    if (word == "/") {
      sign = -1;
      continue;
    }
    const bool has_power =
        word.size() > 2 && word[word.size() - 2] == '^' && word.back() >= '0' && word.back() <= '9';
    const auto symbol = symbols.find(word.substr(0, word.size() - (has_power ? 2 : 0)));
    if (symbol == symbols.end())
      throw InputError(fmt::format("\"{}\" is none of the normalised units", normalised));
    const int power = sign * (has_power ? word.back() - '0' : 1);
    product.size *= std::pow(symbol->second.size, power);
    product.metres += power * symbol->second.metres;
    for (int i = 0; i < 3; ++i) product.others[i] += power * symbol->second.others[i];
  }
  return {product.size, si_name(product)};
}

}  // namespace vlaskew
