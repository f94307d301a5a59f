// [output]
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

// A count of steps as a time: 0.3 rather than 0.30000000000000004.
double duration(double steps, double step) {
  return evaluate_number(fmt::format("{:.15g}", steps * step), nullptr);
}

double positive(const Node& node) {
  const double value = as_number(node);
  if (!(value > 0 && value <= limits::magnitude * limits::steps)) {
    node.fail(fmt::format("must be positive and finite, not {}", value));
  }
  return value;
}

double read_interval(const Node* node, double default_steps, double step, std::vector<std::string>& warnings) {
  if (!node) return duration(default_steps, step);
  const double wanted = positive(*node);
  const double steps = std::clamp(std::round(wanted / step), 1.0, limits::steps);
  if (std::abs(wanted / step - steps) <= 1e-9 * steps) return wanted;
  const double interval = duration(steps, step);
  if (steps < limits::steps) {
    warnings.push_back(fmt::format("{} = {:g} is not a whole number of steps of {:g}; {:g} is used instead.",
                                   node->key, wanted, step, interval));
  }
  return interval;
}

}  // namespace

void read_output(const Node& root, Configuration& result) {
  constexpr double rows = 1000;
  constexpr double snapshots = 20;
  constexpr double maps = 100;
  const Node table = section(root, "output");
  OutputSettings& output = result.output;
  const double step = std::abs(result.problem.time.step);
  const auto steps = static_cast<double>(timeline(result.problem).steps());

  const bool step_is_open = result.problem.request && result.problem.request->step;
  const auto interval = [&](const char* name, double default_steps) {
    const Node* node = table.find(name);
    // Such a step is chosen to divide the intervals that are given.
    if (step_is_open) return node ? positive(*node) : 0.0;
    return read_interval(node, default_steps, step, result.warnings);
  };

  output.every = interval("every", std::max(1.0, std::round(steps / rows)));
  // By default snapshots and maps fall on rows of diagnostics, unless those are too rare.
  const double row_steps = std::max(1.0, std::round(output.every / step));
  const auto steps_between = [&](double count) {
    const double unit = row_steps <= steps / count ? row_steps : 1;
    return unit * std::max(1.0, std::round(steps / count / unit));
  };
  output.snapshot_every = interval("snapshot_every", steps_between(snapshots));
  if (!result.problem.space.transverse.empty()) {
    output.fields_every = interval("fields_every", steps_between(maps));
  } else if (const Node* node = table.find("fields_every")) {
    node->fail("has no effect with one space axis, where each row has its maps; use output.every");
  }

  if (const Node* node = table.find("checkpoint_seconds")) {
    output.checkpoint_seconds = as_number(*node);
    if (output.checkpoint_seconds < 0)
      node->fail(fmt::format("must not be negative; it is {}", output.checkpoint_seconds));
  }
}

}  // namespace vlaskew::config
