// The only file that includes CLI11, which is slow to compile.
#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>

#include "cli/commands.hpp"
#include "cli/python_commands.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::cli {
namespace {

constexpr const char* footer = R"(To begin:
  vlaskew example two_stream > two_stream.toml
  vlaskew run two_stream.toml
  vlaskew plot two_stream.h5

Exit status: 0 done, 1 the run failed, 2 bad input, 3 stopped early and resumable.
OMP_NUM_THREADS and Kokkos's --kokkos-* flags choose the hardware.)";

class OptionBuilder {
 public:
  OptionBuilder(CLI::App& program, Arguments& arguments) : program_(program), arguments_(arguments) {}

  CLI::App& command(const char* name, Exit (*action)(const Arguments&), const char* description) {
    current_ = program_.add_subcommand(name, description);
    current_->callback([&arguments = arguments_, action] { arguments.command = action; });
    return *current_;
  }

  CLI::Option* input(const char* name, const char* description) {
    return current_->add_option(name, arguments_.input, description)->type_name("");
  }

  CLI::Option* text(const char* name, std::optional<std::string>& value, const char* type,
                    const char* description) {
    const auto store = [&value](const std::string& given) { value = given; };
    return current_->add_option_function<std::string>(name, store, description)->type_name(type);
  }

  // One value each time, so that the option does not swallow a CONFIG that follows it.
  CLI::Option* repeated(const char* name, std::vector<std::string>& values, const char* type,
                        const char* description) {
    return current_->add_option(name, values, description)->type_name(type)->allow_extra_args(false);
  }

  void configuration() {
    input("CONFIG", "A TOML file, or the name of a shipped example")->required();
    repeated("--set", arguments_.overrides, "KEY=VALUE",
             "Override a setting, such as time.end=30; may be repeated");
  }

  void stepping() {
    current_->add_flag("-q,--quiet", arguments_.quiet, "Print only warnings and errors");
    text("--max-wall-time", arguments_.max_wall_time, "T",
         "Checkpoint and stop after this long: 90, 90s, 30m, 2h or HH:MM:SS");
    const auto store = [&arguments = arguments_](const std::string& word) {
      const std::map<std::string, Shape> shapes = {
          {"auto", Shape::automatic}, {"vector", Shape::vector}, {"grid", Shape::grid}, {"team", Shape::team}};
      if (shapes.count(word) == 0) throw InputError("--shape", "must be auto, vector, grid or team");
      arguments.shape = shapes.at(word);
    };
    current_->add_option_function<std::string>("--shape", store, "Kernels: auto, vector (CPU), grid or team (GPU)")
        ->type_name("SHAPE");
  }

 private:
  CLI::App& program_;
  Arguments& arguments_;
  CLI::App* current_ = nullptr;
};

void add_stepping_commands(OptionBuilder& builder, Arguments& arguments) {
  CLI::App& run = builder.command("run", run_command, "Run a configuration into an HDF5 file");
  builder.configuration();
  builder.text("-o,--output", arguments.output, "OUT.h5", "By default CONFIG's name with .h5, in this folder");
  run.add_flag("-f,--force", arguments.force, "Replace an existing file");
  builder.stepping();

  builder.command("resume", resume_command, "Continue or extend a run from its last checkpoint");
  builder.input("OUT.h5", "The run's file")->required();
  builder.repeated("--set", arguments.overrides, "KEY=VALUE", "Change time.end or an output setting");
  builder.stepping();

  CLI::App& converge = builder.command("converge", converge_command,
                                       "Estimate the error of given settings, and name what to refine");
  builder.configuration();
  converge.add_flag("--json", arguments.json, "Print JSON");
  builder.stepping();

  CLI::App& scan = builder.command("scan", scan_command, "Run each combination of some settings");
  builder.configuration();
  builder.repeated("--vary", arguments.variations, "KEY=VALUES", "A,B,C or FROM:TO:COUNT; may be repeated")
      ->required();
  builder.text("-o,--output", arguments.output, "DIR", "The folder for the members and summary.csv")->required();
  scan.add_option("-j,--jobs", arguments.jobs, "Members in progress at once in each process")
      ->check(CLI::Range(1, 4096).description(""))
      ->type_name("N");
  builder.stepping();
}

void add_other_commands(OptionBuilder& builder, Arguments& arguments) {
  builder.command("check", check_command, "Validate a configuration, print it in full, and say what to expect");
  builder.configuration();

  builder.command("example", example_command, "List the shipped configurations, or print one");
  builder.input("NAME", "The one to print");

  CLI::App& theory = builder.command("theory", theory_command, "The least damped linear wave of a configuration");
  builder.configuration();
  builder.text("--near", arguments.near, "FREQUENCY", "Give the branch nearest to this frequency instead");
  theory.add_flag("--json", arguments.json, "Print JSON");

  builder.command("verify", verify_command, "Rerun the paper, and print each claim beside the measured value");

  CLI::App& benchmark =
      builder.command("benchmark", benchmark_command, "Time this machine against its memory's speed");
  benchmark.add_flag("--json", arguments.json, "Print JSON, for perf/report.py");
  benchmark
      .add_option("--megabytes", arguments.megabytes,
                  "The size of the state; by default one that suits the machine")
      ->check(CLI::Range(0.1, 8000.0).description(""))
      ->type_name("MB");

  CLI::App& convert = builder.command("convert", convert_command, "Turn square-root coefficients into SW");
  builder.input("IN.h5", "A square-root run")->required();
  builder.text("-o,--output", arguments.output, "OUT.h5", "The file to write")->required();
  convert.add_option("--to", "The formulation to convert to")->check(CLI::IsMember({"sw"}))->required();
  const auto store_modes = [&arguments](const int& modes) { arguments.modes = modes; };
  convert.add_option_function<int>("--modes", store_modes, "By default 2 N - 1, which is exact")->type_name("N");
  builder.text("--scale", arguments.scale, "A", "By default the scale over sqrt(2), which is exact");
  convert.add_flag("-f,--force", arguments.force, "Replace an existing file");

  builder.command("info", info_command, "Describe this build, or a run");
  builder.input("OUT.h5", "The run's file");
}

void require_known_command(CLI::App& program, const std::string& word) {
  std::vector<std::string> names;
  for (const CLI::App* command : program.get_subcommands({})) names.push_back(command->get_name());
  if (std::find(names.begin(), names.end(), word) != names.end()) return;
  const auto guess =
      word.find(".toml") != std::string::npos ? "run " + shell_word(word) : likely_meant(word, names);
  throw InputError("there is no command \"" + escaped(word) + "\"; " +
                   (guess ? "did you mean `vlaskew " + escaped(*guess) + "`? " : "") +
                   "`vlaskew --help` lists them all");
}

}  // namespace

Arguments parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  CLI::App program(
      "Vlasov-Poisson and Vlasov-Maxwell: Hermite functions in velocity, central differences in space.", "vlaskew");
  program.set_version_flag("--version", "vlaskew " VLASKEW_VERSION);
  program.require_subcommand(1);
  OptionBuilder builder(program, arguments);
  add_stepping_commands(builder, arguments);
  // These are here only to appear in the help. Python has taken over before their arguments are parsed.
  for (const auto& [name, description] : python_commands) program.add_subcommand(name, description);
  add_other_commands(builder, arguments);
  program.footer(footer);

  if (words.empty()) throw InputError("a command is needed\n\n" + program.help());
  const bool names_command = words[0].rfind('-', 0) != 0 && words[0] != "help";
  if (names_command) require_known_command(program, words[0]);
  std::vector<std::string> reversed(words.rbegin(), words.rend());
  if (words[0] == "help") {
    reversed.pop_back();
    reversed.insert(reversed.begin(), "--help");
  }
  try {
    program.parse(reversed);
  } catch (const CLI::Success& request) {
    program.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what() + ("; see `vlaskew " + (names_command ? words[0] + " " : "")) + "--help`");
  }
  return arguments;
}

}  // namespace vlaskew::cli
