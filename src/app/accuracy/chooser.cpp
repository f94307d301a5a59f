// The first guess of a search, and the settings that follow from the others: the time step, the integrator and the
// hypercollisions. The rules for the Hermite bases are in chooser_bases.cpp and chooser_revivals.cpp, and those
// for steps that pass over the fast waves in chooser_long_steps.cpp.
#include "app/accuracy/chooser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "initial/fixed_species.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "model/named_wave.hpp"
#include "model/walls.hpp"
#include "settings/damping.hpp"
#include "settings/forces.hpp"
#include "settings/input_waves.hpp"
#include "settings/long_steps.hpp"
#include "settings/mixture_course.hpp"
#include "settings/sheaths.hpp"
#include "support/constants.hpp"
#include "support/text.hpp"
#include "theory/theory.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::accuracy {
namespace {

/// The longest time of which both are whole multiples, unless that is under a tenth of the shorter.
std::optional<double> common_unit(double one, double other) {
  const double shorter = std::min(one, other), longer = std::max(one, other);
  for (int parts = 1; parts <= 10; ++parts) {
    const double count = longer / shorter * parts;
    if (std::abs(count - std::round(count)) <= 1e-10 * count) return shorter / parts;
  }
  return std::nullopt;
}

bool is_on_grid(const std::array<int, 3>& mode, const Model& model) {
  for (std::size_t a = 0; a < model.space.axes.size(); ++a) {
    if (2 * std::abs(mode[a]) >= model.space.axes[a].points) return false;
  }
  return mode != std::array<int, 3>{};
}

}  // namespace

SettingsChooser::SettingsChooser(Model wanted, const OutputSettings& output, Ranks* ranks)
    : wanted_(std::move(wanted)),
      request_(wanted_.request.value_or(Request{})),
      output_(output),
      content_(input::spatial_content(wanted_)),
      guide_field_(wanted_),
      has_oblique_wave_(input::has_oblique_wave(wanted_)),
      feasibility_(ranks) {
  // The share of its peak below which f is neglected. For an accuracy of 1e-2, a Maxwellian falls to it at 5.5
  // thermal speeds.
  const double negligible = 2.7e-5 * request_.accuracy;
  for (Model::Species& species : wanted_.species) {
    for (std::size_t a = 0; a < species.axes.size(); ++a) {
      if (is_reflected(wanted_.space, a)) species.axes[a].shift = 0;
    }
    initial_ranges_.push_back(input::velocity_ranges_of(wanted_, species, negligible, wanted_.square_root()));
  }
  input::include_exchange(wanted_, input::widths_to(negligible, wanted_.square_root()), initial_ranges_);
  for (std::vector<input::VelocityRange>& species : initial_ranges_) {
    for (input::VelocityRange& one : species) one.width *= wanted_.square_root() ? std::sqrt(2.0) : 1;
  }
}

bool SettingsChooser::is_open(Parameter& parameter) const {
  if (parameter.kind == Parameter::Kind::step) return request_.step;
  if (parameter.kind == Parameter::Kind::points) return request_.points;
  if (parameter.kind == Parameter::Kind::tolerance || !request_.species[parameter.species].modes) return false;
  for (const std::size_t axis : parameter.axes())
    parameter.keeps_scale = parameter.keeps_scale || wanted_.species[parameter.species].axes[axis].scale;
  return true;
}

std::vector<Parameter> SettingsChooser::parameters(const Model& model) const {
  std::vector<Parameter> all = parameters_of(model, content_, initial_ranges_, guide_field_);
  if (model.integrator().is_implicit() && wanted_.solver.tolerance > Solver().tolerance)
    all.insert(all.begin() + 1, {Parameter::Kind::tolerance});
  return all;
}

// Nothing in a uniform plasma makes a potential, or changes a density. Its flows and pressures may still change.
void SettingsChooser::choose_compared(Model& model) const {
  // Finding the wave of a `distribution` takes a projection, which the trial runs are spared by its name.
  if (model.space.has_walls()) return;
  if (model.field_traits().coupling != Coupling::none || !model.wave.variable.empty()) {
    const PerturbedWave wave = perturbed_wave(model);
    if (is_on_grid(wave.mode, model)) model.wave = name_of(wave, model);
  }
  const auto varies = [](const input::WaveContent& along) { return along.shortest > 0; };
  if (!model.accuracy_of.empty() || model.field_traits().is_electromagnetic() ||
      std::any_of(content_.begin(), content_.end(), varies)) {
    return;
  }
  model.accuracy_of = {"mean_velocity", model.is_classic() ? "temperature" : "pressure"};
  if (model.has_sources()) model.accuracy_of.emplace_back("particles");
}

double SettingsChooser::wavenumber(std::size_t axis) const {
  return axis < content_.size() ? 2 * pi * content_[axis].strongest / wanted_.space.axes[axis].length : 0;
}

// That of gyration, of sound and of the whistler together, at the inputs' strongest wave.
double SettingsChooser::hybrid_frequency(const Model& model, const Model::Species& species) const {
  const FluidElectrons& electrons = model.field.electrons;
  const double k = std::hypot(wavenumber(0), wavenumber(1), wavenumber(2)),
               light = std::pow(model.field.light_speed * k, 2);
  const double mobility = std::abs(species.charge) / species.mass;
  return (mobility + light / (1 + electrons.mass * light)) * largest_magnetic_field(model) +
         k * std::sqrt(mobility * electrons.gamma * electrons.temperature);
}

// Two beams are unstable up to a wavenumber near the plasma frequency over their relative speed. A grid that lacks
// those waves would agree with a coarser one, so it gets four points to each such wavelength from the start.
void SettingsChooser::resolve_beam_instabilities(Model& model) const {
  for (std::size_t a = 0; a < content_.size() && request_.points; ++a) {
    const Axis& axis = model.space.axes[a];
    for (std::size_t s = 0; s < initial_ranges_.size() && content_[a].shortest > 0; ++s) {
      for (std::size_t other = 0; other < s; ++other) {
        const input::VelocityRange &one = initial_ranges_[s][a], &two = initial_ranges_[other][a];
        const double relative_speed = std::abs(one.low + one.high - two.low - two.high) / 2;
        if (relative_speed < one.width + two.width) continue;
        const double mode =
            (collective_frequencies_[s] + collective_frequencies_[other]) / relative_speed * axis.length / (2 * pi);
        if (4 * mode > axis.points) refine(model, {Parameter::Kind::points, 0, a}, 4 * mode / axis.points);
      }
    }
  }
}

// A basis must span a species' flow and resolve its thermal spread, and the grid must resolve the ratio of the two.
// The flow is the one that the initial field drives in an oscillation at the plasma `frequency`.
void SettingsChooser::refuse_cold_flows(const Model& model, const StateOutline& start, double frequency) const {
  constexpr double hopeless_ratio = 1000, easy_ratio = 30;
  const double k = std::hypot(wavenumber(0), wavenumber(1), wavenumber(2));
  if (model.field_traits().coupling != Coupling::charge || model.has_fluid_electrons() || k == 0 || frequency == 0)
    return;
  std::vector<double> charge = input::fixed_source(model);
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    for (std::size_t j = 0; j < charge.size(); ++j) charge[j] += model.species[s].charge * start.densities[s][j];
  }
  const auto [least, most] = std::minmax_element(charge.begin(), charge.end());
  std::optional<Notice> refusal;
  std::vector<std::string> remedies;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double flow = std::abs(species.charge / species.mass) * (*most - *least) / (2 * k) *
                        std::min(1 / frequency, std::abs(model.duration()));
    const double ratio = flow / initial_ranges_[s][0].width;
    // A magnetic field may hold the flow back.
    if (!request_.species[s].modes || guide_field_.gyrofrequency(species) != 0 || ratio < 3 * easy_ratio) continue;
    const double temperature = species.mass * std::pow(flow / easy_ratio, 2);
    const std::string value = model.units ? fmt::format("\"{:.2g} eV\"", temperature * model.units->temperature)
                                          : fmt::format("{:.2g}", temperature);
    remedies.push_back(fmt::format("{}.temperature = {}", species.key(), value));
    if (ratio < hopeless_ratio || refusal) continue;
    refusal = {Notice::Kind::invalid_input, species.key() + ".temperature",
               fmt::format("the initial field drives a flow of {:.0f} thermal speeds, which is too fast for a "
                           "Hermite basis at this temperature",
                           ratio),
               value};
  }
  if (!refusal) return;
  throw InputError(refusal->key,
                   fmt::format("{}. With {} the flow is {} thermal speeds, and so still cold; or lower the "
                               "perturbation",
                               refusal->text, joined(remedies), easy_ratio),
                   refusal->kind, refusal->suggested);
}

// The points grow where something varies, unless nothing does.
void SettingsChooser::feed_ranks(Model& model) const {
  const auto varies = [](const input::WaveContent& along) { return along.shortest > 0; };
  const bool is_uniform = std::none_of(content_.begin(), content_.end(), varies);
  for (std::size_t turn = 0; request_.points && !feasibility_.feeds_ranks(model); ++turn) {
    const std::size_t a = content_.size() - 1 - turn % content_.size();
    if (is_uniform || varies(content_[a])) refine(model, {Parameter::Kind::points, 0, a}, 1.2);
  }
}

void SettingsChooser::choose_first_step(Model& model, double collective_frequency) {
  const bool has_charges = model.field_traits().coupling == Coupling::charge;
  std::pair<double, std::string> fastest = {collective_frequency, model.is_hybrid() ? "the ions' waves"
                                                                  : has_charges     ? "the plasma oscillation"
                                                                                    : "the free fall"};
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    for (std::size_t a = 0; a < content_.size(); ++a)
      fastest = std::max(
          fastest, {wavenumber(a) * initial_ranges_[s][a].width, "the streaming of " + model.species[s].name});
  }
  // Where the charges make no field, there is no plasma frequency to keep the step short, and gyration takes over.
  if (!has_charges) fastest = std::max(fastest, {largest_gyrofrequency(model), "the gyration"});
  fastest = std::max(fastest, {2 * input::drive_frequency(model), "the drive"});
  // Without `output.every`, each step is a row of the output, and a plot or a fit needs enough rows.
  const double least_steps = output_.every > 0 || model.velocity_dimensions() > 1 ? 20 : 150;
  const double duration = std::abs(model.duration());
  fastest = std::max(fastest, {0.65 * (duration > 0 ? least_steps / duration : 1.0), "the rows of the output"});
  first_step_ = 0.65 / fastest.first;
  first_step_cause_ = output_.every > 0 && output_.every < first_step_ ? "output.every" : fastest.second;
  shorten_for_drives(model);
}

void SettingsChooser::shorten_for_drives(Model& model) {
  for (int halvings = 0; request_.step && halvings < 24; ++halvings, first_step_ /= 2) {
    model.time.step = step_dividing_intervals(first_step_);
    if (input::steps_follow_fields(model)) break;
    first_step_cause_ = "the drive";
  }
}

std::string SettingsChooser::step_cause(const Model& model) const {
  if (!request_.step) return {};
  return std::abs(model.time.step) < std::abs(step_dividing_intervals(first_step_)) ? fastest_motion(model)
                                                                                    : first_step_cause_;
}

Model SettingsChooser::first_guess() {
  Model model = wanted_;
  input::choose_points(model, content_);
  input::choose_filter(model);
  feed_ranks(model);
  choose_bases(model);
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    if (model.species[s].by_degree()) match_axes(model, s);
  }
  input::choose_methods(model);
  model.request.reset();
  model.resamples_initial = model.initial != nullptr;
  // Comparing runs says more than the resolution monitor of a single run can.
  model.watched = false;

  const StateOutline start = feasibility_.outline(model);
  double squares = 0;
  collective_frequencies_.clear();
  // Waves steepen, so the first step allows for some harmonics.
  const double share = model.space.has_walls()
                           ? 1
                           : unscreened_share(model, 3 * std::hypot(wavenumber(0), wavenumber(1), wavenumber(2)));
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double density = std::max(input::largest_size(start.densities[s]), input::fed_density(model, species));
    collective_frequencies_.push_back(model.is_hybrid() ? hybrid_frequency(model, species)
                                                        : std::abs(model.coupling(species)) *
                                                              std::sqrt(share * density / species.mass));
    squares += std::pow(collective_frequencies_.back(), 2);
  }
  if (model.initial == nullptr && !model.space.has_walls()) refuse_cold_flows(model, start, std::sqrt(squares));
  resolve_beam_instabilities(model);
  choose_first_step(model, std::sqrt(squares));
  choose_long_steps(model);
  find_revivals(model);
  for (std::size_t s = 0; s < model.species.size(); ++s) try_few_degrees(model, s);
  choose_compared(model);
  complete(model, first_step_);
  return model;
}

// A time step of at most `longest` that divides the first output interval that the user gave. It divides the other
// intervals and the whole run too, where that shortens it by less than a factor of three.
double SettingsChooser::step_dividing_intervals(double longest) const {
  const double duration = std::abs(wanted_.duration());
  const bool has_rows = output_.every > 0;
  double unit = has_rows ? output_.every : std::pow(10, std::ceil(std::log10(longest)));
  bool is_given = has_rows;
  for (const double interval : {output_.fields_every, output_.snapshot_every, duration}) {
    if (!(interval > 0)) continue;
    const std::optional<double> common = common_unit(unit, interval);
    if (common && *common > std::min(longest, unit) / 3) {
      unit = *common;
    } else if (!is_given) {
      unit = interval;
    }
    is_given = true;
  }
  return std::copysign(unit / input::smooth_count(unit / longest, !has_rows), wanted_.duration());
}

// Hypercollisions must absorb a filament while it crosses the last modes, whether streaming or the field moves it.
void SettingsChooser::choose_hypercollisions(Model& model, std::size_t species) const {
  const std::size_t axes = initial_ranges_[species].size();
  // Slow waves leave the plasma nearly neutral, so their field moves a filament no faster than streaming does.
  const bool by_degree = model.species[species].by_degree();
  double rate = input::takes_long_steps(model) || model.is_hybrid() ? 0 : 10 * collective_frequencies_[species];
  if (by_degree && largest_magnetic_field(model) > 0)
    rate = input::damping_by_degree(model, model.species[species]).rate;
  const double gyrofrequency =
      has_oblique_wave_ && !model.square_root()
          ? input::frequency_of_false_growth(model, guide_field_.gyrofrequency(model.species[species]))
          : 0;
  int most_modes = 0;
  bool can_damp = false;
  for (std::size_t a = 0; a < axes; ++a) {
    const Basis basis = basis_of(model, species, a);
    rate = std::max(rate, 3 * wavenumber(a) * basis.scale * std::sqrt(2.0 * basis.modes));
    most_modes = std::max(most_modes, basis.modes);
    can_damp = can_damp || model.species[species].can_damp(a);
  }
  std::optional<Collisions>& hypercollisions = model.species[species].hypercollisions = std::nullopt;
  if (rate == 0 || model.time.step < 0 || !can_damp) return;
  const double digit = std::pow(10, std::floor(std::log10(rate)));
  // A gyrating filament lingers at its highest mode, so the damping must spare more of them.
  const bool returns = std::any_of(revivals_.begin(), revivals_.end(), [&](const input::Revival& revival) {
    return revival.species == species && revival.cause == input::Revival::Cause::gyration;
  });
  const double power = returns && most_modes > few_modes ? 24
                       : axes == 1                       ? 16
                       : by_degree                       ? input::power_by_degree
                                                         : 12;
  hypercollisions =
      input::harmless_damping(model, model.species[species], {digit * std::round(rate / digit), power},
                              request_.accuracy / 10, gyrofrequency);
}

void SettingsChooser::complete(Model& model, double longest_step) const {
  model.request = request_;
  input::choose_methods(model);
  model.request.reset();
  const auto adapts = [](const Model::Species& species) { return species.adapt.has_value(); };
  if (std::any_of(model.species.begin(), model.species.end(), adapts))
    longest_step = std::min(longest_step, adaptive_step_);
  if (request_.step) model.time.step = step_dividing_intervals(longest_step);
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    const Request::Open& open = request_.species[s];
    if (open.collisions) choose_hypercollisions(model, s);
    if (open.modes) hold_revivals(model, s, open.collisions);
    choose_truncation(model, s);
    match_axes(model, s);
    if (open.collisions) choose_hypercollisions(model, s);
  }

  // An open step keeps a margin, because the stability limit falls as the field grows.
  const double stable = (request_.step ? 0.85 : 1) * feasibility_.longest_stable_step(model);
  if (std::abs(model.time.step) <= stable) return;
  // A step of gauss4 costs about as much as this many of rk4. No preconditioner inverts gyration, so the iterations
  // grow with the angle by which the last modes turn, and with the drift that turns.
  double last_turn = 0;
  for (const Model::Species& species : model.species) {
    for (const VelocityAxis& axis : species.axes) {
      const double lever =
          axis.modes + std::sqrt(2.0 * axis.modes) * std::abs(axis.shift.value_or(0)) / axis.scale.value_or(1);
      last_turn = std::max(last_turn, std::abs(guide_field_.gyrofrequency(species) * model.time.step) * lever);
    }
  }
  // Nor does any know of walls, or of the strong field before them.
  const double implicit_cost = model.space.has_walls() ? HUGE_VAL : 16 * std::max(1.0, last_turn / 3);
  if (request_.integrator && (!request_.step || std::abs(model.time.step) > implicit_cost * stable)) {
    model.time.integrator = Integrator::gauss4;
  } else if (request_.step) {
    model.time.step = step_dividing_intervals(stable);
  }
}

}  // namespace vlaskew::accuracy
