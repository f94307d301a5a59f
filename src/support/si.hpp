// Constants of nature in SI, from CODATA 2018.
#pragma once

namespace vlaskew::si {

inline constexpr double charge = 1.602176634e-19;
inline constexpr double light_speed = 299792458;
inline constexpr double boltzmann = 1.380649e-23;
inline constexpr double permittivity = 8.8541878128e-12;
inline constexpr double electron_mass = 9.1093837015e-31;
inline constexpr double proton_mass = 1.67262192369e-27;
inline constexpr double atomic_mass = 1.66053906660e-27;

}  // namespace vlaskew::si
