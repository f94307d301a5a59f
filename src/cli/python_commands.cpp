#include "cli/python_commands.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "vlaskew/errors.hpp"

namespace vlaskew::cli {
namespace {

// pip and CMake put this script beside the program. It knows the interpreter that has the package.
constexpr const char* python_launcher = "vlaskew-python";

// For a package that python3 can import but that has no launcher. The first argument is what to print if it cannot.
constexpr const char* python_bootstrap = R"python(import sys
advice = sys.argv.pop(1)
try:
    from vlaskew.__main__ import main
except ImportError as error:
    print("error: %s (%s)" % (advice, str(error).partition("\n")[0]), file=sys.stderr)
    sys.exit(2)
sys.exit(main()))python";

void try_exec(std::vector<std::string> command, const std::vector<std::string>& words) {
  command.insert(command.end(), words.begin(), words.end());
  std::vector<char*> pointers;
  pointers.reserve(command.size() + 1);
  for (std::string& word : command) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  execvp(pointers[0], pointers.data());
}

}  // namespace

void hand_over_to_python(std::vector<std::string> words) {
  if (words.size() == 2 && words[0] == "help") words = {words[1], "--help"};
  const auto is_named = [&](const PythonCommand& command) { return !words.empty() && words[0] == command.name; };
  if (std::none_of(std::begin(python_commands), std::end(python_commands), is_named)) return;

  std::error_code unknown;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", unknown);
  if (!unknown) try_exec({(program.parent_path() / python_launcher).string()}, words);
  try_exec({python_launcher}, words);

  const std::string advice = "`vlaskew " + words[0] +
                             "` needs the Python package; in vlaskew's source folder, install it with "
                             "`pip install .`, or use `./run " +
                             words[0] + "`";
  // Otherwise Python would look for modules among the user's data, in the current folder.
  setenv("PYTHONSAFEPATH", "1", 1);
  try_exec({"python3", "-c", python_bootstrap, advice}, words);
  throw InputError(advice);
}

}  // namespace vlaskew::cli
