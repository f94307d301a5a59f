// Ways in which a result could be lost, and is not.
#include <linux/capability.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "app/recording/recorded_run.hpp"
#include "io/hdf5/hdf5.hpp"
#include "support.hpp"
#include "support/catch.hpp"
#include "support/posix.hpp"

using namespace vlaskew;
using namespace vlaskew::testing;

namespace {

namespace fs = std::filesystem;

/// While it lives, permissions hold for this thread and its new threads even if they are root's.
class WithoutPrivileges {
 public:
  WithoutPrivileges() {
    REQUIRE(syscall(SYS_capget, &header_, before_) == 0);
    __user_cap_data_struct none[2] = {before_[0], before_[1]};
    none[0].effective = none[1].effective = 0;
    REQUIRE(syscall(SYS_capset, &header_, none) == 0);
  }
  ~WithoutPrivileges() { syscall(SYS_capset, &header_, before_); }
  WithoutPrivileges(const WithoutPrivileges&) = delete;
  WithoutPrivileges& operator=(const WithoutPrivileges&) = delete;

 private:
  __user_cap_header_struct header_ = {_LINUX_CAPABILITY_VERSION_3, 0};
  __user_cap_data_struct before_[2] = {};
};

Words in_shell(const std::string& command) { return {"sh", "-c", command, "sh"}; }

const RunOptions forced = {true, {}, {}};

}  // namespace

TEST_CASE("A run that fails puts back the file that it replaced") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  run(small(), path);
  const std::string before = read_bytes(path);
  CHECK_THROWS_AS(run(small({"field.external=0.1/x"}), path, forced), Error);
  CHECK((read_bytes(path) == before));
  fs::remove(folder / "a.failed.h5");

  const Configuration failing = small({"field.external=sqrt(0.5-t)", "output.checkpoint_seconds=0"});
  CHECK_THROWS_WITH(run(failing, path, forced), ContainsSubstring("as it was") && ContainsSubstring("a.failed.h5"));
  CHECK_THROWS_WITH(run(failing, path, forced), ContainsSubstring("a.failed2.h5"));
  CHECK((read_bytes(path) == before));
  CHECK(read_summary(folder / "a.failed.h5").rows == 9);

  CHECK_THROWS_WITH(run(failing, folder / "a.failed.h5", forced), !ContainsSubstring("as it was"));
  CHECK(run(small({"time.end=0.1"}), path, forced).steps == 5);
  CHECK(folder.names() == Words{"a.failed.h5", "a.failed2.h5", "a.h5"});
}

TEST_CASE("A run that was killed, and fails when it is resumed, puts back the file that it replaced") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  run(small(), path);
  const std::string before = read_bytes(path);
  // It ends without a last word, as at a kill.
  RecordedRun::start(small({"field.external=sqrt(0.5-t)"}), path, forced, {});
  REQUIRE(read_summary(path).status == Status::running);
  CHECK_THROWS_AS(resume(path, {"time.step=1"}), InputError);
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("as it was"));
  CHECK((read_bytes(path) == before));
  CHECK(folder.names() == Words{"a.failed.h5", "a.h5"});
}

TEST_CASE("A repeated scan leaves alone a member that it cannot read") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Scan scan = {small_case, "small.toml", {}, {parse_variation("time.end=0.1,0.2")}};
  const std::string path = run_scan(scan, folder / "scan")[0].path;
  const auto check_refused = [&](const std::string& cause) {
    const auto members = run_scan(scan, folder / "scan");
    CHECK_THAT(members[0].failure, ContainsSubstring(cause));
    CHECK(members[1].status == Status::complete);
  };
  h5::File(path, h5::File::Mode::update).group().set_text("mark", "precious");

  SECTION("open for writing elsewhere") {
    const h5::File open(path, h5::File::Mode::update);
    for (const Words& words : {Words{"scan", "small.toml", "--vary", "time.end=0.1,0.2", "-o", "scan"},
                               Words{"info", path}, Words{"resume", path}}) {
      const Outcome outcome = program(folder, words);
      CHECK(outcome.status != 0);
      CHECK_THAT(outcome.err, ContainsSubstring("open for writing") && !ContainsSubstring("damaged"));
    }
  }
  SECTION("of a newer format") {
    h5::File(path, h5::File::Mode::update).group().set_integer("format_version", format_version + 1);
    check_refused("newer release");
  }
  SECTION("without permission") {
    fs::permissions(path, fs::perms::none);
    const WithoutPrivileges user;
    check_refused("Permission denied");
    fs::permissions(path, fs::perms::owner_all);
  }
  CHECK(h5::File(path, h5::File::Mode::read).group().text("mark") == "precious");
}

TEST_CASE("Closed streams never lead into a file") {
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Words words = {"run", "small.toml", "--set", "output.every=0.05"};
  CHECK(program(folder, words, in_shell(R"(exec "$@" <&- >&- 2>&-)")).status == 0);
  check_integrity(folder / "small.h5");
  CHECK(read_bytes(folder / "small.h5").find("warning") == std::string::npos);

  // The library does not depend on its program for that.
  const Descriptor saved(dup(STDERR_FILENO));
  close(STDERR_FILENO);
  RunOptions options;
  ssize_t written = 0;
  options.callbacks.notice = [&](const std::string& text) {
    written = write(STDERR_FILENO, text.data(), text.size());
  };
  CHECK_NOTHROW(run(small({"output.every=0.05"}), folder / "b.h5", options));
  dup2(saved, STDERR_FILENO);
  CHECK(written == -1);
}

TEST_CASE("A result that cannot be printed is a failure") {
  const Folder folder;
  const std::string redirection = GENERATE("> /dev/full", ">&-");
  for (const Words& words : {Words{"example", "two_stream"}, Words{"theory", "linear_landau", "--json"},
                             Words{"check", "linear_landau"}, Words{"info"}, Words{"--version"}}) {
    const Outcome outcome = program(folder, words, in_shell(R"(exec "$@" )" + redirection));
    CAPTURE(words, redirection);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, ContainsSubstring("cannot write"));
  }
}

TEST_CASE("A rewritten file keeps its permissions") {
  const auto mode = static_cast<fs::perms>(GENERATE(0600, 0444, 0664));
  const Folder folder;
  const std::string path = folder / "a.h5";
  const WithoutPrivileges user;
  run(small({"output.checkpoint_seconds=0"}), path, stopping());
  fs::permissions(path, mode);
  CHECK(resume(path).status == Status::complete);
  CHECK(fs::status(path).permissions() == mode);
  run(small(), path, forced);
  CHECK(fs::status(path).permissions() == mode);
}

TEST_CASE("A leftover lock that cannot be written is taken over, and one that cannot be read is named") {
  const Folder folder;
  const std::string path = folder / "a.h5";
  const WithoutPrivileges user;
  run(small(), path, stopping());
  write_bytes(path + ".lock", "");
  fs::permissions(path + ".lock", fs::perms::none);
  CHECK_THROWS_WITH(resume(path), ContainsSubstring("a.h5.lock"));
  fs::permissions(path + ".lock", fs::perms::owner_read);
  CHECK(resume(path).status == Status::complete);
  CHECK(folder.names() == Words{"a.h5"});
}

TEST_CASE("Too many open files are named as the cause") {
  const Folder folder;
  run(small(), folder / "a.h5");
  rlimit before = {};
  REQUIRE(getrlimit(RLIMIT_NOFILE, &before) == 0);
  const int lowest_free = Descriptor(dup(STDOUT_FILENO));
  Words messages;
  for (int spare = 0; spare < 6; ++spare) {
    const rlimit tight = {static_cast<rlim_t>(lowest_free + spare), before.rlim_max};
    setrlimit(RLIMIT_NOFILE, &tight);
    try {
      resume(folder / "a.h5", {"time.end=0.9" + std::to_string(spare)});
    } catch (const Error& error) {
      messages.emplace_back(error.what());
    }
    setrlimit(RLIMIT_NOFILE, &before);
  }
  CHECK(messages.size() >= 2);
  for (const std::string& message : messages) CHECK_THAT(message, ContainsSubstring("Too many open files"));
}

TEST_CASE("Too many open files are avoided by a scan") {
  SKIP_ON_GPU("its driver opens many files");
  const Folder folder;
  write_bytes(folder / "small.toml", small_case);
  const Outcome outcome = program(
      folder,
      {"scan", "small.toml", "--vary", "time.end=0.02:0.04:30", "-j", "30", "--shape", "team", "-o", "scan"},
      in_shell(R"(ulimit -n 40 && exec "$@")"));
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, ContainsSubstring("ulimit -n"));
}

TEST_CASE("A program that uses HDF5 itself keeps its files, its errors and its exit") {
  const Folder folder;
  run(small(), folder / "a.h5");
  write_bytes(folder / "cut.h5", read_bytes(folder / "a.h5").substr(0, 20000));
  // In place of the program, whose name is the shell's first argument.
  const Outcome outcome = program(folder, {"a.h5", "cut.h5", "own.h5", "full.h5"},
                                  {"sh", "-c", R"(shift && exec "$0" "$@")", VLASKEW_HDF5_HOST});
  CAPTURE(outcome.out, outcome.err);
  CHECK(outcome.status == 0);
  CHECK(h5::File(folder / "own.h5", h5::File::Mode::read).contains("results"));
}
