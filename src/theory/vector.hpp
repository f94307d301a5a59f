// Vectors of three components.
#pragma once

#include <algorithm>
#include <cmath>

#include "vlaskew/diagnostics.hpp"

namespace vlaskew::theory {

/// Directions that differ by a smaller angle count as one.
constexpr double same_direction = 1e-9;

inline double dot(const Vector3& a, const Vector3& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline double length(const Vector3& a) { return std::sqrt(dot(a, a)); }
inline Vector3 scaled(const Vector3& a, double factor) { return {factor * a[0], factor * a[1], factor * a[2]}; }
inline Vector3 unit(const Vector3& a) { return scaled(a, 1 / length(a)); }

inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The part of `a` across a unit vector.
inline Vector3 across(const Vector3& a, const Vector3& direction) { return cross(direction, cross(a, direction)); }

inline int largest_component(const Vector3& a) {
  const auto smaller = [](double one, double other) { return std::abs(one) < std::abs(other); };
  return static_cast<int>(std::max_element(a.begin(), a.end(), smaller) - a.begin());
}

/// A unit vector across a unit vector; in the plane of x and y if that one is.
inline Vector3 normal_to(const Vector3& direction) {
  return unit(cross(largest_component(direction) == 2 ? Vector3{1, 0, 0} : Vector3{0, 0, 1}, direction));
}

/// Rotates the velocity about `half` by twice the angle whose tangent is |half|.
inline void boris_rotation(double* velocity, const Vector3& half) {
  const Vector3 before = {velocity[0], velocity[1], velocity[2]};
  const Vector3 first = cross(before, half), second = cross(first, half);
  for (int a = 0; a < 3; ++a) velocity[a] += 2 * (first[a] + second[a]) / (1 + dot(half, half));
}

}  // namespace vlaskew::theory
