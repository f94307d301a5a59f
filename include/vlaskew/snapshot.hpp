// The plasma at one instant, on the host, and what can be computed from it alone.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace vlaskew {

/// What the Hermite series represents: f itself (symmetrically weighted), or its square root.
enum class Formulation { sw, sqrt };

/// An axis of space, from `origin` to `origin + length`.
struct Axis {
  double length = 0;
  int points = 0;
  double origin = 0;
  /// Whether it ends at two walls, and so has its points in the middles of its cells. Otherwise it is periodic, and
  /// its first point is the origin. In a problem this follows from `Space::walls`.
  bool bounded = false;

  /// The coordinate of the point with this index.
  [[nodiscard]] double position(double index) const { return origin + length * (index + offset()) / points; }
  /// How far the first point lies from the origin, in cells.
  [[nodiscard]] double offset() const { return bounded ? 0.5 : 0; }

  /// A structured binding gives the length and the points, as it did before the other members were added.
  template <std::size_t index>
  auto& get() & {
    return std::get<index>(std::tie(length, points));
  }
  template <std::size_t index>
  [[nodiscard]] const auto& get() const& {
    return std::get<index>(std::tie(length, points));
  }
  template <std::size_t index>
  auto&& get() && {
    return std::move(get<index>());
  }
};

/// Some neighbouring points of an axis.
struct Span {
  int first = 0;
  int count = 0;
};

/// The functions psi_n((v - shift) / scale) along one velocity axis.
struct Basis {
  int modes = 0;
  double shift = 0;
  double scale = 1;
};

/// One species' series, sum over n of C_n(x) psi_n((v - shift) / scale), with such a factor for each velocity axis.
/// Here and elsewhere the plain members describe x, and `transverse` holds y and z (see axes.hpp).
struct Expansion {
  std::string name;
  int modes = 0;
  double shift = 0;
  double scale = 1;
  /// [mode][point], each flattened with x running fastest: [mode_z][mode_y][mode_x][z][y][x].
  std::vector<double> coefficients;
  std::vector<Basis> transverse = {};
};

struct Snapshot {
  double time = 0;
  Formulation formulation = Formulation::sw;
  double length = 0;
  int points = 0;
  std::vector<Expansion> species;
  std::vector<Axis> transverse = {};
  /// Under Maxwell's equations, E and then B as [component][point], always six components; otherwise empty.
  std::vector<double> fields = {};
  /// On one of several ranks, the points along each axis that its coefficients and fields are of; otherwise empty.
  std::vector<Span> part = {};
  double origin = 0;
  bool bounded = false;
  /// If any wall collects charge: that on a unit area, at each point of each wall in turn. Every rank has all of
  /// it.
  std::vector<double> wall_charges = {};
};

/// f at the grid points and the given velocities, as [species][point][velocity].
std::vector<double> distribution(const Snapshot& snapshot, const std::vector<double>& velocities);

/// f on a grid of velocities, given by one list for each velocity axis, as [species][point][v_x][v_y][v_z] with the
/// last running fastest. f is integrated over an axis whose list is empty, and that axis is left out.
/// `distribution` is this with every list but the first empty; as an overload it would make its calls ambiguous.
std::vector<double> distribution_on_grid(const Snapshot& snapshot,
                                         const std::vector<std::vector<double>>& velocities);

/// Square-root coefficients to SW. The defaults, 2 N - 1 modes and the scale over sqrt(2), give f exactly;
/// other values give its projection.
Snapshot convert_to_sw(const Snapshot& snapshot, std::optional<int> modes = {}, std::optional<double> scale = {});

}  // namespace vlaskew

template <>
struct std::tuple_size<vlaskew::Axis> : std::integral_constant<std::size_t, 2> {};

template <std::size_t index>
struct std::tuple_element<index, vlaskew::Axis> : std::tuple_element<index, std::tuple<double, int>> {};
