// Bounded plasmas against independent solutions. Each limit is twice the error of a prototype with these settings.
#include "physics/wall_cases.hpp"

using namespace physics_tests;

namespace {

struct SheathCase {
  std::string name;
  Overrides settings;
  double every;
  SheathErrors prototype;  ///< the first two in percent, of 40 electrons and of the mean
};

void check_sheath(const SheathCase& own) {
  const History history = record(problem_from(floating_sheath, own.settings), own.every);
  const SheathErrors errors = sheath_errors(history, own.name);
  CAPTURE(own.name, own.settings, history.notices);
  CHECK(100 * errors.electrons / 40 < 2 * own.prototype.electrons);
  CHECK(100 * errors.mean < 2 * own.prototype.mean);
  CHECK(errors.potential < 2 * own.prototype.potential);
  if (history.problem.formulation == Formulation::sw) CHECK(history.notices.empty());
}

const Overrides usual_windows = joined({window_of("electrons", 65, 5.5, 2), window_of("ions", 65, 0.6, 0.2)});

double percent_off(double value, double expected) { return 100 * std::abs(value / expected - 1); }

/// A pulse comes in at the left.
History light_through(const std::string& right_end, double density, int points = 240) {
  const std::string slab = fmt::format("'{}*(tanh((x-200)/10) - tanh((x-260)/10))/2'", density);
  Overrides settings = joined({grid_of(points, 0.1), {"boundary.x_high.light=" + right_end}});
  if (density > 0)
    settings =
        joined({settings, {"species.e.density=" + slab, "species.i={fixed=true, charge=1, density=" + slab + "}"}});
  return record(problem_from(R"toml(
    space.length = "120*pi"
    velocity.dimensions = 2
    time.end = 160
    field = { model = "maxwell", light_speed = 10 }
    boundary.x_low = { particles = "absorbing", light = "open", laser = [0, "1e-4*sin(t-30)*exp(-((t-30)/8)^2)", 0] }
    boundary.x_high.particles = "absorbing"
    species.e = { density = 0, thermal_speed = 0.05, modes = [9, 5] }
  )toml",
                             settings),
                0.5);
}

/// The wave that leaves at one end, over the pulse's amplitude. The closure's own weights give a wall's value.
double leaving_wave(const Diagnostics& row, int side) {
  const std::size_t points = row.species[0].density.size();
  const auto at = [&](std::size_t depth) {
    const std::size_t j = side == 0 ? depth : points - 1 - depth;
    return (row.electric_field[points + j] + (side == 0 ? -10 : 10) * row.magnetic_field[2 * points + j]) / 2e-4;
  };
  return (7 * at(0) - at(1)) / 6;
}

}  // namespace

TEST_CASE("A gas effuses as the closed form says") {
  const Columns truth = read_columns("walls/effusion");
  for (const auto& [formulation, error] : {std::pair{"sw", 0.002}, std::pair{"sqrt", 0.007}}) {
    const History history = record(
        problem_from(
            absorbing_walls + "space.length = 10\ntime.end = 20\nspecies.gas.charge = 0",
            joined({grid_of(40, 0.1), window_of("gas", 65, 5, 2), {std::string("formulation=") + formulation}})),
        0.5);
    for (std::size_t i = 0; i < history.rows.size(); ++i)
      CHECK(std::abs(history.rows[i].species[0].particles / 10 - truth.at("share_left")[i]) < 2 * error);
  }
}

TEST_CASE("Sheaths agree with the continuum") {
  const Overrides source = {"time.end=200", "species.electrons={density=0, source.rate='0.01*sin(pi*x/Lx)^2'}",
                            "species.ions={density=0, source.rate='0.01*sin(pi*x/Lx)^2'}"};
  const double heavy = 1 / std::sqrt(1836.0);
  const SheathCase cases[] = {
      {"sheath_100", joined({grid_of(80, 0.05), usual_windows}), 0.2, {0.32, 0.33, 0.11}},
      {"sheath_100", joined({grid_of(160, 0.04), usual_windows}), 0.4, {0.08, 0.35, 0.067}},
      {"sheath_100", joined({grid_of(160, 0.04), usual_windows, {"formulation=sqrt"}}), 0.4, {0.32, 1.8, 0.098}},
      {"sheath_1836",
       joined({grid_of(160, 0.04),
               usual_windows,
               window_of("ions", 33, 6 * heavy, 2 * heavy),
               {"species.ions.mass=1836", "time.end=200"}}),
       0.4,
       {0.26, 0.83, 0.14}},
      {"sheath_cold_ions",
       joined(
           {grid_of(160, 0.04), usual_windows, window_of("ions", 65, 0.26, 2), {"species.ions.temperature=0.01"}}),
       0.4,
       {0.21, 0.19, 0.059}},
      {"rf_sheath",
       joined({grid_of(160, 0.4 / 13),
               usual_windows,
               window_of("electrons", 65, 6.5, 2),
               {"boundary.x_low.potential='5*sin(0.25*t)'"}}),
       0.4,
       {0.09, 0.13, 0.12}},
      {"volume_source", joined({grid_of(80, 0.1), usual_windows, source}), 0.2, {0.02, 0.27, 0.009}}};
  for (const SheathCase& own : cases) check_sheath(own);
}

TEST_CASE("A sheath converges", "[slow]") {
  check_sheath(
      {"sheath_100",
       joined({grid_of(400, 0.4 / 33), window_of("electrons", 257, 5.5, 0.5), window_of("ions", 129, 0.6, 0.05)}),
       0.4,
       {0.02, 0.01, 0.011}});
}

TEST_CASE("A collector floats at the potential of Schwager and Birdsall's model", "[slow]") {
  const Columns truth = read_columns("walls/source_collector");
  for (const auto& [modes, steps, wall, plateau] :
       {std::tuple{65, 11, 0.08, 2.0}, std::tuple{129, 17, 0.17, 0.33}}) {
    const History history = record(
        problem_from(
            floating_sheath,
            joined({grid_of(50, 1.0 / steps),
                    window_of("electrons", modes, 5, 2),
                    window_of("ions", modes, 0.5, 0.2),
                    {"space.length=25", "time.end=1000", "species.electrons.density=0", "species.ions.density=0",
                     "boundary.x_low.emit={electrons={density=0.1, yield=1}, ions={density=1, yield=1}}",
                     "boundary.x_high.potential=floating"}})),
        1000);
    CAPTURE(modes, history.notices);
    CHECK(percent_off(history.rows.back().wall_potential[1], truth.at("phi_right").back()) < 2 * wall);
    CHECK(percent_off(central_potential(history.rows.back()), truth.at("phi_centre").back()) < 2 * plateau);
    CHECK(history.notices.empty());
  }
}

TEST_CASE("A thermionic diode carries Langmuir's current") {
  for (const auto& [modes, steps, rate, flux, potential] :
       {std::tuple{129, 35, 2, 0.9, 1.2}, std::tuple{193, 44, 0, 0.28, 0.16}}) {
    const History history =
        record(problem_from(langmuir_diode,
                            joined({grid_of(80, 1.0 / steps), window_of("electrons", modes, 5.75, rate, 0.75)})),
               1);
    const auto collected = [&](int back) { return history.rows.rbegin()[back].species[0].wall_particles[1]; };
    CAPTURE(modes, history.notices);
    CHECK(percent_off(collected(0) - collected(1), 0.137022) < 2 * flux);
    CHECK(percent_off(central_potential(history.rows.back()), 1.653653) < 2 * potential);
    if (rate > 0) CHECK(history.notices.empty());
  }
}

TEST_CASE("A window that is too narrow for a sheath or a diode gets a warning") {
  const History cold = record(problem_from(floating_sheath, joined({grid_of(80, 0.05),
                                                                    usual_windows,
                                                                    window_of("ions", 65, 0.114, 2),
                                                                    {"species.ions.temperature=0.01"}})),
                              100);
  const History diode =
      record(problem_from(langmuir_diode, joined({grid_of(80, 0.025), window_of("electrons", 65, 4, 2)})), 100);
  for (const History* history : {&cold, &diode}) {
    REQUIRE(!history->notices.empty());
    CHECK_THAT(history->notices.front(), ContainsSubstring("is leaving its basis") && !ContainsSubstring("adapt"));
  }
}

TEST_CASE("A beam between grounded walls grows at Pierce's rate") {
  for (const auto& [points, error] : {std::pair{16, 0.47}, std::pair{32, 0.12}}) {
    const History history = record(problem_from(R"toml(
      space.length = "1.5*pi"
      time.end = 60
      field.background = 1
      boundary = { x_low.particles = "open", x_high.particles = "absorbing" }
      species.beam = { modes = 9, drift = 1, thermal_speed = 0.002, density = "1 + 1e-9*sin(pi*x/Lx)" }
    )toml",
                                                grid_of(points, 0.1)),
                                   10);
    const double rate = std::log(central_potential(history.rows[6]) / central_potential(history.rows[5])) / 10;
    CHECK(percent_off(rate, 0.162496) < 2 * error);
  }
}

TEST_CASE("Light meets an open end, a conductor and slabs as transfer matrices say") {
  for (const auto& [name, right_end, density] :
       {std::tuple{"open", "open", 0.0}, std::tuple{"conductor", "conductor", 0.0},
        std::tuple{"overdense", "open", 4.0}, std::tuple{"underdense", "open", 0.5}}) {
    const Columns truth = read_columns(std::string("walls/light_") + name);
    const History history = light_through(right_end, density);
    const int sides = std::string(right_end) == "open" ? 2 : 1;
    double pulse = 0, error = 0, left[2] = {}, true_left[2] = {};
    for (std::size_t i = 0; i < history.rows.size(); ++i) {
      pulse += std::pow(truth.at("incoming")[i], 2);
      CHECK(history.rows[i].gauss_error < 1e-12);
      for (int side = 0; side < sides; ++side) {
        const double wave = leaving_wave(history.rows[i], side);
        const double expected = truth.at(side == 0 ? "leaving_left" : "leaving_right")[i];
        error = std::max(error, std::abs(wave - expected));
        left[side] += wave * wave;
        true_left[side] += expected * expected;
      }
    }
    CAPTURE(name);
    CHECK(error < 2 * 0.004);
    for (int side = 0; side < sides; ++side) CHECK(std::abs(left[side] - true_left[side]) < 2 * 0.006 * pulse);
  }
}

TEST_CASE("An open end returns under 1e-4 of a pulse's energy at 40 points a wavelength") {
  // Each half has left by t = 70, and what an end returned is still in the box.
  const History history = record(problem_from(R"toml(
    space = { length = "240*pi", points = 480, order = 4 }
    velocity.dimensions = 3
    time = { step = 0.05, end = 75, integrator = "rk4" }
    boundary.x_low = { particles = "absorbing", light = "open" }
    boundary.x_high = { particles = "absorbing", light = "open" }
    species.e = { density = 0, thermal_speed = 0.05, modes = 3 }
    [field]
    model = "maxwell"
    light_speed = 10
    initial_electric = [0, "sin(x/10)*exp(-((x-Lx/2)/80)^2)", "cos(x/10)*exp(-((x-Lx/2)/80)^2)"]
  )toml"),
                                 75);
  const Diagnostics &first = history.rows.front(), &last = history.rows.back();
  CHECK(last.field_energy < 1e-4 * first.field_energy);
  // The filter takes the sawtooth that the closure makes.
  for (const double work : last.wall_work) CHECK(work == Approx(-first.field_energy / 2).epsilon(0.01));
}

TEST_CASE("From the physics alone, a sheath and a diode give their counts to 1%", "[slow]") {
  const Overrides counts = {"accuracy_of=['particles']"};
  CHECK(sheath_errors(Searched(floating_sheath, counts).history(0.1), "sheath_100").electrons < 0.01 * 40);
  CHECK(sheath_errors(Searched(langmuir_diode).history(0.1), "langmuir_diode").electrons < 0.01 * 2.0555);
}

TEST_CASE("The filter takes the sawtooth from a shock in a periodic box", "[slow]") {
  const History history = Searched(trap("shock_sawtooth")).history(1);
  const std::vector<double>& density = history.rows.back().species[0].density;
  const auto worst = [&](double from, double to, double expected) {
    double error = 0;
    for (std::size_t j = 0; j < density.size(); ++j) {
      const double x = 2.0 * static_cast<double>(j) / static_cast<double>(density.size());
      if (x > from && x < to) error = std::max(error, std::abs(density[j] - expected));
    }
    return error;
  };
  // The shock is at 0.23, and spreads over a few cells.
  CHECK(worst(0, 0.2, 0.125) < 1e-3);
  CHECK(worst(0.31, 0.36, 0.171) < 0.01);
  CHECK(worst(0.5, 0.55, 0.649) < 0.01);
}

TEST_CASE("The bounded examples show what their headers say", "[slow]") {
  const auto shipped = [](const std::string& name, double every) {
    History history = record(example_problem(name), every);
    CAPTURE(name, history.notices);
    CHECK(history.notices.empty());
    return history;
  };
  CHECK(sheath_errors(shipped("floating_sheath", 0.4), "sheath_100").mean < 0.01);
  CHECK(sheath_errors(shipped("rf_sheath", 0.4), "rf_sheath").mean < 0.01);
  const SheathErrors diode = sheath_errors(shipped("thermionic_diode", 1), "langmuir_diode");
  CHECK(diode.potential < 0.01);

  const History laser = shipped("laser_slab", 20);
  // By t = 60 all of the pulse is inside, and nothing has left.
  const double pulse = laser.rows[3].wall_work[0];
  CHECK(-laser.rows.back().wall_work[1] / pulse == Approx(0.967).margin(0.01));

  const Diagnostics strip = shipped("biased_wall", 20).rows.back();
  const std::size_t middle = std::size_t{12} * 32;
  CHECK(strip.species[0].density[middle] < 0.1 * strip.species[0].density[0]);
  CHECK(strip.species[1].wall_particles[0] > 1.1 * strip.species[1].wall_particles[1]);
}
