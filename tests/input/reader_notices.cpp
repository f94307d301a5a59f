// The reader's errors and warnings as data.
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

std::string as_data(const Notice& notice) {
  return name_of(notice.kind) + " " + notice.key + " " + notice.suggested;
}

std::string error_as_data(const std::string& text, const Overrides& overrides = {}) {
  try {
    parse(text, overrides);
  } catch (const InputError& error) {
    return as_data(error.notice());
  }
  return "(accepted)";
}

}  // namespace

TEST_CASE("The reader's errors have a kind, a key and what was likely meant") {
  CHECK(error_as_data(minimal + "vth = 1") == "unknown_key species.electrons.vth species.electrons.thermal_speed");
  CHECK(error_as_data(minimal + "dt = 1") == "unknown_key species.electrons.dt time.step");
  CHECK(error_as_data(minimal + "accuracy = 1") == "unknown_key species.electrons.accuracy accuracy");
  CHECK(error_as_data(minimal + "qwertyuiop = 1") == "unknown_key species.electrons.qwertyuiop ");
  CHECK(error_as_data(minimal, {"species.electron.modes=9"}) == "unknown_key species.electron species.electrons");
  CHECK(error_as_data(replaced(minimal, "end = 1", "")) == "missing_key time.end ");
  CHECK(error_as_data(replaced(minimal, "points = 32", "")) == "missing_key space.points ");
  CHECK(error_as_data(minimal, {"field.model=maxwell"}) == "missing_key field.light_speed ");
  CHECK(error_as_data(minimal, {"velocity.dimensions=2"}) == "missing_key species.electrons.modes ");
  CHECK(error_as_data(minimal, {"time.integrator=gaus4"}) == "invalid_input time.integrator \"gauss4\"");
  CHECK(error_as_data(minimal + "mass = 1.67e-27") == "invalid_input species.electrons.mass \"1.67e-27 kg\"");
}

TEST_CASE("The reader's warnings are notices too") {
  const auto warning = [](const std::string& change) {
    const Configuration configuration = parse(minimal, {change});
    CHECK(texts_of(configuration.notices) == configuration.warnings);
    REQUIRE(configuration.notices.size() == 1);
    return as_data(configuration.notices[0]);
  };
  CHECK(warning("output.every=0.034") == "doubtful_input output.every 0.03");
  CHECK(warning("time.end=1.005") == "doubtful_input time.end ");
  CHECK(warning("species.electrons.drift=3e5") == "doubtful_input species.electrons.drift \"300000 m/s\"");
  CHECK(warning("species.electrons.perturbation={amplitude=0.1, mode=20}") == "too_few_points space.points ");
  CHECK(warning("conservation.exact=true") == "doubtful_input species.electrons.hypercollisions true");
}
