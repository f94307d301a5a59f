// Every row of the table of keys, taken there and back.
#include "config/keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "config/syntax/tree.hpp"
#include "input/support.hpp"
#include "model/rates.hpp"
#include "model/walls.hpp"
#include "vlaskew/units.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

/// A unit of SI, and the normalised unit of the same dimension.
struct SampleUnit {
  std::string si, normalised;
};

struct KeySample {
  std::string value;  ///< not the default
  SampleUnit unit = {};
  Overrides context = {};    ///< what the key needs beside it
  std::string list = "{}";   ///< for a key that takes no single value
  std::string written = {};  ///< "key=value", if it is written as another key
};

const std::string sampled_text = R"(
space = { length = [20, 30], points = 8 }
velocity.dimensions = 3
time = { step = 0.1, end = 1 }
species.electrons = { modes = 9 }
species.ions = { charge = 1, modes = 9 }
)";
const Overrides reference_plasma = {"units={density='1e19 m^-3', temperature='2000 eV'}"};

Overrides walls_along(std::size_t axis, Overrides more = {}) {
  more.insert(
      more.begin(),
      fmt::format("boundary={{{0}_low.particles='absorbing', {0}_high.particles='absorbing'}}", "xyz"[axis]));
  if (axis == 2) more.emplace_back("space.length=[20, 30, 40]");
  return more;
}

std::map<std::string, KeySample> key_samples() {
  const SampleUnit length{"m", "lambda_D"}, time{"s", "1/omega_pe"}, rate{"s^-1", "omega_pe"}, speed{"m/s", "v_te"},
      electric{"V/m", "T_e/(e lambda_D)"}, magnetic{"T", "m_e omega_pe/e"};
  const Overrides maxwell = {"field={model=maxwell, light_speed=10}"};
  const Overrides hybrid = {"field={model=hybrid, light_speed=10}"};
  const std::string vector = "[{}, 0, 0]";
  std::map<std::string, KeySample> samples = {
      {"formulation", {"sqrt"}},
      {"accuracy", {"0.003"}},
      {"accuracy_of", {"density.ions", {}, {}, "['{}']"}},
      {"constants.name", {"0.7", time, {"constants.name=2", "time.end=10*name"}}},
      {"units.density", {"3e+19 m^-3", {}, reference_plasma}},
      {"units.temperature", {"50 eV", {}, reference_plasma}},
      {"space.length", {"12.5", length, {}, "[{}, 30]"}},
      {"space.origin", {"-2.5", length}},
      {"space.filter", {"0.5"}},
      {"space.points", {"12"}},
      {"space.order", {"spectral"}},
      {"velocity.dimensions", {"2"}},
      {"time.step", {"0.05", time}},
      {"time.end", {"3", time}},
      {"time.integrator", {"gauss6"}},
      {"solver.tolerance", {"1e-9"}},
      {"solver.preconditioner", {"streaming"}},
      {"solver.restart", {"6"}},
      {"solver.history", {"2"}},
      {"species.NAME.fixed", {"true"}},
      {"species.NAME.charge", {"2", {"C", "e"}}},
      {"species.NAME.mass", {"1.5", {"kg", "m_e"}}},
      {"species.NAME.magnetised", {"false"}},
      {"species.NAME.acceleration", {"0.25", {"m/s^2", "v_te omega_pe"}}},
      {"species.NAME.density", {"0.5", {"m^-3", "n_0"}}},
      {"species.NAME.drift", {"0.3", speed}},
      {"species.NAME.thermal_speed", {"0.6", speed}},
      {"species.NAME.temperature", {"4", {"J", "T_e"}, {}, "{}", "species.ions.thermal_speed=2"}},
      {"species.NAME.perturbation.amplitude", {"0.1"}},
      {"species.NAME.perturbation.mode", {"2"}},
      {"species.NAME.perturbation.phase", {"1.5"}},
      {"species.NAME.distribution", {"exp(-vx^2-vy^2-vz^2)"}},
      {"species.NAME.noise.amplitude", {"0.01", {}, {"species.ions.noise=true"}}},
      {"species.NAME.noise.seed", {"7", {}, {"species.ions.noise=true"}}},
      {"species.NAME.noise.modes", {"2", {}, {"species.ions.noise=true"}}},
      {"species.NAME.truncation", {"total"}},
      {"species.NAME.modes", {"11"}},
      {"species.NAME.shift", {"0.2", speed}},
      {"species.NAME.scale", {"1.2", speed}},
      {"species.NAME.collisions.rate", {"3", rate, {"species.ions.collisions=true"}}},
      {"species.NAME.collisions.power", {"4", {}, {"species.ions.collisions=true"}}},
      {"species.NAME.adapt.tolerance", {"0.3", {}, {"species.ions.adapt=true"}}},
      {"species.NAME.source.rate", {"0.1", {"m^-3 s^-1", "n_0 omega_pe"}}},
      {"species.NAME.source.temperature", {"4", {"J", "T_e"}, {"species.ions.source.rate=1"}}},
      {"species.NAME.source.drift", {"0.3", speed, {"species.ions.source.rate=1"}}},
      {"species.NAME.collides.NAME", {"0.05", rate}},
      {"coulomb.logarithm", {"12", {}, reference_plasma}},
      {"field.boltzmann.temperature", {"4", {"J", "T_e"}}},
      {"field.boltzmann.density", {"0.5", {"m^-3", "n_0"}, walls_along(0)}},
      {"field.background", {"0.5", {"C/m^3", "e n_0"}, walls_along(0)}},
      {"field.model", {"none"}},
      {"field.light_speed", {"20", speed, maxwell}},
      {"field.electrons.temperature", {"4", {"J", "T_e"}, hybrid}},
      {"field.electrons.gamma", {"3", {}, hybrid}},
      {"field.electrons.mass", {"0.5", {"kg", "m_e"}, hybrid}},
      {"field.electrons.floor", {"0.1", {"m^-3", "n_0"}, hybrid}},
      {"field.resistivity", {"0.01", {"ohm m", "T_e/(e^2 n_0 v_te lambda_D)"}, hybrid}},
      {"field.hyper_resistivity", {"0.02", {"ohm m^3", "T_e lambda_D/(e^2 n_0 v_te)"}, hybrid}},
      {"field.external", {"0.1", electric}},
      {"field.external_magnetic", {"0.2", magnetic, {}, vector}},
      {"field.external_current", {"0.3", {"A/m^2", "e n_0 v_te"}, maxwell, vector}},
      {"field.initial_electric", {"0.4", electric, maxwell, vector}},
      {"field.initial_magnetic", {"0.5", magnetic, maxwell, vector}},
      {"conservation.exact", {"true"}},
      {"initial.file", {"runs/10 m"}},
      {"initial.resample", {"true", {}, {"initial.file=a.h5"}}},
      {"wave.variable", {"density.ions"}},
      {"wave.mode", {"2"}},
      {"output.every", {"0.2", time}},
      {"output.snapshot_every", {"0.5", time}},
      {"output.checkpoint_seconds", {"90", {"s", "1"}}},
      {"output.fields_every", {"0.3", time}},
  };
  for (const RateTraits& row : rate_table) samples[std::string("species.NAME.") + row.key] = {"0.05", rate};
  for (std::size_t place = 0; place < wall_names.size(); ++place) {
    const std::string wall = fmt::format("boundary.{}.", wall_names[place]);
    const std::size_t axis = place / 2;
    const Overrides emitting = walls_along(axis, {wall + "emit.ions={density=1, yield=0.5}"});
    samples[wall + "particles"] = {"open", {}, walls_along(axis)};
    samples[wall + "potential"] = {"2", {"V", "T_e/e"}, walls_along(axis)};
    samples[wall + "light"] = {"open", {}, walls_along(axis, maxwell)};
    samples[wall + "laser"] = {"0.1", electric, walls_along(axis, {maxwell[0], wall + "light=open"}),
                               axis == 0 ? "[0, {}, 0]" : vector, axis == 0 ? wall + "laser=0" : ""};
    samples[wall + "emit.NAME.density"] = {"0.5", {"m^-3", "n_0"}, emitting};
    samples[wall + "emit.NAME.yield"] = {"0.25", {}, emitting};
    samples[wall + "emit.NAME.from"] = {"electrons", {}, emitting};
    samples[wall + "emit.NAME.temperature"] = {"4", {"J", "T_e"}, emitting};
    samples[wall + "emit.NAME.drift"] = {"0.3", speed, emitting};
  }
  return samples;
}

std::string for_species(const std::string& path, const std::string& name) {
  if (path == "species.NAME.collides.NAME") return "species." + name + ".collides.electrons";
  return path.find(".NAME") != std::string::npos ? replaced(path, "NAME", name) : path;
}

/// As a resumption reads it, so that initial.file is not opened.
std::string written_with(const std::string& text, const Overrides& overrides) {
  return to_toml(parse_configuration(text, "case.toml", overrides, {{}, 0.0}));
}

/// Compares a key's value in a text, or its first entry, with the expected one.
void check_written(const std::string& text, const std::string& key, const std::string& expected) {
  const config::Node root = config::parse_tree(text, "written.toml", config::all_keys());
  const config::Node& node = root.locate(key);
  REQUIRE(node.key == key);
  const config::Node& entry = node.children.empty() ? node : node.children[0];
  if (entry.kind == config::Node::Kind::boolean) {
    CHECK((entry.number != 0 ? "true" : "false") == expected);
  } else if (expected.find_first_not_of("0123456789.e-") != std::string::npos) {
    CHECK(entry.text == expected);
  } else {
    const double value = entry.kind == config::Node::Kind::number ? entry.number : evaluate_number(entry.text);
    CHECK(value == Approx(evaluate_number(expected)).epsilon(1e-13));
  }
}

void check_there_and_back(const std::string& key, const KeySample& sample, const std::string& value,
                          Overrides overrides) {
  overrides.insert(overrides.end(), sample.context.begin(), sample.context.end());
  const std::string without = written_with(sampled_text, overrides);
  overrides.push_back(key + "=" + replaced(sample.list, "{}", value));
  INFO(overrides.back());
  const std::string with = written_with(sampled_text, overrides);
  CHECK(with != without);
  CHECK(written_with(with, {}) == with);
  const std::string written = sample.written.empty() ? key + "=" + sample.value : sample.written;
  check_written(with, written.substr(0, written.find('=')), written.substr(written.find('=') + 1));
}

}  // namespace

TEST_CASE("Every row of the table of keys survives being written and read, with and without units") {
  std::map<std::string, KeySample> samples = key_samples();
  for (const auto& [path, key] : config::keys_below(config::all_keys())) {
    INFO(path);
    CHECK_FALSE(key->help.empty());
    if (key->shape != config::Shape::value) continue;
    if (samples.count(path) == 0) {
      FAIL_CHECK("it has no sample in key_samples()");
      continue;
    }
    const KeySample sample = samples.extract(path).mapped();
    const std::string name = for_species(path, "ions");
    check_there_and_back(name, sample, sample.value, {});
    check_there_and_back(name, sample, sample.value, reference_plasma);

    const bool has_dimension =
        key->dimension != config::Dimension::number && key->dimension != config::Dimension::text;
    if (path.rfind("units.", 0) != 0) CHECK(has_dimension == !sample.unit.si.empty());
    if (sample.unit.si.empty()) continue;
    const double in_si = evaluate_number(sample.value) * si_unit({1e19, 2000}, sample.unit.normalised).factor;
    check_there_and_back(name, sample, fmt::format("'{} {}'", in_si, sample.unit.si), reference_plasma);
  }
  CHECK(samples.empty());
}

TEST_CASE("The default in each row is the one that the reader applies") {
  const std::vector<config::KeyPath> all = config::keys_below(config::all_keys());
  for (const auto& [path, key] : all) {
    const std::string name = for_species(path, "electrons"), value(key->by_default.value);
    if (value.empty()) continue;
    INFO(name);
    Overrides overrides;
    for (const auto& [table, row] : all) {
      if (row->shape == config::Shape::table_or_flag && path.rfind(table + ".", 0) == 0)
        overrides.push_back(for_species(table, "electrons") + "=true");
    }
    if (path.rfind("boundary.", 0) == 0) {
      // The walls share their rows.
      if (path.rfind("boundary.x_low.", 0) != 0) continue;
      overrides = walls_along(0, {"boundary.x_low.emit.electrons.density=1"});
    }
    if (path == "coulomb.logarithm") overrides = {reference_plasma[0], "coulomb={}"};
    if (path.rfind("species.NAME.source.", 0) == 0) overrides = {"species.electrons.source.rate=1"};
    const std::string left_out = written_with(minimal, overrides);
    overrides.push_back(fmt::format("{}={}", name, value));
    CHECK(written_with(minimal, overrides) == left_out);
    const config::Node root = config::parse_tree(left_out, "written.toml", config::all_keys());
    CHECK((root.locate(name).key == name) == key->by_default.always_written);
  }
}

TEST_CASE("Every row of the table of keys is in the manual") {
  std::stringstream page;
  page << std::ifstream(VLASKEW_SOURCE_DIR "/docs/configuration.md").rdbuf();
  std::vector<std::string> lines;
  for (std::string line; std::getline(page, line);) {
    if (line.rfind("| `", 0) == 0) lines.push_back(line);
  }
  // A key stands in the first column. The keys of an inline table stand in that table's line, as "key = ".
  const auto is_listed = [&](const std::string& name, const std::string& inner) {
    return std::any_of(lines.begin(), lines.end(), [&](const std::string& line) {
      return line.find("`" + name + "`") < line.find('|', 1) && line.find(inner) != std::string::npos;
    });
  };
  for (const auto& [path, key] : config::keys_below(config::all_keys())) {
    if (key->shape == config::Shape::table) continue;
    INFO(path);
    std::string name = path == "constants.name" ? "constants.NAME" : path;
    if (name == "species.NAME.collides.NAME") name = "collides";
    // The walls share their rows, and an emitter's keys stand in the line of `emit.NAME`.
    if (name.rfind("boundary.", 0) == 0 && name.rfind("boundary.x_low.", 0) != 0) continue;
    if (name.rfind("boundary.x_low.emit.", 0) == 0) {
      CHECK(is_listed("emit.NAME", std::string(key->name) + " = "));
      continue;
    }
    bool has_own_list = false;
    for (const std::string table : {"species.NAME.", "field.", "boundary.x_low."}) {
      if (name.rfind(table, 0) != 0) continue;
      name.erase(0, table.size());
      has_own_list = true;
    }
    const std::size_t dot = has_own_list ? name.find('.') : std::string::npos;
    CHECK(is_listed(name.substr(0, dot), dot == std::string::npos ? "" : std::string(key->name) + " = "));
    if (!key->alias.name.empty()) CHECK(is_listed(std::string(key->alias.name), ""));
  }
}
