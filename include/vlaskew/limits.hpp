// Bounds on input, set far above real use, so that a slip of the keyboard is refused instead of attempted.
#pragma once

#include <cstddef>

namespace vlaskew::limits {

inline constexpr std::size_t file_bytes = std::size_t{1} << 18;
inline constexpr int keys = 10000;  ///< in one file
inline constexpr std::size_t expression_length = 8192;
inline constexpr int nesting = 64;  ///< of parentheses in an expression, and of tables and arrays in a file
inline constexpr std::size_t name_length = 64;  ///< bytes of UTF-8 in a species' name
inline constexpr std::size_t species = 64;
inline constexpr int colliding_species = 8;  ///< that collide with each other
inline constexpr std::size_t constants = 1000;
inline constexpr std::size_t perturbations = 1000;  ///< of one species
inline constexpr double noise_waves = 1 << 20;      ///< the product of 2 modes + 1 over the axes

inline constexpr int min_modes = 3;
inline constexpr int min_modes_to_damp_by_degree = 5;
inline constexpr int min_modes_to_restore_moments = 8;  ///< with collisions, adaptation or exact conservation
inline constexpr int max_modes = 16384;                 ///< on each axis
inline constexpr std::size_t max_total_modes = std::size_t{1} << 24;  ///< of one species

inline constexpr int min_points = 3;
inline constexpr int max_points = 1 << 22;
inline constexpr std::size_t max_total_points = std::size_t{1} << 31;
inline constexpr int max_fourier_points = 2049;  ///< its products are dense
/// On each axis, where derivatives or Poisson's equation are dense: "spectral", or more than one space axis.
inline constexpr int max_dense_points = 4096;

inline constexpr int max_restart = 12;
inline constexpr int max_history = 5;

inline constexpr double steps = 1e12;
/// Bounds every physical quantity, so that their squares and products stay within a double.
inline constexpr double magnitude = 1e30;

}  // namespace vlaskew::limits
