// The host's threads change no result.
#include "support/host_threads.hpp"

#include "support.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

Problem wide_problem(const std::string& more) {
  return parse_configuration(
             "[space]\nlength = [20, 10]\npoints = [50, 21]\n[time]\nstep = 0.01\nend = 0.02\nintegrator = 'rk4'\n"
             "[species.e]\nmodes = [15, 11]\n" +
                 more,
             "wide", {})
      .problem;
}

}  // namespace

TEST_CASE("An initial state does not depend on the threads that project it") {
  const Problem problem =
      wide_problem(GENERATE("thermal_speed = ['1 + 0.1*cos(pi*x/10)', '1 + 0.1*sin(pi*y/5)']",
                            "distribution = 'exp(-(vx - 0.2*sin(pi*x/10)*cos(pi*y/5))^2/2 - vy^2/2)'",
                            "distribution = '(2 + cos(pi*x/10)) * exp(-vx^2/2 - vy^2/2)'"));
  const auto start = [&](int threads) {
    return Simulation(problem, {Shape::automatic, threads}).snapshot().species[0].coefficients;
  };
  CHECK((start(1) == start(0)));
}

TEST_CASE("Threads evaluate an external field as one does, and find where it fails") {
  const auto end = [](const std::string& field, int threads) {
    Simulation simulation(wide_problem("[field]\nexternal = ['" + field + "', 0, 0]"), {Shape::automatic, threads});
    simulation.advance(2);
    return simulation.snapshot().species[0].coefficients;
  };
  CHECK((end("sin(pi*x/10 - 30*t) * cos(pi*y/5)", 1) == end("sin(pi*x/10 - 30*t) * cos(pi*y/5)", 0)));
  CHECK_THROWS_WITH(end("y > 9 && t > 0.012 ? 1/0 : 0", 0),
                    ContainsSubstring("field.external is infinite at x = 0, y = 9.04762, t = 0.015"));
}

TEST_CASE("Work in parallel takes each piece once, and throws the error of the first") {
  std::vector<int> taken(1000);
  in_parallel(taken.size(), 3, [&](std::size_t piece, int /*thread*/) { ++taken[piece]; });
  CHECK(taken == std::vector<int>(taken.size(), 1));
  const auto fail = [](std::size_t piece, int /*thread*/) {
    if (piece >= 400) throw std::runtime_error(std::to_string(piece));
  };
  CHECK_THROWS_WITH(in_parallel(1000, 3, fail), "400");
}

}  // namespace vlaskew
