// Errors and warnings as data: how they travel between processes, and how the command words them.
#include <tuple>

#include "cli/wording.hpp"
#include "ranks/collective.hpp"
#include "ranks/threads.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "support/serialisation.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/source.hpp"

namespace vlaskew::testing {
namespace {

bool same_notice(const Notice& one, const Notice& other) {
  const auto members = [](const Notice& n) {
    return std::tie(n.kind, n.key, n.text, n.suggested, n.path, n.resumable, n.argument);
  };
  return members(one) == members(other);
}

template <class Work>
Notice notice_thrown_by(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.notice();
  }
  return {};
}

Notice awkward_notice() {
  using namespace std::string_literals;
  return {Notice::Kind::too_few_modes,
          "species.a|b.modes",
          "two\nlines, 100%7c \0 \xff é"s,
          "\"129\"",
          "my run.h5",
          true,
          Notice::Argument::variations};
}

}  // namespace

TEST_CASE("A notice survives serialisation whatever its bytes, and an error keeps its class") {
  for (const Notice& notice : {awkward_notice(), Notice{}}) {
    const std::string line = serialise(notice);
    CHECK(line.find_first_of(std::string("\n\0", 2)) == std::string::npos);
    CHECK(same_notice(deserialise_notice(line), notice));
    for (std::size_t length = 0; length < line.size(); ++length) {
      CHECK_THROWS_AS(deserialise_notice(line.substr(0, length)), RunError);
    }
  }
  const auto pass_on = [](const auto& error) {
    std::rethrow_exception(deserialise_error(serialise(std::make_exception_ptr(error))));
  };
  CHECK_THROWS_AS(pass_on(InputError(awkward_notice())), InputError);
  CHECK_THROWS_AS(pass_on(RunError(awkward_notice())), RunError);
  CHECK(notice_thrown_by([&] { pass_on(std::bad_alloc()); }).kind == Notice::Kind::out_of_memory);
}

TEST_CASE("A notice that one rank throws reaches all of them whole") {
  const std::vector<Notice> caught = test::on_threads(3, [](Ranks& ranks) {
    return notice_thrown_by([&] {
      fail_together(&ranks, [&] {
        if (ranks.rank() == 1) throw InputError(awkward_notice());
      });
    });
  });
  for (const Notice& notice : caught) CHECK(same_notice(notice, awkward_notice()));
}

TEST_CASE("A notice of the library names no flag, and the command adds one") {
  using Kind = Notice::Kind;
  const Folder folder;
  const std::string path = folder / "a.h5", members = folder / "scan";
  const auto scan_over = [&](std::vector<Variation> variations) {
    run_scan({small_case, "small", {}, std::move(variations)}, members);
  };
  run(small(), path);
  scan_over({{"time.end", {"0.04"}}});

  const std::tuple<Notice, Kind, std::string> cases[] = {
      {notice_thrown_by([&] { run(small(), path); }), Kind::file_exists, "replace it with --force"},
      {notice_thrown_by([&] { small({"space.points=0"}); }), Kind::invalid_input, "--set: space.points: "},
      {notice_thrown_by([&] { small({"nonsense"}); }), Kind::invalid_input, "--set nonsense: "},
      {notice_thrown_by([&] { parse_variation("a=1:2"); }), Kind::invalid_input, "--vary a=1:2: "},
      {notice_thrown_by([&] { resume(path, {"time.step=1"}); }), Kind::needs_new_run, "--set initial.file=" + path},
      {notice_thrown_by([&] { read_source(path); }), Kind::output_as_configuration, "`vlaskew resume " + path},
      {notice_thrown_by([&] { read_source(folder / "gone"); }), Kind::configuration_not_found, "`vlaskew example`"},
      {notice_thrown_by([&] { parse_configuration("", "empty"); }), Kind::configuration_empty, "`vlaskew example "},
      {notice_thrown_by([&] { scan_over({}); }), Kind::nothing_to_vary, "such as --vary"},
      {notice_thrown_by([&] {
         scan_over({{"time.end", {"0.08"}}});
       }),
       Kind::folder_in_use, "folder with -o"}};
  for (const auto& [notice, kind, wording] : cases) {
    CAPTURE(notice.text);
    CHECK(name_of(notice.kind) == name_of(kind));
    for (const char* mark : {"--", " -o", "`vlaskew"}) CHECK(notice.text.find(mark) == std::string::npos);
    CHECK_THAT(cli::worded(notice), ContainsSubstring(wording));
  }
}

TEST_CASE("A notice of a scan keeps its kind and key, and reaches both callbacks") {
  const Folder folder;
  Scan scan = {small_case, "small", {"time.end=0.04"}, {{"space.points", {"12", "12", "0"}}}};
  Notices warnings;
  Words texts;
  ScanOptions options;
  options.callbacks.warning = [&](const Notice& warning) { warnings.push_back(warning); };
  options.callbacks.notice = [&](const std::string& text) { texts.push_back(text); };
  const MemberSummary failed = run_scan(scan, folder / "some", options).at(2);
  CHECK(failed.error.kind == Notice::Kind::invalid_input);
  CHECK(failed.error.key == "space.points");
  CHECK(failed.error.text == failed.failure);
  CHECK(texts_of(warnings) == texts);
  CHECK(warnings.at(0).kind == Notice::Kind::doubtful_input);
  CHECK(warnings.at(0).key == "space.points");

  scan.variations = {{"time.stepp", {"0.01"}}};
  const Notice refusal = notice_thrown_by([&] { run_scan(scan, folder / "none"); });
  CHECK(refusal.kind == Notice::Kind::unknown_key);
  CHECK(refusal.key == "time.stepp");
  CHECK_THAT(refusal.suggested, ContainsSubstring("step"));
}

}  // namespace vlaskew::testing
