// Files of runs with walls and sources.
#include <cmath>

#include "output/support.hpp"
#include "support/catch.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/run.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

const char* const bounded_case = R"toml(
space = { length = 8, origin = -3, points = 16, order = 4 }
time = { step = 0.05, end = 0.6, integrator = "rk4" }
output = { every = 0.1, snapshot_every = 0.3 }
boundary.x_low = { particles = "open", potential = "sin(2*t)" }
boundary.x_high = { particles = "absorbing", potential = "floating", emit.electrons.density = "0.1*t" }
species.electrons = { modes = 21, source.rate = "0.1*exp(-x^2)" }
species.ions = { modes = 15, charge = 1, mass = 4, temperature = 1 }
)toml";

Configuration between_walls(const Words& overrides = {}) {
  return parse_configuration(bounded_case, "case.toml", overrides);
}

}  // namespace

TEST_CASE("A bounded run resumes bit for bit, and its budgets close in the summary") {
  const Words extra = GENERATE(Words{"time.integrator=midpoint"},
                               Words{"space.length=[8, 5]", "space.points=[8, 4]", "time.integrator=midpoint",
                                     "space.origin=[-3, 1]", "species.electrons.modes=7", "species.ions.modes=5"});
  const Folder folder;
  const RunSummary summary = run(between_walls(extra), folder / "whole.h5");
  run(between_walls(extra), folder / "pieces.h5", stopping());
  while (resume(folder / "pieces.h5", {}, stopping()).status != Status::complete) {
  }
  check_same(folder / "whole.h5", folder / "pieces.h5");
  CHECK(summary.has_walls);
  CHECK(read_variable(folder / "whole.h5", "wall_particles").back() > 0.01);
  CHECK(read_variable(folder / "whole.h5", "x").front() == -3 + (extra.size() == 1 ? 0.25 : 0.5));
  CHECK(std::max(summary.particles_drift, summary.energy_drift) < 1e-12);
}

TEST_CASE(
    "A run from initial.file keeps a wall's charge and an open end's inflow, and convert keeps the accounts") {
  const Folder folder;
  const Words root = {"formulation=sqrt"};
  run(between_walls(root), folder / "whole.h5");
  run(between_walls(root + Words{"time.end=0.3"}), folder / "first.h5");
  const Words onward = root + Words{"initial.file=" + folder / "first.h5"};
  run(between_walls(onward), folder / "second.h5");
  for (const char* name : {"wall_charge", "wall_potential", "particles"}) {
    CHECK(read_variable(folder / "second.h5", name).back() ==
          Approx(read_variable(folder / "whole.h5", name).back()).epsilon(1e-12));
  }
  run(between_walls(onward + Words{"initial.resample=true", "space.points=24"}), folder / "finer.h5");
  CHECK(read_variable(folder / "finer.h5", "wall_charge").back() ==
        Approx(read_variable(folder / "whole.h5", "wall_charge").back()).epsilon(0.05));
  CHECK_THROWS_AS(
      run(between_walls(onward + Words{"boundary={x_low=false, x_high=false}"}), folder / "periodic.h5"),
      InputError);

  convert_file_to_sw(folder / "whole.h5", folder / "sw.h5");
  for (const char* name : {"wall_particles", "wall_work", "source_particles", "filter_energy", "x"})
    CHECK(read_variable(folder / "sw.h5", name) == read_variable(folder / "whole.h5", name));
}

TEST_CASE("A scan over a wall's potential equals the single runs") {
  const Folder folder;
  write_bytes(folder / "case.toml", bounded_case);
  REQUIRE(program(folder, {"scan", "case.toml", "--vary", "boundary.x_low.potential=-1,2", "-o", "scan"}).status ==
          0);
  run(between_walls({"boundary.x_low.potential=2"}), folder / "single.h5");
  check_same(folder / "single.h5", folder / "scan/0001.h5", 1e-13);
}
