#include <fmt/format.h>

#include <cmath>
#include <iostream>

#include "cli/commands/load_configuration.hpp"
#include "cli/commands/report.hpp"
#include "cli/commands/run_options.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::cli {
namespace {

std::string json_text(const std::string& text) {
  std::string quoted = "\"";
  for (const unsigned char byte : text) {
    if (byte < ' ' || byte == '"' || byte == '\\') {
      quoted += fmt::format("\\u{:04x}", byte);
    } else {
      quoted += static_cast<char>(byte);
    }
  }
  return quoted + '"';
}

std::string json_list(std::vector<std::string> texts) {
  for (std::string& text : texts) text = json_text(text);
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

void print_json(const Convergence& result) {
  std::vector<std::string> parts;
  parts.reserve(result.refinements.size());
  for (const Refinement& one : result.refinements) {
    parts.push_back(fmt::format(R"({{"key": {}, "aspect": {}, "error": {}, "overrides": {}}})", json_text(one.key),
                                json_text(one.aspect), one.error, json_list(one.overrides)));
  }
  fmt::print(R"({{"estimated_error": {}, "refine": {}, "holds_until": {}, "refinements": [{}]}})"
             "\n",
             std::isnan(result.estimate.error) ? "null" : fmt::format("{}", result.estimate.error),
             json_list(result.refine), result.estimate.holds_until, fmt::join(parts, ", "));
}

void print_verdict(const Convergence& result) {
  const ErrorEstimate& estimate = result.estimate;
  if (std::isnan(estimate.error)) return fmt::print("estimated error  unknown\n");
  fmt::print("estimated error  {:.1e} of {}", estimate.error, error_scale_name(estimate));
  if (estimate.error > estimate.accuracy)
    fmt::print("; below {:g} until t = {:.4g}", estimate.accuracy, estimate.holds_until);
  fmt::print("\n");
  if (result.refine.empty()) return;
  fmt::print("to lower it      refine {}\n", fmt::join(result.refine, ", then "));
  std::vector<std::string> words;
  for (const std::string& assignment : result.refinements.front().overrides)
    words.push_back("--set " + shell_word(assignment));
  fmt::print("start with       {}\n", fmt::join(words, " "));
}

}  // namespace

Exit converge_command(const Arguments& arguments) {
  const Configuration configuration = load_configuration(arguments);
  Console console(arguments);
  const Convergence result = converge(configuration, run_options(arguments, console));
  console.clear_bar();
  if (result.stopped) {
    std::cerr << fmt::format("Stopped{}, with no verdict. The same command starts again.\n", console.stop_cause());
    return Exit::stopped;
  }
  if (!result.estimate.limit.empty()) std::cerr << "warning: " << result.estimate.limit << '\n';
  if (arguments.json) {
    print_json(result);
  } else {
    print_verdict(result);
  }
  return Exit::done;
}

}  // namespace vlaskew::cli
