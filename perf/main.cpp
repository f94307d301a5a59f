// vlaskew_perf [-o FILE.json] [--machine NAME] [GROUP]...   (docs/performance.md)
#include <fmt/format.h>

#include <algorithm>

#include "cli/machine.hpp"
#include "harness.hpp"

namespace {

using namespace vlaskew::perf;

struct Group {
  std::string name;
  void (*measure)(Report&);
};

}  // namespace

int main(int argc, char** argv) try {
  const vlaskew::Runtime runtime(argc, argv);
  const std::vector<Group> groups{{"ranks", measure_ranks},
                                  {"start", measure_start},
                                  {"program", measure_program},
                                  {"dimensions", measure_dimensions},
                                  {"every", measure_every_dimension},
                                  {"kernels", measure_kernels},
                                  {"steps", measure_steps},
                                  {"scaling", measure_scaling},
                                  {"splitting", measure_splitting},
                                  {"truncation", measure_truncation},
                                  {"long-steps", measure_long_steps},
                                  {"accuracy", measure_accuracy},
                                  {"accuracy-2d", measure_accuracy_on_plane},
                                  {"trust", measure_trust},
                                  {"collisions", measure_collisions},
                                  {"walls", measure_walls},
                                  {"traffic", measure_traffic}};
  std::string output = "perf.json";
  std::string machine = vlaskew::cli::machine_name();
  std::vector<Group> chosen;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const auto group = std::find_if(groups.begin(), groups.end(), [&](const Group& g) { return g.name == word; });
    if (group != groups.end()) {
      chosen.push_back(*group);
    } else if ((word == "-o" || word == "--machine") && i + 1 < argc) {
      (word == "-o" ? output : machine) = argv[++i];
    } else {
      fmt::print(stderr, "usage: vlaskew_perf [-o FILE.json] [--machine NAME] [GROUP]...\ngroups, by default all:");
      for (const Group& known : groups) fmt::print(stderr, " {}", known.name);
      fmt::print(stderr, "\n");
      return word == "--help" ? 0 : 2;
    }
  }
  Report report;
  for (const Group& group : chosen.empty() ? groups : chosen) {
    group.measure(report);
    report.write(output, machine);
  }
  fmt::print("wrote {}\n", output);
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "error: {}\n", error.what());
  return 1;
}
