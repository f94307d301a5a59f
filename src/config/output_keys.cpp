// The irregular keys of [wave] and [output]. Those of the second are read once the model is valid, because they
// depend on its time steps.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

// About this many of each are recorded by default.
constexpr double default_rows = 1000;
constexpr double default_snapshots = 20;
constexpr double default_maps = 100;

double steps_of(const Model& model) { return static_cast<double>(timeline(model).steps()); }

/// A count of steps as a time: 0.3 rather than 0.30000000000000004.
double duration(double steps, double step) {
  return evaluate_number(fmt::format("{:.15g}", steps * step), nullptr);
}

double as_positive(const Node& node) {
  const double value = as_number(node);
  if (!(value > 0 && value <= limits::magnitude * limits::steps)) {
    node.fail(fmt::format("must be positive and finite, not {}", value));
  }
  return value;
}

/// An interval, rounded to a whole number of steps.
double read_interval(const Given& given, double default_steps) {
  const Model& model = given.document();
  // A request chooses a step that divides the intervals that are given, and fills in the others afterwards.
  if (model.request && model.request->step) return given.node ? as_positive(*given.node) : 0.0;
  const double step = std::abs(model.time.step);
  if (!given.node) return duration(default_steps, step);
  const double wanted = as_positive(*given.node);
  const double steps = std::clamp(std::round(wanted / step), 1.0, limits::steps);
  if (std::abs(wanted / step - steps) <= 1e-9 * steps) return wanted;
  const double interval = duration(steps, step);
  if (steps < limits::steps) {
    const std::string& key = given.node->key;
    given.context.warnings.push_back(
        {Notice::Kind::doubtful_input, key,
         fmt::format("{} = {:g} is not a whole number of steps of {:g}; {:g} is used instead.", key, wanted, step,
                     interval),
         toml_value(interval)});
  }
  return interval;
}

/// The steps between `count` records. They fall on rows of diagnostics, unless those are too rare.
double steps_between(double count, const Model& model, const OutputSettings& output) {
  const double steps = steps_of(model);
  const double row_steps = std::max(1.0, std::round(output.every / std::abs(model.time.step)));
  const double unit = row_steps <= steps / count ? row_steps : 1;
  return unit * std::max(1.0, std::round(steps / count / unit));
}

/// An interval that a request has yet to fill in is 0, and is left out.
Written write_interval(double interval, const Model& model) {
  return interval > 0 || !model.request ? toml_value(interval) : "";
}

}  // namespace

Codec<NamedWave> wave_variable_codec() {
  const auto read = [](const Given& given, NamedWave& wave) {
    if (given.node) wave.variable = as_text(*given.node);
  };
  const auto write = [](const NamedWave& wave, const Document&) {
    return wave.variable.empty() ? "" : toml_value(wave.variable);
  };
  return {read, write};
}

Codec<NamedWave> wave_mode_codec() {
  const auto read = [](const Given& given, NamedWave& wave) {
    if (given.node) read_space_counts(given, Single::along_x, wave.mode.emplace());
  };
  const auto write = [](const NamedWave& wave, const Document& document) -> std::string {
    if (!wave.mode) return "";
    return toml_list(document.space.axes.size(), [&](auto a) { return toml_value(wave.mode.value().at(a)); });
  };
  return {read, write};
}

Codec<OutputSettings> every_codec() {
  const auto read = [](const Given& given, OutputSettings& output) {
    output.every = read_interval(given, std::max(1.0, std::round(steps_of(given.document()) / default_rows)));
  };
  const auto write = [](const OutputSettings& output, const Document& document) {
    return write_interval(output.every, document);
  };
  return {read, write};
}

Codec<OutputSettings> snapshot_every_codec() {
  const auto read = [](const Given& given, OutputSettings& output) {
    output.snapshot_every = read_interval(given, steps_between(default_snapshots, given.document(), output));
  };
  const auto write = [](const OutputSettings& output, const Document& document) {
    return write_interval(output.snapshot_every, document);
  };
  return {read, write};
}

Codec<OutputSettings> fields_every_codec() {
  const auto read = [](const Given& given, OutputSettings& output) {
    if (given.document().space.dimensions() > 1) {
      output.fields_every = read_interval(given, steps_between(default_maps, given.document(), output));
    } else if (given.node) {
      given.node->fail("has no effect with one space axis, where each row has its maps; use output.every");
    }
  };
  const auto write = [](const OutputSettings& output, const Document&) {
    return output.fields_every > 0 ? toml_value(output.fields_every) : "";
  };
  return {read, write};
}

void refuse_negative_seconds(const Given& given, OutputSettings& output) {
  if (output.checkpoint_seconds < 0)
    given.node_or_empty().fail(fmt::format("must not be negative; it is {}", output.checkpoint_seconds));
}

}  // namespace vlaskew::config
