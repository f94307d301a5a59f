// What a scan makes of the files that it finds, and of what it is given.
#include "app/scan/workers.hpp"
#include "support.hpp"
#include "support/catch.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

Scan small_scan(const std::string& variation) {
  return {small_case, "case.toml", {}, {parse_variation(variation)}};
}

/// As for a scan whose time runs out after one member.
class OneTurn : public WorkQueue {
 public:
  [[nodiscard]] bool leads() const override { return true; }
  [[nodiscard]] int processes() const override { return 1; }
  std::size_t take() override { return std::exchange(next_, SIZE_MAX - 1); }
  std::vector<std::string> exchange(const std::string& text) override { return {text}; }

 private:
  std::size_t next_ = 0;
};

}  // namespace

TEST_CASE("A scan does not take a file with other settings for its own") {
  const bool is_complete = GENERATE(true, false);
  const Folder folder;
  const Scan scan = small_scan("species.electrons.drift=0,0.1");
  const std::string path = run_scan(scan, folder / "scan")[1].path;
  RunOptions options = is_complete ? RunOptions() : stopping();
  options.overwrite = true;
  run(small({"species.electrons.drift=0.7"}), path, options);
  const std::string before = read_bytes(path);
  const auto members = run_scan(scan, folder / "scan");
  CHECK(members[0].status == Status::complete);
  CHECK(members[1].status == Status::failed);
  CHECK_THAT(members[1].failure, ContainsSubstring("`drift = 0.7` where this scan has `drift = 0.1`"));
  CHECK((read_bytes(path) == before));
}

TEST_CASE("A damaged member is kept beside its new file") {
  const Folder folder;
  const Scan scan = small_scan("time.end=0.1");
  const std::string path = run_scan(scan, folder / "scan")[0].path;
  const std::string cut = read_bytes(path).substr(0, 30000);
  write_bytes(path, cut);
  CHECK(run_scan(scan, folder / "scan")[0].status == Status::complete);
  CHECK((read_bytes(path + ".damaged") == cut));
}

TEST_CASE("A scan with little time runs what is missing first, and keeps the other rows") {
  const Folder folder;
  const Scan scan = small_scan("species.electrons.drift=-0.3:0:4");
  const auto whole = run_scan(scan, folder / "scan");
  const std::string table = read_bytes(folder / "scan/summary.csv");
  std::filesystem::remove(whole[3].path);
  // A mark, to show that the row is not worked out again.
  std::string marked = table;
  const std::size_t end = marked.find(",\n1,"), start = marked.rfind(',', end - 1) + 1;
  marked.replace(start, end - start, "42");
  write_bytes(folder / "scan/summary.csv", marked);

  OneTurn queue;
  const auto members = run_scan(scan, folder / "scan", {Shape::automatic, 1, &queue, {}});
  CHECK(members[3].status == Status::complete);
  CHECK(read_bytes(folder / "scan/summary.csv") == marked);
  run_scan(scan, folder / "scan");
  CHECK(read_bytes(folder / "scan/summary.csv") == table);
}

TEST_CASE("No text in the summary reads as a formula, and numbers stay numbers") {
  const Folder folder;
  run_scan(small_scan("species.electrons.drift=-1e-1,+0.5,-pi/9,=1+1,@a,+1/3"), folder / "scan");
  const std::string table = read_bytes(folder / "scan/summary.csv");
  for (const char* row : {"\n0,-1e-1,", "\n1,+0.5,", "\n2,'-pi/9,", "\n3,'=1+1,", "\n4,'@a,", "\n5,'+1/3,"}) {
    CHECK_THAT(table, ContainsSubstring(row));
  }
}

TEST_CASE("Decimal commas in a list of values are refused, or warned of") {
  for (const char* text : {"a=0,5, 1,5", "a=0,5;1,5", "a=0,5 1,5", "a=-0,5, 1", "a=0,05,0,1", "a=1,5e-3, 2,5e-3"}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(parse_variation(text), ContainsSubstring("decimal"));
  }
  for (const char* text : {"a=0,5,10", "a=0, 5, 10", "a= 0,5,10 ", "a=0.5,1.5, 2", "a=[1,2], [3,4], 5"}) {
    CHECK(parse_variation(text).values.size() == 3);
  }
  const Folder folder;
  ScanOptions options = {Shape::automatic, 0, nullptr, stopping().callbacks};
  std::string notices;
  options.callbacks.notice = [&](const std::string& text) { notices += text; };
  run_scan(small_scan("species.electrons.drift=0,5,1,5"), folder / "scan", options);
  CHECK_THAT(notices, ContainsSubstring("the value 5 more than once"));
}

TEST_CASE("A member that fills a GPU runs alone, between batches of small ones", "[slow]") {
  const Folder folder;
  Scan scan = small_scan("space.points=12,14,40000,16");
  scan.overrides = {"time.integrator=rk3", "time.step=1e-6", "time.end=1e-6"};
  const scan::ParameterGrid grid(scan, folder / "");
  CHECK(scan::fills_a_gpu(model_of(grid.configuration(2).problem)));
  std::string events;
  std::size_t next = 0;
  const scan::Supervisor supervisor = {[&] { return next < grid.size() ? std::optional(next++) : std::nullopt; },
                                       [] { return false; }, [](std::size_t, const Notice&) {},
                                       [&](std::size_t member, const MemberSummary& summary) {
                                         CHECK(summary.status == Status::complete);
                                         events += std::to_string(member) +
                                                   (std::filesystem::exists(grid.path(2)) ? "+" : "-") +
                                                   std::to_string(next) + " ";
                                       }};
  scan::work(grid, {{Shape::team}, 8, true}, supervisor);
  // Each entry: the member that ended, whether the large one had begun, and how many had been taken.
  CHECK(events == "0-3 1-3 2+3 3+4 ");
}
