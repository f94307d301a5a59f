#include <unistd.h>

#include <filesystem>

#include "input/support.hpp"
#include "vlaskew/output.hpp"
#include "vlaskew/run.hpp"

using namespace vlaskew;
using namespace input_tests;

TEST_CASE("A run starts from an earlier one's file, with that run's settings and no others") {
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("vlaskew-input-" + std::to_string(getpid()));
  fs::create_directories(folder);
  const std::string first = minimal + "modes = 9\nperturbation.amplitude = 0.1\n";
  run(parse(first), (folder / "first.h5").string());

  const std::string next = replaced(first, "end = 1", "end = 2") + "[initial]\nfile = 'first.h5'\n";
  const auto read = [&](const Overrides& overrides) {
    return parse_configuration(next, (folder / "next.toml").string(), overrides);
  };
  const auto message = [&](const std::string& change) { return refusal_of([&] { read({change}); }); };
  CHECK(read({}).problem.initial->time == Approx(1));
  CHECK(read({}).initial_file == (folder / "first.h5").string());
  CHECK(message("species.electrons.perturbation.amplitude=0") == "(accepted)");
  CHECK_THAT(message("species.electrons.drift=1"), ContainsSubstring("species.electrons.drift: has no effect"));
  CHECK_THAT(message("species.electrons.scale=2"), ContainsSubstring("species.electrons.scale: has no effect"));
  CHECK_THAT(message("space.points=16"), ContainsSubstring("is 16, but the state in initial.file has 32"));
  fs::remove_all(folder);
}

TEST_CASE("A run under Maxwell carries on with the earlier run's fields") {
  namespace fs = std::filesystem;
  const fs::path file = fs::temp_directory_path() / ("vlaskew-input-" + std::to_string(getpid()) + ".h5");
  const std::string text = "constants.b = 0.01\n" + planar +
                           "drift = [0, 'b*sin(x)']\nnoise = { modes = 1 }\n"
                           "[field]\nmodel = 'maxwell'\nlight_speed = 5\ninitial_magnetic = [0, 0, 'b*cos(x)']\n";
  run(parse(text), file.string());
  const auto next = [&](const std::string& change) {
    return parse(text, {"initial.file=" + file.string(), "time.end=2", change});
  };
  const Problem problem = next("time.step=0.05").problem;
  CHECK(initial_state(problem).snapshot.fields == read_last_snapshot(file.string()).fields);
  for (const std::string change :
       {"field.initial_magnetic.z=1", "species.electrons.drift.y=1", "species.electrons.noise.seed=2"}) {
    CHECK_THAT(refusal_of([&] { next(change); }), ContainsSubstring("has no effect, because the state comes from"));
  }
  fs::remove(file);
}
