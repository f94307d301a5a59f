// The Orszag-Tang vortex and reconnection against independent programs, and what total degree leaves unchanged.
#include <regex>

#include "physics/support.hpp"
#include "support/constants.hpp"
#include "vlaskew/examples.hpp"

using namespace physics_tests;

namespace {

/// The largest error of the magnetic energy in the plane, over its first value.
double vortex_error(const History& history, const std::string& column) {
  const std::vector<double> right = read_columns("magnetised/orszag_tang").at(column);
  const auto in_plane = [&](std::size_t i) {
    return history.rows.at(i).magnetic_energy[0] + history.rows.at(i).magnetic_energy[1];
  };
  double error = 0;
  for (std::size_t i = 0; i < history.rows.size(); ++i)
    error = std::max(error, std::abs(in_plane(i) / in_plane(0) - right.at(i)));
  return error;
}

/// The range of the flux function along the first sheet, which is a quarter of the way up.
double island_flux(const Problem& problem, const Diagnostics& row) {
  const std::vector<Axis> axes = axes_of(problem.space);
  const auto first =
      row.magnetic_field.begin() + std::ptrdiff_t{axes[0].points} * (axes[1].points + axes[1].points / 4);
  const std::vector<double> across(first, first + axes[0].points);
  std::vector<double> flux(200);
  for (int mode = 1; 2 * mode < axes[0].points; ++mode) {
    const Complex amplitude = fourier_mode(across, mode) / Complex(0, 2 * pi * mode / axes[0].length);
    for (std::size_t i = 0; i < flux.size(); ++i)
      flux[i] += std::real(amplitude * std::polar(1.0, 2 * pi * mode * static_cast<double>(i) / 200));
  }
  const auto [least, most] = std::minmax_element(flux.begin(), flux.end());
  return *most - *least;
}

}  // namespace

TEST_CASE("Orszag-Tang matches an independent program by total degree", "[slow]") {
  const Overrides same = {"species.electrons.modes=7",
                          "species.ions.modes=9",
                          "species.electrons.scale=1",
                          "species.ions.scale=0.2",
                          "species.electrons.hypercollisions.rate=1.5",
                          "species.ions.hypercollisions.rate=0.06",
                          "time.step=0.625"};
  CHECK(vortex_error(record(example_problem("orszag_tang", same), 10), "total_7_9") < 1e-3);
}

TEST_CASE("Orszag-Tang matches an independent program in the hybrid model", "[slow]") {
  const History shipped = record(example_problem("orszag_tang_hybrid"), 10);
  CHECK(vortex_error(shipped, "hybrid_converged") < 0.002);
  CHECK(shipped.notices.empty());
  CHECK(budget(shipped, Invariant::energy).drift < 1e-7);
  Overrides same = {"species.ions.hypercollisions.rate=0.06"};
  CHECK(vortex_error(record(example_problem("orszag_tang_hybrid", same), 10), "hybrid_9") < 1e-4);
  same.insert(same.end(), {"field.electrons.mass=0", "time.step=10/3"});
  CHECK(vortex_error(record(example_problem("orszag_tang_hybrid", same), 10), "hybrid_9_massless") < 1e-4);
}

TEST_CASE("From the physics alone, the hybrid vortex gets a few degrees, and is right", "[slow]") {
  const std::string text =
      std::regex_replace(std::string(example("orszag_tang_hybrid").text),
                         std::regex("\n(points|order|step|integrator|truncation|modes|shift|scale) = .*"), "");
  const Searched searched(text, {"time.end=400"});
  const Species& ions = searched.problem().species[0];
  CHECK(ions.truncation == Truncation::total);
  CHECK(ions.modes <= 13);
  CHECK(vortex_error(searched.history(10), "hybrid_converged") < 0.01);
}

TEST_CASE("The example of Orszag-Tang is right to its end, and draws no warning", "[slow]") {
  const History history = record(example_problem("orszag_tang"), 10);
  CHECK(vortex_error(history, "converged") < 0.008);
  CHECK(history.notices.empty());
}

TEST_CASE("Pair reconnection has the converged flux to its end, and draws no warning", "[slow]") {
  const History history = record(example_problem("pair_reconnection"), 2);
  const std::vector<double> right = read_columns("magnetised/pair_reconnection").at("converged");
  REQUIRE(history.rows.size() == 33);
  // The unit of flux is B0 d = 2.
  for (std::size_t i = 0; i < history.rows.size(); ++i)
    CHECK(island_flux(history.problem, history.rows[i]) / 2 == Approx(right[i]).epsilon(0).margin(0.01));
  CHECK(history.notices.empty());
}

TEST_CASE("By total degree, turning the magnetic field about the wave vector changes nothing") {
  const auto history_at = [](double angle) {
    return record(problem_from(R"toml(
      constants = { angle = 0 }
      space = { length = "4*pi", points = 12 }
      velocity = { dimensions = 3 }
      time = { step = 0.05, end = 6, integrator = "rk4" }
      species.electrons = { truncation = "total", modes = 9, perturbation = { amplitude = 0.3 } }
      field = { model = "maxwell", light_speed = 3, external_magnetic = [0.4, "cos(angle)", "sin(angle)"] }
    )toml",
                               {fmt::format("constants.angle={}", angle)}),
                  1);
  };
  const History straight = history_at(0), turned = history_at(0.6);
  for (std::size_t i = 0; i < straight.rows.size(); ++i)
    CHECK(turned.rows[i].field_energy == Approx(straight.rows[i].field_energy).epsilon(1e-10));
}

TEST_CASE("Collisions by total degree converge to those of a box") {
  const std::string rate = GENERATE("bgk", "dougherty", "krook");
  const auto last_of = [&](const std::string& truncation, const std::string& frequency) {
    return record(problem_from(R"toml(
      space = { length = "4*pi", points = 8 }
      velocity = { dimensions = 2 }
      time = { step = 0.05, end = 2, integrator = "rk4" }
      field.external_magnetic = [0, 0, 0.5]
      [species.electrons]
      thermal_speed = [0.9, 1.1]
      perturbation = { amplitude = 0.1 }
      modes = 25
      scale = 1
      hypercollisions = false
    )toml",
                               {"species.electrons.truncation=" + truncation,
                                "species.electrons." + rate + "=" + frequency}),
                  2)
        .rows.back();
  };
  CAPTURE(rate);
  const double in_box = last_of("box", "0.5").field_energy;
  REQUIRE(last_of("box", "0").field_energy != Approx(in_box).epsilon(0.02));
  CHECK(last_of("total", "0.5").field_energy == Approx(in_box).epsilon(1e-4));
}
