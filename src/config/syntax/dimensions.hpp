// The physical dimensions that a value in a configuration may have.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace vlaskew::config {

enum class Dimension {
  number,
  length,
  time,
  rate,
  speed,
  density,
  temperature,
  mass,
  charge,
  electric_field,
  magnetic_field,
  current_density,
  wavenumber,
  potential,
  pressure,
  charge_density,
  acceleration,
  resistivity,
  hyper_resistivity,
  density_rate,
  wall_time,
  // These two have no row in `dimension_table`.
  any,   ///< the unit that the value is given in decides
  text,  ///< free text, such as a path, whose last word is never taken for a unit
};

struct DimensionTraits {
  std::string_view noun;
  std::string_view si;
  /// The unit of a bare number, as `si_unit` reads it. It is empty where the reference plasma does not matter.
  std::string_view normalised;
  std::string_view example;
  /// That unit in words, and the unit in which people usually think, where they differ from the two above.
  std::string_view normalised_in_words = normalised;
  std::string_view customary = si;
};

/// In the order of `Dimension`. A unit that fits several rows, as the second does, belongs to the first.
inline constexpr std::array<DimensionTraits, static_cast<std::size_t>(Dimension::any)> dimension_table = {{
    {"a pure number", "1", "", "0.5"},
    {"a length", "m", "lambda_D", "10 um", "the Debye length"},
    {"a time", "s", "1/omega_pe", "2 ps"},
    {"a rate", "1/s", "omega_pe", "1e9 s^-1", "omega_pe", "s^-1"},
    {"a speed", "m/s", "v_te", "1e6 m/s", "the thermal speed v_te"},
    {"a density", "m^-3", "n_0", "1e19 m^-3", "the reference density n_0"},
    {"a temperature", "J", "T_e", "2 keV", "the reference temperature T_e", "eV"},
    {"a mass", "kg", "m_e", "1.67e-27 kg", "the electron's mass m_e"},
    {"a charge", "C", "e", "1.6e-19 C", "the elementary charge e"},
    {"an electric field", "V/m", "T_e/(e lambda_D)", "1e6 V/m"},
    {"a magnetic field", "T", "m_e omega_pe/e", "2 T"},
    {"a current density", "A/m^2", "e n_0 v_te", "1e6 A/m^2"},
    {"a wavenumber", "1/m", "1/lambda_D", "2 um^-1"},
    {"a potential", "V", "T_e/e", "100 V"},
    {"a pressure", "Pa", "n_0 T_e", "1 kPa"},
    {"a charge density", "C/m^3", "e n_0", "1 C/m^3"},
    {"an acceleration", "m/s^2", "v_te omega_pe", "1e15 m/s^2"},
    {"a resistivity", "ohm m", "T_e/(e^2 n_0 v_te lambda_D)", "1e-6 ohm m"},
    {"a hyper-resistivity", "ohm m^3", "T_e lambda_D/(e^2 n_0 v_te)", "1e-12 ohm m^3"},
    {"a density in unit time", "m^-3 s^-1", "n_0 omega_pe", "1e23 m^-3 s^-1"},
    {"a time on the clock", "s", "", "5 min"},
}};

/// Throws if the table has no row for it.
constexpr const DimensionTraits& traits_of(Dimension dimension) {
  return dimension_table.at(static_cast<std::size_t>(dimension));
}

inline constexpr std::string_view units_example =
    R"([units] with, say, density = "1e19 m^-3" and temperature = "2 keV")";

}  // namespace vlaskew::config
