#include "vlaskew/advice.hpp"

#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("Advice says what will be conserved") {
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{}, "particles, energy, the L2 norm."},
      {{"species.electrons.modes=100"}, "momentum, the L2 norm."},
      {{"species.electrons.drift=1"}, "particles, the L2 norm."},
      {{"formulation=sqrt"}, "particles, the L2 norm."},
      {{"time.integrator=rk3"}, "particles."},
      {{"conservation.exact=true"}, "particles, momentum, energy."}};
  for (const auto& [overrides, kept] : cases) {
    CHECK_THAT(all_of(advise(parse(minimal, overrides)).notes), ContainsSubstring("to round-off: " + kept));
  }
}

TEST_CASE("Advice points to faster settings only where they are not in use") {
  CHECK_THAT(all_of(advise(parse(minimal)).notes), ContainsSubstring("split4") && ContainsSubstring("scale = 0.6"));
  const Advice tuned = advise(parse(minimal, {"time.integrator=split4", "species.electrons.scale=0.6"}));
  CHECK_THAT(all_of(tuned.notes), !ContainsSubstring("split4") && !ContainsSubstring("scale ="));
}

TEST_CASE("Advice rules out recurrence only where collisions are strong enough") {
  const auto notes = [](const std::string& rate) {
    return all_of(advise(parse(minimal, {"species.electrons.collisions.rate=" + rate})).notes);
  };
  CHECK_THAT(notes("10"), ContainsSubstring("No recurrence"));
  CHECK_THAT(notes("1e-6"), ContainsSubstring("recurrence time") && ContainsSubstring("100% of a wave returns"));
}

TEST_CASE("Advice finds a net charge in a distribution") {
  for (const char* formulation : {"formulation=sw", "formulation=sqrt"}) {
    const Advice advice =
        advise(parse(minimal + "[species.ions]\ncharge = 1\ndistribution = '3*exp(-v^2)/sqrt(pi)'", {formulation}));
    CHECK_THAT(all_of(advice.warnings), ContainsSubstring("net charge density of 2 "));
  }
}

TEST_CASE("Advice refuses what a run would") {
  CHECK(refusal_of([] {
          advise(parse(minimal, {"time.integrator=rk3", "time.step=1"}));
        }).rfind("time.step", 0) == 0);
  const std::string huge = "[space]\nlength=1\npoints=4194304\n[time]\nstep=1\nend=1\n[species.a]\nmodes=16384";
  CHECK_THAT(refusal_of([&] { advise(parse(huge)); }), ContainsSubstring("memory"));
}

TEST_CASE("Advice says what is conserved with more axes") {
  const std::string maxwell = "field={model=maxwell, light_speed=10}";
  const std::vector<std::pair<Overrides, std::string>> cases = {
      {{}, "particles, energy, the L2 norm."},
      {{"species.electrons.modes.y=4"}, "the L2 norm."},
      {{"species.electrons.drift.y=1"}, "particles, the L2 norm."},
      {{"velocity.dimensions=3", "species.electrons={modes=[9,5,4], drift=[0,0,1]}"}, "particles, energy, the L2"},
      {{"time.integrator=rk4"}, "particles."},
      {{"field.external_magnetic.z=1", "conservation.exact=true"}, "particles, energy."},
      {{maxwell}, "particles, energy, the L2 norm, Gauss's law, div B."}};
  for (const auto& [overrides, kept] : cases) {
    CHECK_THAT(all_of(advise(parse(planar, overrides)).notes), ContainsSubstring("to round-off: " + kept));
  }
}
