// The refusals of walls, sources and the filter.
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

const std::string bounded = minimal + R"toml(modes = 15
[boundary]
x_low.particles = "absorbing"
x_high.particles = "absorbing"
)toml";

}  // namespace

TEST_CASE("Walls that cannot be run are refused by key, with the cause") {
  const std::string maxwell = "field={model=maxwell, light_speed=10}", plane = "velocity.dimensions=2";
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{"boundary.x_high=false"}, "boundary.x_low: an axis needs a wall at both ends"},
      {{"boundary.y_low.particles=open"}, "boundary.y_low: space has no axis y"},
      {{"boundary.x_low.particles=absorb"}, "did you mean \"absorbing\""},
      {{"boundary.x_low.potential=flaoting"}, "did you mean \"floating\""},
      {{"boundary.x_low.potential=3", "field.model=none"}, "potential: has nothing to hold it"},
      {{"boundary.x_low.potential=3", maxwell, plane}, "potential: has nothing to hold it"},
      {{"boundary.x_low.potential=floating", "field.model=gravity"}, "collects no charge under gravity"},
      {{"boundary.x_low.potential='1/t'"}, "boundary.x_low.potential: "},
      {{"boundary.x_low.laser=[0, 'sin(t)', 0]", maxwell, plane}, "laser: cannot enter through a conductor"},
      {{"boundary.x_low={light=open, laser=[1, 0, 0]}", maxwell, plane}, "laser: has a component along x"},
      {{"boundary.x_low={light=open, laser=[0, 0, 1]}", maxwell, plane}, "laser: E_z cannot act"},
      {{"boundary.x_low.light=open"}, "light: has no effect"},
      {{"space={points=7, order=8}"}, "space.points: a stencil of order 8 needs at least 8 points"},
      {{"space.order=spectral"}, "space.order: an exact derivative needs a periodic box"},
      {{"time.integrator=split4"}, "time.integrator: split2 and split4 stream by an FFT"},
      {{"time={step=-0.01, end=-1}"}, "cannot be brought back"},
      {{"species.electrons.adapt=true"}, "adapt: cannot run with walls"},
      {{"species.electrons.truncation=total", plane}, "truncation: \"total\" cannot run with walls"},
      {{"boundary.x_low.particles=reflecting", "species.electrons.shift=1"}, "shift: must be 0 along x"},
      {{"boundary.x_low.emit.electron.density=1"}, "did you mean \"electrons\""},
      {{"boundary.x_low.emit.electrons.density=-1"}, "density: must not be negative"},
      {{"boundary.x_low.emit.electrons.temperature=2"}, "needs a density or a yield"},
      {{"boundary.x_low.emit.electrons={density=1, temperature=0}"}, "temperature: must be positive"},
      {{"boundary.x_low.emit.electrons={yield=1, from=ions}"}, "from: there is no moving species \"ions\""},
      {{"boundary.x_low.emit.electrons.yield=1", "formulation=sqrt"}, "yield: cannot be used with the square root"},
      {{"boundary.x_low={particles=reflecting, emit.electrons.density=1}"}, "a reflecting wall returns all"},
      {{"species.electrons.source.rate=-1"}, "source.rate: must not be negative"},
      {{"species.electrons.source.rate='sin(x)'"}, "source.rate: "},
      {{"species.electrons.source.temperature=1"}, "source.rate: is required"},
      {{"space.filter=-1"}, "space.filter: must not be negative"},
      {{"boundary={x_low.potential='floating', x_high.potential='floating'}"}, "charge"}};
  for (const auto& [overrides, message] : cases) {
    CAPTURE(overrides);
    const Overrides& own = overrides;
    CHECK_THAT(refusal_of([&] { const Simulation simulation(parse(bounded, own).problem); }),
               ContainsSubstring(message));
  }
}

TEST_CASE("An override can make a bounded axis periodic") {
  CHECK(to_toml(parse(bounded, {"boundary={x_low=false, x_high=false}"})) ==
        to_toml(parse(minimal + "modes = 15")));
}

TEST_CASE("An axis still binds to its length and its points") {
  const auto [length, points] = Axis{2.5, 7, 1, true};
  CHECK(length == 2.5);
  CHECK(points == 7);
}
