// Each command of the real program: its status, and what goes to which stream.
#include <algorithm>

#include "cli/durations.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/messages.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

TEST_CASE("run names its output after the configuration, and says how to plot it") {
  const Folder folder;
  write_bytes(folder / "my case.toml", small_case);
  const Outcome first = program(folder, {"run", "--set", "time.end=0.1", "my case.toml"});
  CHECK(first.status == 0);
  CHECK_THAT(first.out, ContainsSubstring("complete at t = 0.1") &&
                            ContainsSubstring("with: vlaskew plot 'my case.h5' -o figure.png"));
  CHECK_THAT(first.err, !ContainsSubstring("\r"));

  CHECK_THAT(program(folder, {"run", "bernstein", "--set", "time.end=0.5"}).out,
             ContainsSubstring("vlaskew plot bernstein.h5"));

  const Outcome again = program(folder, {"run", "my case.toml"});
  CHECK(again.status == 2);
  CHECK_THAT(again.err, ContainsSubstring("--force"));
  const Outcome forced =
      program(folder, {"run", "my case.toml", "--force", "--quiet", "--kokkos-disable-warnings"});
  CHECK(forced.status == 0);
  CHECK(forced.out.empty());
  CHECK_THAT(program(folder, {"info", "my case.h5"}).out, ContainsSubstring("complete at t = 0.8"));
  CHECK_THAT(program(folder, {"resume", "my case.h5"}).out, ContainsSubstring("already complete"));
}

TEST_CASE("A failed run exits 1, and warnings go to stderr") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Outcome outcome =
      program(folder, {"run", "small.toml", "--set", "field.external=sqrt(0.5-t)", "--set", "output.every=0.05"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, ContainsSubstring("warning: output.every") && ContainsSubstring("so far is in small.h5"));
  CHECK_THAT(program(folder, {"info", "small.h5"}).out, ContainsSubstring("failed"));
}

TEST_CASE("Bad input exits 2 with one line that names the cause", "[slow]") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"rnu"}, "`vlaskew run`"},
      {{"run"}, "CONFIG"},
      {{"run", "absent.toml"}, "No such file"},
      {{"run", "small.toml", "--frce"}, "--frce"},
      {{"run", "small.toml", "--kokkos-nothing=1"}, "--kokkos-nothing"},
      {{"run", "small.toml", "--set", "time.ned=1"}, "time.ned"},
      {{"run", "small.toml", "--max-wall-time", "soon"}, "--max-wall-time"},
      {{"run", "small.toml", "--shape", "round"}, "--shape"},
      {{"run", "small.toml", "-o", "absent/a.h5"}, "No such file"},
      {{"run", "small.toml", "-o", ".", "--force"}, "folder"},
      {{"run", "small.toml", "-o", "small.toml", "--force"}, "this is the configuration"},
      {{"resume", "small.toml"}, "not an HDF5 file"},
      {{"info", "."}, "not a file"},
      {{"example", "two_steam"}, "two_stream"},
      {{"convert", "a.h5", "-o", "b.h5", "--to", "sqrt"}, "--to"},
      {{"convert", "a.h5", "-o", "b.h5", "--to", "sw", "--modes", "0"}, "--modes"},
      {{"convert", "a.h5", "-o", "b.h5", "--to", "sw", "--scale", "0"}, "--scale"},
      {{"scan", "small.toml", "-o", "scan", "--vary", "time.step=1:2"}, "FROM:TO:COUNT"},
      {{"scan", "small.toml", "-o", "scan", "--vary", "time.stp=1,2"}, "time.stp"}};
  for (const auto& entry : cases) {
    const Outcome outcome = program(folder, entry.first);
    CAPTURE(entry.first, outcome.err);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
    const std::string error = outcome.err.substr(std::min(outcome.err.find("error: "), outcome.err.size()));
    CHECK_THAT(error, ContainsSubstring(entry.second));
    CHECK(std::count(error.begin(), error.end(), '\n') == 1);
  }
  CHECK(folder.names() == Words{"small.toml"});
}

TEST_CASE("check, example, theory, info and help print what they promise") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Outcome checked = program(folder, {"check", "small.toml", "--set", "space.points=14"});
  CHECK(checked.status == 0);
  CHECK(checked.out == to_toml(small({"space.points=14"})));
  CHECK_THAT(checked.err, ContainsSubstring("ecurrence"));
  CHECK(program(folder, {"example", "two_stream"}).out == std::string(example("two_stream").text));
  CHECK_THAT(program(folder, {"example"}).out, ContainsSubstring("ion_acoustic"));
  CHECK_THAT(program(folder, {"theory", "linear_landau", "--json"}).out,
             ContainsSubstring("\"growth_rate\": -0.851"));
  CHECK_THAT(program(folder, {"info"}).out, ContainsSubstring(build_info().backend));
  CHECK_THAT(program(folder, {"scan", "--help"}).out, ContainsSubstring("--vary"));
  CHECK(program(folder, {"--version"}).out == "vlaskew " + build_info().version + "\n");
}

TEST_CASE("convert takes a mode count and a scale") {
  const Folder folder;
  run(small({"formulation=sqrt"}), folder / "root.h5");
  CHECK(program(folder, {"convert", "root.h5", "-o", "sw.h5", "--to", "sw", "--modes", "9", "--scale", "3/2"})
            .status == 0);
  CHECK(read_last_snapshot(folder / "sw.h5").species[1].coefficients ==
        convert_to_sw(read_last_snapshot(folder / "root.h5"), 9, 1.5).species[1].coefficients);
  const Words again = {"convert", "root.h5", "-o", "sw.h5", "--to", "sw", "--force"};
  CHECK_THAT(program(folder, again + Words{"--scale", "1e-6"}).err, ContainsSubstring("loses up to 1 of f"));
  CHECK(program(folder, again + Words{"--modes", "40"}).err.empty());
}

TEST_CASE("Suggested commands can be pasted, and a guess is offered only if it is near") {
  const Folder folder;
  const std::string name = "it's a $run.h5", word = R"('it'\''s a $run.h5')";
  run(small(), folder / name, stopping());
  CHECK_THAT(program(folder, {"run", name}).err, ContainsSubstring("vlaskew resume " + word));
  CHECK_THAT(program(folder, {"info", name}).out, ContainsSubstring("vlaskew resume " + word));
  CHECK_THAT(program(folder, {"resume", name, "--set", "time.step=1"}).err,
             ContainsSubstring("--set 'initial.file=" + word.substr(1)));
  CHECK_THAT(program(folder, {"my case.toml"}).err, ContainsSubstring("vlaskew run 'my case.toml'"));
  CHECK(shell_word("-a.h5") == "./-a.h5");
  CHECK_THAT(program(folder, {"resum"}).err, ContainsSubstring("`vlaskew resume`"));
  CHECK_THAT(program(folder, {"simulate"}).err, !ContainsSubstring("did you mean"));
}

TEST_CASE("Processes that another MPI's launcher has started say so") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Words launcher = {"env",
                          "ASAN_OPTIONS=detect_leaks=0",
                          "OMPI_MCA_ess_singleton_isolated=1",
                          "OMPI_MCA_pml=ob1",
                          "OMPI_MCA_btl=self",
                          GENERATE("OMPI_COMM_WORLD_SIZE=2", "PMI_SIZE=2", "SLURM_STEP_NUM_TASKS=2")};
  const Outcome outcome = program(folder, {"run", "small.toml"}, launcher);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, ContainsSubstring("several ranks"));
  CHECK(folder.names() == Words{"small.toml"});
  CHECK(program(folder, {"run", "small.toml"}, launcher + Words{"VLASKEW_INDEPENDENT=1"}).status == 0);
}

TEST_CASE("run prints the error of a projected distribution") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Words words = {"run", "small.toml", "--set",
                       "species.beam={charge=-1,mass=1,modes=9,distribution='0.1*exp(-v^4)'}"};
  CHECK_THAT(program(folder, words).out,
             ContainsSubstring("beam: projection error") && !ContainsSubstring("electrons:"));
}

TEST_CASE("Wall times are read as people write them") {
  CHECK(cli::parse_wall_time("90") == 90);
  CHECK(cli::parse_wall_time("0.5s") == 0.5);
  CHECK(cli::parse_wall_time("30m") == 1800);
  CHECK(cli::parse_wall_time("30 m ") == 1800);
  CHECK(cli::parse_wall_time("2h") == 7200);
  CHECK(cli::parse_wall_time("01:09:08") == 4148);
  CHECK(cli::parse_wall_time("1-00:00:01") == 86401);
  for (const char* text : {"", "0", "-5", "10:30", "1:60:00", "2 weeks", "nan", "1:2:3:4"}) {
    CHECK_THROWS_AS(cli::parse_wall_time(text), InputError);
  }
  CHECK(format_duration(200) == "3 min 20 s");
}
