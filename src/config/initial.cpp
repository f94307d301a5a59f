// [initial]
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "config/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/output.hpp"

namespace vlaskew::config {
namespace {

namespace fs = std::filesystem;

// A path in a file may be meant from that file's folder or from the working one. The result is absolute, so that
// the stored configuration reruns from anywhere.
std::string resolve(const Node& node, const std::string& origin) {
  std::error_code ignored;
  const fs::path from_here = fs::absolute(node.text, ignored);
  const fs::path from_file = fs::absolute(fs::path(origin).parent_path() / node.text, ignored);
  if (node.overridden || !fs::exists(from_file, ignored)) return from_here.empty() ? node.text : from_here.string();
  if (fs::exists(from_here, ignored) && !fs::equivalent(from_here, from_file, ignored)) {
    node.fail(fmt::format("could be {} or {}; give the full path", from_file.string(), from_here.string()));
  }
  return from_file.string();
}

// The state replaces every setting of the initial distribution. Those of the run that wrote it may stay, so that
// its configuration plus `--set initial.file=...` carries it on; any other value would be ignored in silence.
void refuse_replaced_settings(const Node& root, const Species& now, const Species& then, const Expansion& state) {
  const Species defaults;
  const auto require = [&](const std::string& name, bool allowed) {
    if (allowed) return;
    root.locate("species." + now.name + "." + name)
        .fail("has no effect, because the state comes from initial.file; remove it, or give that run's value");
  };
  const auto unchanged = [&](auto member) {
    return now.*member == then.*member || now.*member == defaults.*member;
  };
  require("density", unchanged(&Species::density));
  require("drift", unchanged(&Species::drift));
  require("thermal_speed", unchanged(&Species::thermal_speed));
  require("perturbation",
          now.perturbation.amplitude == 0 || (now.perturbation.amplitude == then.perturbation.amplitude &&
                                              now.perturbation.mode == then.perturbation.mode));
  require("distribution",
          !now.distribution || (then.distribution && now.distribution.text == then.distribution.text));
  require("shift", unchanged(&Species::shift) || now.shift == state.shift);
  require("scale", unchanged(&Species::scale) || now.scale == state.scale);
}

}  // namespace

void read_initial(const Node& root, const std::string& origin, const ReadOptions& options, Configuration& result) {
  Problem& problem = result.problem;
  const Node table = section(root, "initial");
  const Node* file = table.find("file");
  if (file && !as_text(*file).empty()) {
    if (!is_plain(file->text)) file->fail("a path must be plain text; write / for \\");
    result.initial_file = options.start_time ? file->text : resolve(*file, origin);
  }

  if (options.start_time) {
    const auto is_lost = [&](const Species& species) {
      return species.distribution && species.distribution.text.empty() &&
             options.distributions.count(species.name) == 0;
    };
    if (!result.initial_file.empty() || std::any_of(problem.species.begin(), problem.species.end(), is_lost)) {
      problem.initial.emplace().time = *options.start_time;
    }
  } else if (!result.initial_file.empty()) {
    std::vector<Species> earlier;
    try {
      problem.initial = read_last_snapshot(result.initial_file);
      const RunSummary summary = read_summary(result.initial_file);
      if (summary.time != problem.initial->time) {
        result.warnings.push_back(
            fmt::format("initial.file: this run starts from the last snapshot, at t = {:.6g}, although that run "
                        "had reached {:.6g}.",
                        problem.initial->time, summary.time));
      }
      const Node stored = parse_tree(summary.configuration, result.initial_file);
      earlier = read_species(stored, {{}, problem.initial->time});
    } catch (const Error& error) {
      file->fail(error.what());
    }
    // Species that do not match are left for `validate` to name.
    const std::vector<Expansion>& states = problem.initial->species;
    for (std::size_t s = 0; s < std::min({problem.species.size(), earlier.size(), states.size()}); ++s) {
      if (problem.species[s].name != states[s].name) continue;
      refuse_replaced_settings(root, problem.species[s], earlier[s], states[s]);
    }
  }
}

}  // namespace vlaskew::config
