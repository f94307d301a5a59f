#include "support.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>
#include <fstream>
#include <sstream>
#include <utility>

#include "io/reading.hpp"
#include "io/variables.hpp"
#include "support/catch.hpp"

namespace vlaskew::testing {

namespace fs = std::filesystem;

Folder::Folder() {
  std::string name = (fs::temp_directory_path() / "vlaskew-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

Words Folder::names() const {
  Words result;
  for (const auto& entry : fs::directory_iterator(path_)) result.push_back(entry.path().filename().string());
  std::sort(result.begin(), result.end());
  return result;
}

std::string read_bytes(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

void write_bytes(const std::string& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

const char* const small_case = R"(
[space]
length = "4*pi"
points = 12
order = 4
[time]
step = 0.02
end = 0.8
[species.electrons]
modes = 17
perturbation = { amplitude = 0.2, mode = 1 }
[species."ions légers"]
charge = 1
mass = 4
thermal_speed = 0.5
modes = 11
[output]
every = 0.06
snapshot_every = 0.14
)";

Configuration small(const Words& overrides) { return parse_configuration(small_case, "small.toml", overrides); }

RunOptions stopping() {
  RunOptions options;
  // Not during the set-up, which is asked too on a machine where it takes over a second.
  const auto is_set_up = std::make_shared<bool>(false);
  options.callbacks.progress = [is_set_up](const Progress& progress) {
    *is_set_up = progress.label.rfind("t = ", 0) == 0 || progress.label.find(" members") != std::string::npos;
  };
  options.callbacks.should_stop = [is_set_up] { return *is_set_up; };
  return options;
}

void check_same(const std::string& first, const std::string& second, double tolerance) {
  // Those of the first, which may be of an earlier release.
  Words names;
  output::read_file(first, [&](const h5::File& file) {
    for (const output::GrowingDataset& series : output::growing_datasets(file)) {
      if (tolerance == 0 || series.name.find("_iterations") == std::string::npos) names.push_back(series.name);
    }
  });
  Words different;
  for (const std::string& name : names) {
    const std::vector<double> a = read_variable(first, name);
    const std::vector<double> b = read_variable(second, name);
    double largest = 1;
    for (const double value : a) largest = std::max(largest, std::abs(value));
    const auto agree = [&](double x, double y) {
      return tolerance > 0 ? std::abs(x - y) <= tolerance * largest : x == y && std::signbit(x) == std::signbit(y);
    };
    if (!std::equal(a.begin(), a.end(), b.begin(), b.end(), agree)) different.push_back(name);
  }
  CAPTURE(first, second, different);
  CHECK(different.empty());
}

Program::Program(const Folder& folder, const Words& arguments, const Words& launcher) {
  Words words =
      Words{"sh", "-c", R"(cd "$0" && exec "$@")", folder / "."} + launcher + Words{VLASKEW_PROGRAM} + arguments;
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (streams_ / "out").c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (streams_ / "err").c_str(), O_WRONLY | O_CREAT, 0600);
  const int error = posix_spawnp(&process_, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error(std::strerror(error));
}

Program::~Program() {
  if (process_ == 0) return;
  signal(SIGKILL);
  wait();
}

void Program::signal(int number) const {
  if (process_ > 0) kill(process_, number);
}

void Program::await(const std::string& path, fs::file_time_type than) const {
  std::error_code absent;  // gives the earliest time
  for (siginfo_t ended = {}; fs::last_write_time(path, absent) <= than && ended.si_pid == 0; usleep(500)) {
    waitid(P_PID, process_, &ended, WEXITED | WNOHANG | WNOWAIT);
  }
}

Outcome Program::wait() {
  int status = 0;
  waitpid(std::exchange(process_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read_bytes(streams_ / "out"),
          read_bytes(streams_ / "err")};
}

}  // namespace vlaskew::testing
