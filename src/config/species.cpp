// [species.NAME]
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "initial/relaxation.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

bool is_switched_on(const Node* node) { return node && (node->kind == Node::Kind::table || as_flag(*node)); }

class SpeciesReader {
 public:
  SpeciesReader(const Node& table, Dimensions dimensions, const ReadOptions& options)
      : table_(table), dimensions_(dimensions), options_(options), axes_(dimensions.velocity) {}

  Species run(bool may_choose) {
    species_.name = table_.name;
    read(table_, "charge", species_.charge);
    read(table_, "mass", species_.mass);
    read_basis(may_choose);
    read_maxwellian();
    read_perturbations();
    read_noise();
    read_operators();
    set_axes(species_, axes_);
    read_distribution();
    return species_;
  }

  /// Only its charge density counts.
  Species run_fixed() {
    const Species all = run(true);
    const auto refuse = [&](const char* name, bool is_set, const char* cause) {
      if (is_set) section(table_, name).fail(fmt::format("cannot be used with fixed = true, which {}", cause));
    };
    refuse("distribution", static_cast<bool>(all.distribution), "has no velocities; give its profile as density");
    const auto drifts = [](const VelocityAxis& axis) { return axis.drift != 0; };
    refuse("drift", is_set(all.profiles.drift) || std::any_of(axes_.begin(), axes_.end(), drifts),
           "is motionless; under Maxwell's equations, field.external_current gives a current");
    for (const auto& [name, rate] : input::rates_of(all)) refuse(name, static_cast<bool>(*rate), "never changes");
    Species fixed;
    fixed.name = all.name;
    fixed.charge = all.charge;
    fixed.density = all.density;
    fixed.profiles.density = all.profiles.density;
    fixed.perturbation = all.perturbation;
    fixed.more_perturbations = all.more_perturbations;
    fixed.noise = all.noise;
    return fixed;
  }

 private:
  [[nodiscard]] Entries entries(const char* name, Single single) const {
    const std::string hint = dimensions_.velocity < 3 ? " (velocity.dimensions sets their number)" : "";
    return per_axis(table_.find(name), dimensions_.velocity, single, "one for each velocity axis" + hint);
  }

  void read_basis(bool may_choose) {
    if (dimensions_.velocity > 1 && !table_.find("modes") && !may_choose) {
      section(table_, "modes")
          .fail(
              "is required with more than one velocity axis; [31, 5] would give 31 along x and 5 along y, and "
              "accuracy = 1e-2 would choose");
    }
    const Entries modes = entries("modes", Single::everywhere);
    const Entries shifts = entries("shift", Single::along_x);
    const Entries scales = entries("scale", Single::everywhere);
    if (const Node* node = table_.find("modes")) complete(*node, modes);
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      axes_[a].modes = modes[a] ? as_count(*modes[a]) : axes_.size() > 1 ? 15 : Species().modes;
      if (shifts[a]) axes_[a].shift = as_number(*shifts[a]);
      if (scales[a]) axes_[a].scale = as_number(*scales[a]);
    }
  }

  /// Sets the profile if the node depends on position, and otherwise the number.
  void read_profile(const Node& node, double& number, Function& profile) const {
    if (node.kind == Node::Kind::string) {
      const Function function = as_function_or_code(node, variables_of(dimensions_.space, 0, false), options_);
      if (function && !constant_value(function)) profile = function;
    }
    if (!profile) number = as_number(node);
  }

  void read_temperature(const Node& node, double& speed, Function& profile) const {
    if (table_.find("thermal_speed")) {
      node.fail("give temperature or thermal_speed, not both; thermal_speed is sqrt(temperature / mass)");
    }
    double temperature = 1;
    read_profile(node, temperature, profile);
    if (!(temperature > 0)) node.fail(fmt::format("must be positive, not {}", temperature));
    if (!(species_.mass > 0 && std::isfinite(species_.mass))) return;
    if (!profile) {
      speed = std::sqrt(temperature / species_.mass);
      return;
    }
    Node root = node;
    root.text = fmt::format("sqrt(({})/{})", profile.text, species_.mass);
    read_profile(root, speed, profile);
  }

  void read_maxwellian() {
    Profiles& profiles = species_.profiles;
    if (const Node* node = table_.find("density")) read_profile(*node, species_.density, profiles.density);
    const Entries drifts = entries("drift", Single::along_x);
    const Entries speeds = entries("thermal_speed", Single::everywhere);
    const Entries temperatures = entries("temperature", Single::everywhere);
    if (const Node* node = table_.find("temperature")) complete(*node, temperatures);
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      if (drifts[a]) read_profile(*drifts[a], axes_[a].drift, profiles.drift[a]);
      if (speeds[a]) read_profile(*speeds[a], axes_[a].thermal_speed, profiles.thermal_speed[a]);
      if (temperatures[a]) read_temperature(*temperatures[a], axes_[a].thermal_speed, profiles.thermal_speed[a]);
    }
  }

  [[nodiscard]] Perturbation read_perturbation(const Node& table) const {
    Perturbation wave;
    read(table, "amplitude", wave.amplitude);
    read(table, "phase", wave.phase);
    if (const Node* node = table.find("mode")) {
      const Entries modes = per_axis(node, dimensions_.space, Single::along_x, each_space_axis);
      for (std::size_t a = 0; a < modes.size(); ++a) {
        if (modes[a]) (a == 0 ? wave.mode : wave.transverse[a - 1]) = as_count(*modes[a]);
      }
    }
    return wave;
  }

  void read_perturbations() {
    const Node node = section(table_, "perturbation");
    std::vector<Perturbation> waves;
    for (const Node& table : node.kind == Node::Kind::array ? node.children : std::vector{node}) {
      waves.push_back(read_perturbation(table));
    }
    if (waves.empty()) return;
    species_.perturbation = waves.front();
    species_.more_perturbations.assign(waves.begin() + 1, waves.end());
  }

  void read_noise() {
    const Node* node = table_.find("noise");
    if (!is_switched_on(node)) return;
    Noise noise;
    read(*node, "amplitude", noise.amplitude);
    read(*node, "seed", noise.seed);
    const Entries modes = per_axis(node->find("modes"), dimensions_.space, Single::everywhere, each_space_axis);
    for (std::size_t a = 0; a < modes.size(); ++a) {
      if (modes[a]) noise.modes[a] = as_count(*modes[a]);
    }
    if (noise.amplitude != 0) species_.noise = noise;
  }

  void read_operators() {
    for (const auto& [name, rate] :
         {std::pair{"dougherty", &species_.dougherty}, {"bgk", &species_.bgk}, {"krook", &species_.krook}}) {
      const Node* node = table_.find(name);
      if (node == nullptr || is_blank_text(*node) || (node->kind == Node::Kind::boolean && node->number == 0))
        continue;
      read_profile(*node, rate->value, rate->profile);
    }
    if (const Node* node = table_.find("collisions"); is_switched_on(node)) {
      Collisions collisions;
      read(*node, "rate", collisions.rate);
      read(*node, "power", collisions.power);
      if (collisions.rate != 0) species_.collisions = collisions;  // so that a scan of the rate may start at 0
    }
    if (const Node* node = table_.find("adapt"); is_switched_on(node)) {
      read(*node, "tolerance", species_.adapt.emplace().tolerance);
    }
  }

  void read_distribution() {
    if (const auto code = options_.distributions.find(table_.name); code != options_.distributions.end()) {
      species_.distribution = code->second;
    } else if (const Node* node = table_.find("distribution")) {
      const Variables variables = variables_of(dimensions_.space, dimensions_.velocity, false);
      species_.distribution = as_function_or_code(*node, variables, options_);
    }
    if (!species_.distribution) return;
    for (const std::string& name : changed_settings(species_, Species())) {
      if (name == "distribution" || name == "noise" || name == "shift" || name == "scale") continue;
      const Node* given = table_.find(name);
      const Node& node = given ? *given : required(table_, "temperature");
      node.locate(node.key_of("amplitude"))
          .fail(
              "has no effect beside a distribution, which replaces the Maxwellian; remove it, or make it part "
              "of the distribution");
    }
  }

  const Node& table_;
  Dimensions dimensions_;
  const ReadOptions& options_;
  std::vector<VelocityAxis> axes_;
  Species species_;
};

}  // namespace

bool same_function(const Function& one, const Function& other) {
  return static_cast<bool>(one) == static_cast<bool>(other) && one.text == other.text;
}

std::vector<std::string> changed_settings(const Species& one, const Species& other) {
  std::vector<std::string> names;
  const auto compare = [&](const char* name, bool same) {
    if (!same) names.emplace_back(name);
  };
  compare("density", one.density == other.density && same_function(one.profiles.density, other.profiles.density));
  std::vector<VelocityAxis> these = axes_of(one), those = axes_of(other);
  those.resize(these.size());
  for (std::size_t a = 0; a < these.size(); ++a) {
    compare("drift",
            these[a].drift == those[a].drift && same_function(one.profiles.drift[a], other.profiles.drift[a]));
    compare("thermal_speed", these[a].thermal_speed == those[a].thermal_speed &&
                                 same_function(one.profiles.thermal_speed[a], other.profiles.thermal_speed[a]));
    compare("shift", these[a].shift == those[a].shift);
    compare("scale", these[a].scale == those[a].scale);
  }
  const std::vector<Perturbation> waves = perturbations_of(one), others = perturbations_of(other);
  compare("perturbation", std::equal(waves.begin(), waves.end(), others.begin(), others.end(), [](auto a, auto b) {
            return a.amplitude == b.amplitude && a.mode == b.mode && a.transverse == b.transverse &&
                   a.phase == b.phase;
          }));
  const Noise silence{0}, noise = one.noise.value_or(silence), din = other.noise.value_or(silence);
  compare("noise", noise.amplitude == din.amplitude && noise.seed == din.seed && noise.modes == din.modes);
  compare("distribution", same_function(one.distribution, other.distribution));
  return names;
}

void read_species(const Node& root, Dimensions dimensions, const ReadOptions& options, Problem& problem) {
  const Node all = section(root, "species");
  for (const auto& entry : options.distributions) {
    if (!all.find(entry.first)) {
      all.fail(fmt::format("a distribution was given for \"{}\", which is not among them", printable(entry.first)));
    }
  }
  for (const Node& table : all.children) {
    SpeciesReader reader(table, dimensions, options);
    if (is_fixed(table)) {
      problem.fixed_species.push_back(reader.run_fixed());
    } else {
      problem.species.push_back(reader.run(problem.request.has_value()));
    }
  }
}

}  // namespace vlaskew::config
