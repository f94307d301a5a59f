// The kinds, keys and suggested values of what is found before a run starts.
#include "input/support.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

Notices notices_with(const Overrides& overrides, const std::string& text = minimal) {
  const InitialState state = initial_state(parse(text, overrides).problem);
  CHECK(state.warnings == texts_of(state.notices));
  return state.notices;
}

/// Requires one notice of this kind and key, whose suggested value makes it go away.
void check_cured(Overrides overrides, Notice::Kind kind, const std::string& key,
                 const std::string& text = minimal) {
  INFO(all_of(overrides));
  const Notices notices = notices_with(overrides, text);
  REQUIRE(notices.size() == 1);
  CHECK(notices[0].kind == kind);
  REQUIRE(notices[0].key == key);
  overrides.push_back(key + "=" + notices[0].suggested);
  CHECK(all_of(texts_of(notices_with(overrides, text))).empty());
}

}  // namespace

TEST_CASE("The initial state's warnings suggest a value that cures them") {
  using Kind = Notice::Kind;
  check_cured({"species.electrons={modes=21, scale=1.5}"}, Kind::projection_error, "species.electrons.modes");
  check_cured({"species.electrons={modes=21, scale=5}"}, Kind::basis_unsuited, "species.electrons.scale");
  check_cured({"species.electrons={modes=21, drift=8, shift=0}"}, Kind::basis_unsuited, "species.electrons.shift");
  check_cured({"species.electrons.scale=[1, 4]"}, Kind::basis_unsuited, "species.electrons.scale", planar);
  check_cured({"field.external=cos(3*x)"}, Kind::too_few_points, "space.points");
  check_cured({"field.external=exp(-((t - 0.5123)/1e-3)^2)"}, Kind::step_too_long, "time.step");
}

TEST_CASE("An unstable step is refused with a stable one") {
  for (const double direction : {1, -1}) {
    Problem problem = parse(minimal, {"time.integrator=rk4"}).problem;
    problem.time.step = problem.time.end = direction;
    const Snapshot start = initial_state(problem).snapshot;
    Notice notice;
    try {
      require_stable_step(problem, start);
    } catch (const InputError& error) {
      notice = error.notice();
    }
    REQUIRE(notice.kind == Notice::Kind::unstable_step);
    CHECK(notice.key == "time.step");
    problem.time.step = std::stod(notice.suggested);
    CHECK(problem.time.step * direction > 0);
    CHECK_NOTHROW(require_stable_step(problem, start));
  }
}
