// [initial]
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "config/constants.hpp"
#include "config/schema.hpp"
#include "config/sections.hpp"
#include "io/reading.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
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
    node.fail(fmt::format("could be {} or {}; give the full path", printable(from_file.string()),
                          printable(from_here.string())));
  }
  return from_file.string();
}

// The state replaces every setting of the initial distribution. Those of the run that wrote it may stay, so that
// its configuration plus `--set initial.file=...` carries it on; any other value would be ignored in silence.
[[noreturn]] void refuse_replaced(const Node& node) {
  node.fail("has no effect, because the state comes from initial.file; remove it, or give that run's value");
}

bool is_of_basis(const std::string& name) { return name == "shift" || name == "scale"; }

// With krook the settings still say what the species relaxes to, so none may be left out by mistake.
void warn_of_target(const Node& table, const Species& now, const Species& then,
                    std::vector<std::string>& warnings) {
  const std::vector<std::string> changed = changed_settings(now, then);
  const auto name = std::find_if_not(changed.begin(), changed.end(), is_of_basis);
  if (name == changed.end()) return;
  warnings.push_back(
      fmt::format("{}.krook relaxes to the distribution that is given here, whose {} is not that of "
                  "the run in initial.file.",
                  table.key, *name));
}

void refuse_replaced_settings(const Node& table, const Species& now, const Species& then, const Expansion& state) {
  // The state's own basis is as good as the one that its run started with.
  std::vector<VelocityAxis> axes = axes_of(now);
  const std::vector<Basis> bases = axes_of(state);
  if (axes.size() != bases.size()) return;
  for (std::size_t a = 0; a < axes.size(); ++a) {
    if (axes[a].shift == bases[a].shift) axes[a].shift.reset();
    if (axes[a].scale == bases[a].scale) axes[a].scale.reset();
  }
  Species without_own_basis = now;
  set_axes(without_own_basis, axes);
  if (now.more_perturbations.empty() && now.perturbation.amplitude == 0) without_own_basis.perturbation = {};
  const std::vector<std::string> changed = changed_settings(now, then);
  for (const std::string& name : changed_settings(without_own_basis, Species())) {
    if (std::count(changed.begin(), changed.end(), name) == 0 || (now.krook && !is_of_basis(name))) continue;
    refuse_replaced(table.locate(table.key_of(name)));
  }
}

void refuse_replaced_fields(const Node& table, const Field& now, const Field& then) {
  const auto compare = [&](const char* name, VectorFunction Field::*member) {
    const VectorFunction& given = now.*member;
    if (!is_set(given) || std::equal(given.begin(), given.end(), (then.*member).begin(), same_function)) return;
    refuse_replaced(required(table, name));
  };
  compare("initial_electric", &Field::initial_electric);
  compare("initial_magnetic", &Field::initial_magnetic);
}

Problem stored_problem(const std::string& text, const std::string& origin, double time) {
  Node root = parse_tree(text, origin, true);
  const std::optional<Units> units = normalise_quantities(root);
  const Constants constants(root);
  return read_problem(root, units, {{}, time});
}

}  // namespace

void read_initial(const Node& root, const std::string& origin, const ReadOptions& options, Configuration& result) {
  Problem& problem = result.problem;
  const Node table = section(root, "initial");
  const Node* file = table.find("file");
  if (file && !as_text(*file).empty()) {
    const auto is_control = [](unsigned char byte) { return byte < ' '; };
    if (!options.start_time && std::any_of(file->text.begin(), file->text.end(), is_control))
      file->fail("a path must be plain text; write / for \\");
    result.initial_file = options.start_time ? file->text : resolve(*file, origin);
  }

  if (options.start_time) {
    const auto is_code = [](const Function& function) { return function && function.text.empty(); };
    const auto any_code = [&](const VectorFunction& all) { return std::any_of(all.begin(), all.end(), is_code); };
    const auto is_lost = [&](const Species& species) {
      const Profiles& profiles = species.profiles;
      return (is_code(species.distribution) && options.distributions.count(species.name) == 0) ||
             is_code(profiles.density) || any_code(profiles.drift) || any_code(profiles.thermal_speed);
    };
    if (!result.initial_file.empty() || std::any_of(problem.species.begin(), problem.species.end(), is_lost) ||
        any_code(problem.field.initial_electric) || any_code(problem.field.initial_magnetic)) {
      problem.initial.emplace().time = *options.start_time;
    }
  } else if (!result.initial_file.empty()) {
    Problem earlier;
    try {
      problem.initial = output::read_own_snapshot(result.initial_file, std::nullopt, options.ranks);
      const RunSummary summary = read_summary(result.initial_file);
      if (summary.time != problem.initial->time) {
        result.warnings.push_back(
            fmt::format("initial.file: this run starts from the last snapshot, at t = {:.6g}, although that run "
                        "had reached {:.6g}.",
                        problem.initial->time, summary.time));
      }
      earlier = stored_problem(summary.configuration, result.initial_file, problem.initial->time);
    } catch (const Error& error) {
      file->fail(error.what());
    }
    if (problem.units && earlier.units &&
        std::max(std::abs(problem.units->density / earlier.units->density - 1),
                 std::abs(problem.units->temperature / earlier.units->temperature - 1)) > 1e-12) {
      required(root, "units").fail("differ from those of initial.file, whose state would then be another plasma");
    }
    // Species that do not match are left for `validate` to name.
    const std::vector<Expansion>& states = problem.initial->species;
    for (std::size_t s = 0; s < std::min({problem.species.size(), earlier.species.size(), states.size()}); ++s) {
      if (problem.species[s].name != states[s].name) continue;
      const Node& own = required(required(root, "species"), states[s].name);
      if (problem.species[s].krook) warn_of_target(own, problem.species[s], earlier.species[s], result.warnings);
      refuse_replaced_settings(own, problem.species[s], earlier.species[s], states[s]);
    }
    if (!problem.initial->fields.empty())
      refuse_replaced_fields(section(root, "field"), problem.field, earlier.field);
  }
}

}  // namespace vlaskew::config
