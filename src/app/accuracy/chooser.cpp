// The first guess of a search, and the settings that follow from the others: the time step, the integrator and the
// hypercollisions. The rules for the Hermite bases are in chooser_bases.cpp and chooser_echoes.cpp.
#include "app/accuracy/chooser.hpp"

#include <algorithm>
#include <cmath>

#include "app/accuracy/feasibility.hpp"
#include "app/recording/forces.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "support/constants.hpp"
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

}  // namespace

SettingsChooser::SettingsChooser(Model wanted, const OutputSettings& output)
    : wanted_(std::move(wanted)),
      request_(wanted_.request.value_or(Request{})),
      output_(output),
      content_(input::spatial_content(wanted_)) {
  // The share of its peak below which f is neglected. For an accuracy of 1e-2, a Maxwellian falls to it at 5.5
  // thermal speeds.
  const double negligible = 2.7e-5 * request_.accuracy;
  for (const Model::Species& species : wanted_.species) {
    initial_ranges_.push_back(input::velocity_ranges_of(wanted_, species, negligible, wanted_.square_root()));
    if (!wanted_.square_root()) continue;
    for (input::VelocityRange& one : initial_ranges_.back()) one.width *= std::sqrt(2.0);
  }
}

bool SettingsChooser::is_open(Parameter& parameter) const {
  if (parameter.kind == Parameter::Kind::step) return request_.step;
  if (parameter.kind == Parameter::Kind::points) return request_.points;
  if (parameter.kind == Parameter::Kind::tolerance || !request_.species[parameter.species].modes) return false;
  parameter.keeps_scale = wanted_.species[parameter.species].axes[parameter.axis].scale.has_value();
  return true;
}

double SettingsChooser::wavenumber(std::size_t axis) const {
  return axis < content_.size() ? 2 * pi * content_[axis].strongest / wanted_.space.axes[axis].length : 0;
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

Model SettingsChooser::first_guess() {
  Model model = wanted_;
  input::choose_points(model, content_);
  choose_bases(model);
  input::choose_methods(model);
  model.request.reset();
  // Comparing runs says more than the resolution monitor of a single run can.
  model.watched = false;

  const Snapshot start = affordable_initial_state(model);
  double squares = 0, streaming = 0;
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    const Model::Species& species = model.species[s];
    const double density = input::largest_size(input::local_moment(start.species[s], start.formulation));
    collective_frequencies_.push_back(std::abs(model.coupling(species)) * std::sqrt(density / species.mass));
    squares += std::pow(collective_frequencies_.back(), 2);
    for (std::size_t a = 0; a < content_.size(); ++a)
      streaming = std::max(streaming, wavenumber(a) * initial_ranges_[s][a].width);
  }
  resolve_beam_instabilities(model);

  double fastest = std::max(std::sqrt(squares), streaming);
  // Where the charges make no field, there is no plasma frequency to keep the step short, and gyration takes over.
  if (model.field_traits().coupling != Coupling::charge) fastest = std::max(fastest, largest_gyrofrequency(model));
  // Without `output.every`, each step is a row of the output, and a plot or a fit needs enough rows.
  const double least_steps = output_.every > 0 || model.velocity_dimensions() > 1 ? 20 : 150;
  const double duration = std::abs(model.time.end);
  first_step_ = std::min(fastest > 0 ? 0.65 / fastest : HUGE_VAL, duration > 0 ? duration / least_steps : 1.0);
  for (int halvings = 0; request_.step && halvings < 24; ++halvings, first_step_ /= 2) {
    model.time.step = step_dividing_intervals(first_step_);
    if (input::steps_follow_fields(model)) break;
  }
  complete(model, first_step_);
  return model;
}

// A time step of at most `longest` that divides the first output interval that the user gave. It divides the other
// intervals and the whole run too, where that shortens it by less than a factor of three.
double SettingsChooser::step_dividing_intervals(double longest) const {
  const double duration = std::abs(wanted_.time.end);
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
  return std::copysign(unit / input::smooth_count(unit / longest, !has_rows), wanted_.time.end);
}

// Hypercollisions must absorb a filament while it crosses the last modes, whether streaming or the field moves it.
void SettingsChooser::choose_hypercollisions(Model& model, std::size_t species) const {
  const std::size_t axes = initial_ranges_[species].size();
  double rate = 10 * collective_frequencies_[species];
  int most_modes = 0;
  for (std::size_t a = 0; a < axes; ++a) {
    const Basis basis = basis_of(model, species, a);
    rate = std::max(rate, 3 * wavenumber(a) * basis.scale * std::sqrt(2.0 * basis.modes));
    most_modes = std::max(most_modes, basis.modes);
  }
  std::optional<Collisions>& hypercollisions = model.species[species].hypercollisions = std::nullopt;
  if (rate == 0 || model.time.step < 0 || most_modes < limits::min_modes_to_restore_moments) return;
  const double digit = std::pow(10, std::floor(std::log10(rate)));
  hypercollisions = Collisions{digit * std::round(rate / digit), axes == 1 ? 16.0 : 12.0};
}

void SettingsChooser::complete(Model& model, double longest_step) const {
  model.request = request_;
  input::choose_methods(model);
  model.request.reset();
  if (request_.step) model.time.step = step_dividing_intervals(longest_step);
  for (std::size_t s = 0; s < initial_ranges_.size(); ++s) {
    if (request_.species[s].collisions) choose_hypercollisions(model, s);
  }

  // An open step keeps a margin, because the stability limit falls as the field grows.
  const double stable = (request_.step ? 0.85 : 1) * longest_stable_step(model);
  if (std::abs(model.time.step) <= stable) return;
  // A step of gauss4 costs about as much as this many of rk4.
  constexpr double implicit_cost = 16;
  if (request_.integrator && (!request_.step || std::abs(model.time.step) > implicit_cost * stable)) {
    model.time.integrator = Integrator::gauss4;
  } else if (request_.step) {
    model.time.step = step_dividing_intervals(stable);
  }
}

}  // namespace vlaskew::accuracy
