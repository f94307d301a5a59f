// The bounded problems of tests/data/walls.
#pragma once

#include "physics/support.hpp"

namespace physics_tests {

inline const std::string absorbing_walls = R"toml(
  boundary = { x_low.particles = "absorbing", x_high.particles = "absorbing" }
)toml";

inline const std::string floating_sheath = absorbing_walls + R"toml(
  space.length = 40
  time.end = 100
  species.electrons.temperature = 1
  species.ions = { charge = 1, mass = 100, temperature = 1 }
)toml";

inline const std::string langmuir_diode = R"toml(
  space.length = 20
  time.end = 100
  boundary.x_low = { particles = "absorbing", emit.electrons.density = 1 }
  boundary.x_high = { particles = "absorbing", potential = 10 }
  species.electrons.density = 0
)toml";

inline Overrides joined(std::initializer_list<Overrides> parts) {
  Overrides all;
  for (const Overrides& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

inline Overrides grid_of(int points, double step) {
  return {fmt::format("space={{points={}, order=4}}", points),
          fmt::format("time={{step={}, integrator=rk4}}", step)};
}

/// A basis that reaches `half_width` from its centre, with hypercollisions.
inline Overrides window_of(const std::string& species, int modes, double half_width, double rate,
                           double centre = 0) {
  return {fmt::format("species.{}={{modes={}, shift={}, scale={}, hypercollisions={{rate={}, power=6}}}}", species,
                      modes, centre, half_width / std::sqrt(2.0 * modes), rate)};
}

/// Midway between two walls, which have an even count of points between them.
inline double central_potential(const Diagnostics& row) {
  const double* const above = &row.potential[row.potential.size() / 2];
  return (9 * (above[0] + above[-1]) - above[1] - above[-2]) / 16;
}

/// Of the rows on both sides of a time.
template <class Value>
double interpolated(const History& history, double time, const Value& value) {
  const auto after = std::find_if(history.rows.begin() + 1, history.rows.end() - 1,
                                  [&](const Diagnostics& row) { return row.time >= time; });
  const double share = (time - after[-1].time) / (after->time - after[-1].time);
  return (1 - share) * value(after[-1]) + share * value(*after);
}

struct SheathErrors {
  double electrons = 0;  ///< the largest in their count
  double mean = 0;       ///< relative, of the central potential over the second half
  double potential = 0;  ///< the largest in that
};

inline SheathErrors sheath_errors(const History& history, const std::string& name) {
  const Columns truth = read_columns("walls/" + name);
  const std::vector<double>& times = truth.at("time");
  SheathErrors errors;
  double late = 0, true_late = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double count =
        interpolated(history, times[i], [](const Diagnostics& row) { return row.species[0].particles; });
    const double potential = interpolated(history, times[i], central_potential),
                 expected = truth.at("phi_centre")[i];
    errors.electrons = std::max(errors.electrons, std::abs(count - truth.at("electron_particles")[i]));
    errors.potential = std::max(errors.potential, std::abs(potential - expected));
    late += 2 * i + 1 < times.size() ? 0 : potential;
    true_late += 2 * i + 1 < times.size() ? 0 : expected;
  }
  errors.mean = std::abs(late / true_late - 1);
  return errors;
}

}  // namespace physics_tests
