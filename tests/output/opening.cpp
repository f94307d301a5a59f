// Before the first step of a run, or of its continuation.
#include "app/recording/recorded_run.hpp"
#include "app/recording/setup_progress.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/limits.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

TEST_CASE("A run resumes whatever the folder of its initial file is called, and however long its text") {
  const Folder folder;
  std::string text = small_case;
  SECTION("Latin-1") {
    const std::string place = folder / "caf\xe9";
    std::filesystem::create_directory(place);
    run(small({"time.end=0.2"}), place + "/first.h5");
    write_bytes(place + "/case.toml", text + "[initial]\nfile = 'first.h5'\n");
    run(read_configuration(place + "/case.toml"), folder / "a.h5", stopping());
  }
  SECTION("just under the limit") {
    for (int index = 0; text.size() + 70 < limits::file_bytes; ++index) {
      const std::string blanks(std::min<std::size_t>(limits::file_bytes - text.size() - 70, 8000), ' ');
      text += "[species.s" + std::to_string(index) + "]\nmodes=3\ndistribution='exp(-v^2" + blanks + ")'\n";
    }
    const Configuration configuration = parse_configuration(text, "long.toml", {"time.end=0.04"});
    REQUIRE(to_toml(configuration).size() > limits::file_bytes);
    run(configuration, folder / "a.h5", stopping());
  }
  CHECK(resume(folder / "a.h5").status == Status::complete);
}

TEST_CASE("A set-up shows its progress, and can be stopped without harm to the file") {
  const Folder folder;
  write_bytes(folder / "a.h5", "precious");
  Callbacks callbacks;
  callbacks.should_stop = [] { return true; };
  Words tasks;
  callbacks.progress = [&](const Progress& progress) { tasks.push_back(progress.label); };
  CHECK_THROWS_AS(RecordedRun::start(small({"time.integrator=split4"}), folder / "a.h5", {true, {}, {}},
                                     setup_progress_from(callbacks, 0)),
                  SetupStopped);
  CHECK(tasks.size() == 1);
  CHECK((read_bytes(folder / "a.h5") == "precious"));
  CHECK(folder.names() == Words{"a.h5"});
}
