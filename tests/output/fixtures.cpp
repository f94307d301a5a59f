// Files of each format, which every later release must open and resume. Never write them anew.
#include "support.hpp"
#include "support/catch.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

std::string fixture(const std::string& name) { return VLASKEW_SOURCE_DIR "/tests/data/format_1/" + name + ".h5"; }

/// A file or folder that the release 9dc1053 wrote.
std::string second_fixture(const std::string& name) { return VLASKEW_SOURCE_DIR "/tests/data/format_2/" + name; }

RunOptions collecting(Words& notices, Words& rounds) {
  RunOptions options;
  options.callbacks.notice = [&notices](const std::string& text) { notices.push_back(text); };
  options.callbacks.round = [&rounds](const std::string& text) { rounds.push_back(text); };
  return options;
}

}  // namespace

TEST_CASE("A complete file of format 1 opens") {
  check_integrity(fixture("complete"));
  const RunSummary summary = read_summary(fixture("complete"));
  CHECK(summary.status == Status::complete);
  CHECK(summary.steps == 10);
  CHECK(summary.rows == 5);
  const Snapshot last = read_last_snapshot(fixture("complete"));
  CHECK(last.time == Approx(0.2));
  REQUIRE(last.species.size() == 2);
  CHECK(last.species[1].name == "ions");
  CHECK(last.species[1].coefficients.size() == 9 * 8);
}

TEST_CASE("A checkpoint of format 1 resumes to the values of the complete file") {
  const Folder folder;
  write_bytes(folder / "a.h5", read_bytes(fixture("interrupted")));
  REQUIRE(read_summary(folder / "a.h5").status == Status::interrupted);
  CHECK(resume(folder / "a.h5", {"time.end=0.2"}).status == Status::complete);
  // Another build rounds differently.
  check_same(fixture("complete"), folder / "a.h5", 1e-10);
}

TEST_CASE("Checkpoints of format 1 resume for a splitting with every remedy, for gauss4 and on a Fourier grid") {
  const std::string name = GENERATE("split4", "gauss4", "fourier");
  CAPTURE(name);
  const Folder folder;
  check_integrity(fixture(name + "_complete"));
  write_bytes(folder / "a.h5", read_bytes(fixture(name + "_interrupted")));
  REQUIRE(read_summary(folder / "a.h5").steps == 6);
  CHECK(resume(folder / "a.h5").status == Status::complete);
  check_same(fixture(name + "_complete"), folder / "a.h5", 1e-10);
  // The variables that came later are not begun half way.
  check_integrity(folder / "a.h5");
  CHECK_THROWS_WITH(read_variable(folder / "a.h5", "potential"), ContainsSubstring("no numeric variable"));
}

TEST_CASE("A square-root file of the first release converts") {
  const Folder folder;
  convert_file_to_sw(fixture("split4_complete"), folder / "sw.h5");
  check_integrity(folder / "sw.h5");
  CHECK(read_last_snapshot(folder / "sw.h5").species[1].modes == 15);
  CHECK(read_variable(folder / "sw.h5", "density") == read_variable(fixture("split4_complete"), "density"));
}

TEST_CASE("A half-finished scan of the first release is finished") {
  const Folder folder;
  const std::string origin = VLASKEW_SOURCE_DIR "/tests/data/format_1/scan";
  std::filesystem::copy(origin, folder / "scan");
  const Scan scan = {
      read_bytes(origin + ".toml"), "base.toml", {}, {parse_variation("species.electrons.drift=0,0.1,0.2")}};
  const auto members = run_scan(scan, folder / "scan");
  REQUIRE(members.size() == 3);
  for (const MemberSummary& member : members) CHECK(member.status == Status::complete);
  CHECK((read_bytes(members[0].path) == read_bytes(origin + "/0000.h5")));
  check_same(fixture("scan_member_1"), members[1].path, 1e-10);
  check_same(fixture("scan_member_2"), members[2].path, 1e-10);
}

TEST_CASE("A checkpoint of format 2 resumes to the values of the complete file") {
  const std::string origin = second_fixture("");
  const Folder folder;
  check_integrity(origin + "complete.h5");
  const Snapshot last = read_last_snapshot(origin + "complete.h5");
  CHECK(last.fields.size() == 6 * 4 * 3);
  CHECK(last.species.at(1).coefficients.size() == 8 * 9 * 4 * 3);
  write_bytes(folder / "a.h5", read_bytes(origin + "interrupted.h5"));
  REQUIRE(read_summary(folder / "a.h5").steps == 4);
  CHECK(resume(folder / "a.h5").maps == 3);
  check_same(origin + "complete.h5", folder / "a.h5", 1e-10);
}

TEST_CASE("The second release's checkpoints resume, with every kind of array that they can hold") {
  const std::string name = GENERATE("relaxation", "magnetised", "maxwell", "plane", "volume");
  CAPTURE(name);
  const Folder folder;
  const std::string complete = second_fixture(name + "_complete.h5");
  check_integrity(complete);
  write_bytes(folder / "a.h5", read_bytes(second_fixture(name + "_interrupted.h5")));
  REQUIRE(read_summary(folder / "a.h5").steps == 10);
  CHECK(resume(folder / "a.h5").status == Status::complete);
  check_integrity(folder / "a.h5");
  check_same(complete, folder / "a.h5", 1e-10);

  // The stored configuration still means the same problem.
  run(parse_configuration(read_summary(complete).configuration, "stored.toml"), folder / "again.h5");
  check_same(complete, folder / "again.h5", 1e-10);
}

TEST_CASE("A resumed run of the second release gives the warnings that were still to come, and no others") {
  const Folder folder;
  const std::string complete = second_fixture("warned_complete.h5");
  Words unbroken, resumed, rounds;
  run(parse_configuration(read_summary(complete).configuration, "stored.toml"), folder / "again.h5",
      collecting(unbroken, rounds));
  // That release warned at these times, and was stopped between them, at t = 10.
  REQUIRE(unbroken.size() == 2);
  CHECK_THAT(unbroken[0], ContainsSubstring("coarse is under-resolved in velocity by t = 5.6"));
  CHECK_THAT(unbroken[1], ContainsSubstring("fine is under-resolved in velocity by t = 14.4"));

  write_bytes(folder / "a.h5", read_bytes(second_fixture("warned_interrupted.h5")));
  CHECK(resume(folder / "a.h5", {}, collecting(resumed, rounds)).status == Status::complete);
  CHECK(resumed == Words{unbroken[1]});
  check_same(complete, folder / "a.h5", 1e-10);
}

TEST_CASE("A finished search of the second release keeps its estimate until it is extended") {
  const Folder folder;
  write_bytes(folder / "a.h5", read_bytes(second_fixture("search_complete.h5")));
  check_integrity(folder / "a.h5");
  const RunSummary summary = read_summary(folder / "a.h5");
  CHECK(!summary.searching);
  CHECK(summary.estimate.value().accuracy == 5e-4);
  CHECK(summary.estimate.value().error == Approx(2.0e-4).margin(5e-6));
  CHECK(summary.estimate.value().holds_until == 20);

  const RunSummary extended = resume(folder / "a.h5", {"time.end=22"});
  CHECK(extended.time == Approx(22));
  CHECK(!extended.estimate);
  run(parse_configuration(summary.configuration, "stored.toml", {"time.end=22"}), folder / "again.h5");
  check_same(folder / "again.h5", folder / "a.h5", 1e-10);
}

TEST_CASE("An interrupted search of the second release is finished, with or without its notes") {
  const bool has_notes = GENERATE(true, false);
  CAPTURE(has_notes);
  const Folder folder;
  const std::string complete = second_fixture("search_complete.h5");
  write_bytes(folder / "a.h5", read_bytes(second_fixture("search_interrupted.h5")));
  if (has_notes) write_bytes(folder / "a.h5.search", read_bytes(second_fixture("search_interrupted.h5.search")));
  const RunSummary before = read_summary(folder / "a.h5");
  REQUIRE(before.searching);

  Words notices, rounds;
  const RunSummary after = resume(folder / "a.h5", {}, collecting(notices, rounds));
  CHECK(after.status == Status::complete);
  CHECK(after.estimate.value().error == Approx(read_summary(complete).estimate.value().error));
  check_same(complete, folder / "a.h5", 1e-10);
  CHECK(folder.names() == Words{"a.h5"});
  // The notes hold the first of two rounds, and a part of the second. Only the version that wrote them trusts them.
  CHECK(rounds.size() == (has_notes && before.version == build_info().version ? 1 : 2));
}

TEST_CASE("A half-finished scan of the second release is finished") {
  const Folder folder;
  const std::string origin = second_fixture("scan");
  std::filesystem::copy(origin, folder / "scan");
  REQUIRE(read_summary(origin + "/0001.h5").status == Status::interrupted);
  const Scan scan = {read_bytes(origin + ".toml"), "base.toml", {}, {parse_variation("constants.nu=0.1,0.2,0.3")}};
  const auto members = run_scan(scan, folder / "scan");
  REQUIRE(members.size() == 3);
  for (const MemberSummary& member : members) CHECK(member.status == Status::complete);
  CHECK((read_bytes(members[0].path) == read_bytes(origin + "/0000.h5")));
  check_same(origin + "_member_1.h5", members[1].path, 1e-10);
  check_same(origin + "_member_2.h5", members[2].path, 1e-10);
}
