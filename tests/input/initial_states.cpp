// Initial states in any dimension.
#include <numeric>

#include "input/support.hpp"
#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

InitialState state_of(const std::string& text, const Overrides& overrides = {}) {
  return initial_state(parse(text, overrides).problem);
}

std::vector<double> density_in(const Snapshot& state) {
  return distribution_on_grid(state, std::vector<std::vector<double>>(state.species[0].transverse.size() + 1));
}

double largest_difference(const std::vector<double>& one, const std::vector<double>& other) {
  REQUIRE(one.size() == other.size());
  double largest = 0;
  for (std::size_t i = 0; i < one.size(); ++i) {
    if (!(std::abs(one[i] - other[i]) <= largest)) largest = std::abs(one[i] - other[i]);
  }
  return largest;
}

const std::string flowing =
    "(1 + 0.2*cos(x + y/2)) / (2*pi*0.8*sqrt(1 + 0.2*sin(x))) * "
    "exp(-(vx - 0.3*sin(y/2))^2/(2*(1 + 0.2*sin(x))) - (vy + 0.5)^2/(2*0.64))";
const std::string flowing_profiles =
    "density = '1 + 0.2*cos(x + y/2)'\ndrift = ['0.3*sin(y/2)', -0.5]\ntemperature = ['1 + 0.2*sin(x)', 0.64]\n";

}  // namespace

TEST_CASE("A Maxwellian in its own basis is one mode, times its waves") {
  const bool is_root = GENERATE(false, true);
  const InitialState state = state_of(
      planar +
          "density = 3\ndrift = [1, -2]\nthermal_speed = [0.5, 2]\n"
          "perturbation = [{ amplitude = 0.6, mode = [1, -2], phase = 1 }, { amplitude = 0.1, mode = [0, 1] }]",
      {is_root ? "formulation=sqrt" : "formulation=sw"});
  const Expansion& series = state.snapshot.species[0];
  const double widening = is_root ? std::sqrt(2.0) : 1;
  CHECK((series.shift == 1 && series.scale == 0.5 * widening));
  CHECK((series.transverse.at(0).shift == -2 && series.transverse.at(0).scale == 2 * widening));
  CHECK(input::largest_size({series.coefficients.begin() + 48, series.coefficients.end()}) == 0);
  CHECK(state.projection_error[0] == 0);
  const std::vector<double> density = density_in(state.snapshot);
  for (int j = 0; j < 48; ++j) {
    const int column = j % 8, row = j / 8;
    const double x = std::acos(-1.0) * column / 4, y = std::acos(-1.0) * row * 2 / 3;
    CHECK(density[j] == Approx(3 * (1 + 0.6 * std::cos(x - y + 1) + 0.1 * std::cos(y / 2))).epsilon(1e-14));
  }
}

TEST_CASE("Profiles, an expression and code give the same series, which is f") {
  const Overrides overrides = {"species.electrons.modes=[29,5]", GENERATE("formulation=sw", "formulation=sqrt")};
  const InitialState from_profiles = state_of(planar + flowing_profiles, overrides);
  Problem problem = parse(planar + "distribution = '" + flowing + "'", overrides).problem;
  const Function f = problem.species[0].distribution;
  for (const bool as_code : {false, true}) {
    if (as_code)
      problem.species[0].distribution = {"", {}, [&](const Places& at, double* out) { f.sample(at, out); }};
    const InitialState state = initial_state(problem);
    CHECK(state.snapshot.species[0].shift == 0);
    CHECK(state.snapshot.species[0].scale ==
          Approx(std::sqrt(1.045 * (overrides[1] == "formulation=sw" ? 1 : 2))).epsilon(1e-10));
    CHECK(largest_difference(state.snapshot.species[0].coefficients,
                             from_profiles.snapshot.species[0].coefficients) < 1e-10);
    CHECK(state.projection_error[0] < 1e-9);
  }
  const std::vector<double> vx = {-1, 0.3}, vy = {-0.5, 0, 1};
  const std::vector<double> values = distribution_on_grid(from_profiles.snapshot, {vx, vy});
  const GridPlaces grid(axes_of(problem.space));
  std::vector<double> expected(288);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const Places& all = grid.at();
    f.sample({1, {all.position[0] + i / 6, all.position[1] + i / 6}, {&vx[i / 3 % 2], &vy[i % 3]}}, &expected[i]);
  }
  CHECK(largest_difference(values, expected) < 1e-11);
}

TEST_CASE("The closed form and the quadrature agree on a Maxwellian in a foreign basis, and on its error") {
  const Overrides overrides = {"velocity.dimensions=3",
                               "species.electrons={modes=[9,4,6], shift=[0.4,0,1], scale=[0.8,1.5,1]}",
                               GENERATE("formulation=sw", "formulation=sqrt")};
  const InitialState closed = state_of(planar + "drift = '0.2*sin(y/2)'", overrides);
  const InitialState summed =
      state_of(planar + "distribution = 'exp(-((vx - 0.2*sin(y/2))^2 + vy^2 + vz^2)/2)/(2*pi)^1.5'", overrides);
  CHECK(largest_difference(closed.snapshot.species[0].coefficients, summed.snapshot.species[0].coefficients) <
        1e-11);
  CHECK(closed.projection_error[0] > 1e-3);
  CHECK(summed.projection_error[0] == Approx(closed.projection_error[0]).epsilon(1e-5));
}

TEST_CASE("A flow that few modes hold only roughly still has its exact density") {
  const bool is_root = GENERATE(false, true);
  const InitialState state =
      state_of(planar + "drift = [0, '0.5*sin(x)']", {is_root ? "formulation=sqrt" : "formulation=sw"});
  CHECK(state.projection_error[0] > 1e-5);
  CHECK(largest_difference(density_in(state.snapshot), std::vector<double>(48, 1.0)) < 1e-14);
  if (is_root) return;
  const Expansion& series = state.snapshot.species[0];
  CHECK(input::local_moment(series, Formulation::sw, 1, 1)[2] * series.transverse[0].scale ==
        Approx(0.5).epsilon(1e-14));
  CHECK(input::local_moment(series, Formulation::sw, 1, 2)[2] * std::pow(series.transverse[0].scale, 2) ==
        Approx(1.25).epsilon(1e-14));
}

TEST_CASE("Conversion to SW keeps f and its marginals in any dimension") {
  const Snapshot root = state_of(planar + flowing_profiles,
                                 {"formulation=sqrt", "velocity.dimensions=3",
                                  "species.electrons={modes=[6,3,4], drift=[sin(x),0,cos(x)], temperature=1}",
                                  "field={model=maxwell, light_speed=9, initial_electric=[0,0,1]}"})
                            .snapshot;
  const Snapshot sw = convert_to_sw(root);
  CHECK((sw.species[0].modes == 11 && sw.species[0].transverse.at(1).modes == 7 && sw.fields == root.fields));
  const std::vector<double> some = {-2, 0.1, 1.5};
  for (const std::vector<std::vector<double>>& grid :
       {std::vector{some, some, some}, {{}, some, {}}, {{}, {}, {}}}) {
    CHECK(largest_difference(distribution_on_grid(sw, grid), distribution_on_grid(root, grid)) < 1e-13);
  }
  CHECK(distribution(sw, some) == distribution_on_grid(sw, {some, {}, {}}));
  for (const int power : {0, 1, 2}) {
    std::vector<double> moment = input::local_moment(root.species[0], root.formulation, 2, power);
    for (double& value : moment) value *= std::pow(std::sqrt(2.0), power);
    CHECK(largest_difference(moment, input::local_moment(sw.species[0], sw.formulation, 2, power)) < 1e-13);
  }
  CHECK_THAT(refusal_of([&] { distribution_on_grid(sw, {some}); }), ContainsSubstring("has 3 velocity axes"));
}

TEST_CASE("Noise has its amplitude, and depends on its seed but not on the grid") {
  const auto ripple = [](const std::string& points, int seed) {
    std::vector<double> density =
        density_in(state_of(planar + "noise = { amplitude = 1e-3, modes = 2, seed = " + std::to_string(seed) + " }",
                            {"space.points=" + points})
                       .snapshot);
    for (double& value : density) value -= 1;
    return density;
  };
  const std::vector<double> coarse = ripple("[8,6]", 1), fine = ripple("[16,6]", 1);
  CHECK(std::abs(input::mean_of(coarse)) < 1e-15);
  CHECK(std::sqrt(std::inner_product(coarse.begin(), coarse.end(), coarse.begin(), 0.0) / 48) ==
        Approx(1e-3).epsilon(1e-10));
  for (std::size_t j = 0; j < coarse.size(); ++j) CHECK(fine[2 * j] == Approx(coarse[j]).margin(1e-15));
  CHECK(largest_difference(coarse, ripple("[8,6]", 2)) > 1e-3);
  // The twelve cosines, summed in Python. A seed must keep its meaning.
  CHECK(coarse[9] == Approx(-0.00024596100325690424).epsilon(1e-10));
  const Snapshot given =
      state_of(planar + "distribution = 'exp(-(vx^2 + vy^2)/2)/(2*pi)'\nnoise = { amplitude = 1e-3, modes = 2 }")
          .snapshot;
  CHECK(density_in(given)[9] - 1 == Approx(coarse[9]).epsilon(1e-6));
}

TEST_CASE("Values that no run could start from are refused with their place") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"density = 'cos(x)'", "species.electrons.density: is -0.707"},
      {"temperature = 'cos(x) + 0.5'", "thermal_speed: is "},
      {"drift = [0, '1/y']", "species.electrons.drift: is inf at x = 0, y = 0"},
      {"perturbation = [{ amplitude = 0.6 }, { amplitude = 0.6 }]",
       "perturbation: makes the density negative at x = 3.14159"},
      {"noise.amplitude = 0.9", "noise: makes the density negative"},
      {"distribution = 'sqrt(1 - vx^2 - vy^2)'", "nan at x = 0, y = 0, vx = "},
      {"distribution = 'exp(-vx^2)'", "must fall off"},
      {"[field]\nexternal = '0.1/x'", "field.external: E_x is not finite (inf) at x = 0, y = 0, t = 0"},
      {"[field]\nexternal_magnetic = [0, 0, 'log(y)']", "field.external_magnetic: B_z is not finite"},
      {"[field]\nmodel = 'maxwell'\nlight_speed = 9\ninitial_electric = [0, '1/x', 0]", "E_y is not finite"}};
  for (const auto& [lines, message] : cases) {
    CHECK_THAT(refusal_of([&, &lines = lines] { state_of(planar + lines); }), ContainsSubstring(message));
  }
}

TEST_CASE("A set-up reports its progress, and can be abandoned") {
  const Problem problem = parse(planar + "distribution = '" + flowing + "'").problem;
  std::vector<double> shares;
  initial_state(problem, [&](const std::string&, double share) { shares.push_back(share); });
  CHECK((shares.size() > 10 && std::is_sorted(shares.begin(), shares.end()) && shares.back() == 1));
  CHECK_THROWS_AS(initial_state(problem, [](const std::string&, double) { throw RunError("stop"); }), RunError);
}

TEST_CASE("Maxwell's fields start as given, with a warning where they suit the plasma ill") {
  const std::string maxwell = planar + "[field]\nmodel = 'maxwell'\nlight_speed = 10\n";
  const Snapshot state =
      state_of(maxwell + "initial_electric = [0, 2, 0]\ninitial_magnetic = [0, 0, 'y']").snapshot;
  REQUIRE(state.fields.size() == 288);
  CHECK((state.fields[47] == 0 && state.fields[48] == 2 &&
         state.fields[5 * 48 + 8] == Approx(4 * std::acos(-1.0) / 6)));

  const auto warnings = [&](const Overrides& overrides) {
    Overrides all = {"space={points=[16,12], order=4}", "species.electrons.modes=15"};
    all.insert(all.end(), overrides.begin(), overrides.end());
    return all_of(state_of(maxwell, all).warnings);
  };
  const std::string sheet = "field.initial_magnetic.z=0.005*cos(x)";
  CHECK(warnings({"field.initial_electric=[cos(x+y/2), -2*cos(x+y/2), 0]"}).empty());
  CHECK(warnings({"species.electrons.thermal_speed=[1,3]", "field.initial_magnetic.z=1e-4*cos(x)"}).empty());
  CHECK(warnings({"species.electrons.drift=0.3*sin(x)"}).empty());
  CHECK(warnings({sheet, "species.electrons.drift.y=-0.5*sin(x)"}).empty());
  CHECK_THAT(warnings({sheet}), ContainsSubstring("does not match c^2 curl B"));
  CHECK_THAT(warnings({sheet, "species.electrons.drift.y=0.5*sin(x)"}), ContainsSubstring("does not match"));
  CHECK_THAT(warnings({"field.initial_electric.x=cos(x)"}),
             ContainsSubstring("initial_electric has a divergence of up to 1,"));
  CHECK_THAT(warnings({"species.electrons.drift.y=0.1"}), ContainsSubstring("net current of (0, -0.1, 0)"));
  CHECK_THAT(warnings({"field.light_speed=2"}), ContainsSubstring("near the speed of light"));
}
