// Files of runs with collisions, layers, fixed species and units.
#include <cmath>

#include "output/support.hpp"
#include "support/catch.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/run.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

const Words relaxing = {"units={density='1e19 m^-3', temperature='2 keV'}",
                        "species.electrons={bgk='20 GHz', krook='1 + cos(x/2)', drift=0.2}",
                        "species.dust={fixed=true, charge=1, density='0.1 + 0.05*sin(x/2)'}", "time.end=0.25"};

}  // namespace

TEST_CASE("A relaxing run resumes bit for bit, and its budgets close in the summary", "[slow]") {
  const Words extra = GENERATE(Words{"species.electrons.dougherty=0.5", "species.electrons.adapt.tolerance=0.001"},
                               Words{"formulation=sqrt", "time.integrator=split4"});
  const Folder folder;
  const Configuration configuration = small(relaxing + extra + Words{"conservation.exact=true"});
  const RunSummary summary = run(configuration, folder / "whole.h5");
  run(configuration, folder / "pieces.h5", stopping());
  while (resume(folder / "pieces.h5", {}, stopping()).status != Status::complete) {
  }
  check_same(folder / "whole.h5", folder / "pieces.h5");
  CHECK(std::abs(read_variable(folder / "whole.h5", "krook_energy").back()) > 1e-4);
  CHECK(std::abs(read_variable(folder / "whole.h5", "external_impulse").back()) > 1e-4);
  CHECK(std::max({summary.particles_drift, summary.momentum_drift, summary.energy_drift}) < 1e-13);
}

TEST_CASE("A run from initial.file relaxes to the first run's distribution, and convert keeps what krook added") {
  const Folder folder;
  const Words settings = relaxing + Words{"formulation=sqrt", "time.integrator=rk4", "time.end=0.4"};
  run(small(settings), folder / "whole.h5");
  run(small(settings + Words{"time.end=0.2"}), folder / "first.h5");
  const Words onward = settings + Words{"initial.file=" + folder / "first.h5"};
  run(small(onward), folder / "second.h5");
  CHECK(read_variable(folder / "second.h5", "field_energy").back() ==
        Approx(read_variable(folder / "whole.h5", "field_energy").back()).epsilon(1e-12));
  CHECK_THAT(small(onward + Words{"species.electrons.drift=0"}).warnings.front(),
             ContainsSubstring("whose drift is not that of the run in initial.file"));
  CHECK_THROWS_WITH(small(onward + Words{"units.temperature=1 keV"}), ContainsSubstring("differ from those of"));

  convert_file_to_sw(folder / "whole.h5", folder / "sw.h5");
  for (const char* name : {"krook_energy", "krook_momentum", "krook_particles", "fixed_density"})
    CHECK(read_variable(folder / "sw.h5", name) == read_variable(folder / "whole.h5", name));
  CHECK(read_variable(folder / "sw.h5", "fixed_density")[3] == Approx(0.15).epsilon(1e-14));
}
