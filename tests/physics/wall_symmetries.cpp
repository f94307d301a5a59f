// Bounded runs that must equal other runs to round-off.
#include "physics/wall_cases.hpp"

using namespace physics_tests;

namespace {

double largest_difference(const std::vector<double>& one, const std::vector<double>& other) {
  REQUIRE(one.size() == other.size());
  double most = 0;
  for (std::size_t i = 0; i < one.size(); ++i) most = std::max(most, std::abs(one[i] - other[i]));
  return most;
}

/// A list of `count` entries, with `own` at `axis`.
std::string along(int axis, int count, const std::string& own, const std::string& other) {
  std::string list;
  for (int a = 0; a < count; ++a) list += (a == 0 ? "[" : ", ") + (a == axis ? own : other);
  return list + "]";
}

/// A driven, emitting sheath along one axis of a box, whose other axes have length 1.
Problem sheath_along(int axis, int dimensions, const std::string& far_wall, const Overrides& overrides) {
  const auto list = [&](const std::string& own, const std::string& other) {
    return along(axis, dimensions, own, other);
  };
  return problem_from(
      fmt::format(R"toml(
        space = {{ length = {1}, points = {2}, origin = {3}, order = 6 }}
        time = {{ step = 0.02, end = 0.2 }}
        boundary.{0}_low = {{ particles = "absorbing", potential = "sin(3*t)", emit.e = {{ density = 0.3, yield = 0.4, from = "i" }} }}
        boundary.{0}_high = {{ particles = "open", potential = {5} }}
        species.e = {{ modes = {4}, shift = 0, scale = 1, density = "1 + 0.2*sin({0})", source.rate = "0.1*cos({0})^2" }}
        species.i = {{ modes = {4}, charge = 1, mass = 4, temperature = 1 }}
      )toml",
                  "xyz"[axis], list("6", "1"), list("12", "3"), list("-2", "0"), list("11", "3"), far_wall),
      overrides);
}

}  // namespace

TEST_CASE("A uniform plasma between open ends stays as it is") {
  const std::string formulation = GENERATE("sw", "sqrt"), integrator = GENERATE("rk4", "midpoint");
  for (int dimensions = 1; dimensions <= 3; ++dimensions) {
    Overrides walls = {"formulation=" + formulation, "time.integrator=" + integrator,
                       "space.length=" + along(0, dimensions, "5", "4"),
                       fmt::format("space.order={}", 10 - 2 * dimensions),
                       fmt::format("space.points={}", 10 - 2 * dimensions)};
    for (int wall = 0; wall < 2 * dimensions; ++wall)
      walls.push_back(
          fmt::format("boundary.{}_{}.particles=open", "xyz"[wall / 2], wall % 2 == 0 ? "low" : "high"));
    const History history = record(problem_from(R"toml(
      time = { step = 0.05, end = 2 }
      species.electrons = { modes = 7, drift = 0.4, density = 0.7 }
      species.ions = { modes = 5, charge = 1, mass = 9, temperature = 2, density = 0.7 }
    )toml",
                                                walls),
                                   2);
    CAPTURE(formulation, integrator, dimensions);
    for (const int s : {0, 1})
      CHECK(largest_difference(history.last.species[s].coefficients, history.first.species[s].coefficients) <
            1e-13);
  }
}

TEST_CASE("Reflecting walls equal the mirrored periodic run") {
  const std::string formulation = GENERATE("sw", "sqrt");
  const std::string maxwell = "field={model=maxwell, light_speed=3, initial_magnetic=[0, 0, '0.1*sin(x/2)']}";
  for (const int order : {2, 4, 6, 8}) {
    for (const bool has_light : {false, true}) {
      const std::string text = R"toml(
        velocity.dimensions = 2
        time = { step = 0.04, end = 2, integrator = "rk4" }
        field.background = "neutralising"
        [species.electrons]
        modes = [17, 5]
        shift = 0
        scale = 1.2
        density = "1 + 0.3*cos(x/2) + 0.1*cos(x)"
        drift = ["0.2*sin(x/2)", "0.1*cos(x/2)"]
      )toml";
      Overrides both = {"formulation=" + formulation, fmt::format("space={{order={}, filter=0.3}}", order)};
      Overrides walls = {"space={length='2*pi', points=16}",
                         "boundary={x_low.particles='reflecting', x_high.particles='reflecting'}"};
      if (has_light) {
        both.push_back(maxwell);
        walls.emplace_back("boundary={x_low.light='symmetric', x_high.light='symmetric'}");
      }
      const History half = record(problem_from(text, joined({both, walls})), 2);
      const History whole =
          record(problem_from(text, joined({both, {"space={length='4*pi', points=32, origin='pi/16'}"}})), 2);
      std::vector<double> first_half;
      const std::vector<double>& all = whole.last.species[0].coefficients;
      for (std::size_t i = 0; i < all.size(); ++i) {
        if (i % 32 < 16) first_half.push_back(all[i]);
      }
      CAPTURE(formulation, order, has_light);
      CHECK(largest_difference(half.last.species[0].coefficients, first_half) < 1e-13);
      CHECK(largest_difference(half.last.species[0].coefficients, half.first.species[0].coefficients) > 0.01);
    }
  }
}

TEST_CASE("A bounded line along any axis of a larger box gives the line's answer") {
  const std::string far_wall = GENERATE("0.5", "'floating'", "'isolated'");
  const Overrides overrides = {GENERATE("time.integrator=rk4", "time.integrator=midpoint")};
  const Diagnostics line = record(sheath_along(0, 1, far_wall, overrides), 1).rows.back();
  for (const int dimensions : {2, 3}) {
    for (int axis = 0; axis < dimensions; ++axis) {
      const Diagnostics box = record(sheath_along(axis, dimensions, far_wall, overrides), 1).rows.back();
      const auto on_axis = [&](const std::vector<double>& map) {
        std::vector<double> values;
        for (std::size_t j = 0; j < 12; ++j) values.push_back(map[j * (axis == 0 ? 1 : axis == 1 ? 3 : 9)]);
        return values;
      };
      CAPTURE(far_wall, overrides, dimensions, axis);
      CHECK(largest_difference(on_axis(box.potential), line.potential) < 1e-12);
      CHECK(largest_difference(box.wall_work, line.wall_work) < 1e-12);
      CHECK(largest_difference(box.wall_charge, line.wall_charge) < 1e-12);
      for (const int s : {0, 1}) {
        CHECK(largest_difference(on_axis(box.species[s].density), line.species[s].density) < 1e-12);
        CHECK(largest_difference(box.species[s].wall_particles, line.species[s].wall_particles) < 1e-12);
      }
    }
  }
}

TEST_CASE("Laplace's equation in a rectangle converges, and an isolated wall is level") {
  const std::string text = R"toml(
    space = { length = [2, 1], origin = [0, 1], order = 4 }
    time = { step = 0.001, end = 0.001, integrator = "rk4" }
    species.e = { modes = 3, density = 0 }
    [boundary]
    x_low = { particles = "absorbing" }
    x_high = { particles = "absorbing", potential = "symmetric" }
    y_low = { particles = "absorbing" }
    y_high = { particles = "absorbing", potential = "sin(pi*x/4)" }
  )toml";
  std::vector<double> errors;
  for (const int points : {16, 32}) {
    const History history = record(problem_from(text, {fmt::format("space.points={}", points)}), 1);
    const std::vector<Axis> axes = axes_of(history.first);
    std::vector<double> exact;
    for (int j = 0; j < points; ++j) {
      for (int i = 0; i < points; ++i) {
        const double k = std::acos(-1.0) / 4;
        exact.push_back(std::sin(k * axes[0].position(i)) * std::sinh(k * (axes[1].position(j) - 1)) /
                        std::sinh(k));
      }
    }
    errors.push_back(largest_difference(history.rows[0].potential, exact));
  }
  CHECK(errors[1] < 1e-4);
  CHECK(errors[0] > 3.5 * errors[1]);

  // By symmetry, an uncharged conductor takes the mean of the potential that faces it.
  const Diagnostics row =
      record(problem_from(text, {"space.points=16", "boundary={x_low=false, x_high=false}",
                                 "boundary.y_low.potential=isolated", "boundary.y_high.potential='2 + sin(pi*x)'"}),
             1)
          .rows[0];
  CHECK(row.wall_potential[0] == Approx(2).epsilon(1e-12));
  CHECK(std::abs(row.wall_charge[0]) < 1e-12);
  // Half a cell from a conductor the ripple is 0.0085; at an insulator it would be 0.087.
  CHECK(std::abs(row.potential[3] - 2) < 0.01);
}
