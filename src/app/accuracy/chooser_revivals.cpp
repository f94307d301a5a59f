// The rules for Hermite bases that gyration, echoes and bounce motion impose, whatever comparing runs may show.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/accuracy/chooser.hpp"
#include "app/recording/fitting.hpp"
#include "inspection/inspection.hpp"
#include "model/named_wave.hpp"
#include "settings/bounce_revivals.hpp"
#include "settings/long_steps.hpp"
#include "theory/theory.hpp"

namespace vlaskew::accuracy {
namespace {

/// Makes the history of a density that of the wave's field. The start is left out, since the fast waves are in it.
void scale_to_field(WaveHistory& history, const TrialHistory& run, const Model& model) {
  double volume = 1, energy = 0, largest = 0;
  for (const Axis& axis : model.space.axes) volume *= axis.length;
  for (std::size_t i = 1; i < history.amplitude.size(); ++i) {
    energy = std::max(energy, run.field_energy[i]);
    largest = std::max(largest, std::abs(history.amplitude[i]));
  }
  for (std::complex<double>& amplitude : history.amplitude) amplitude *= std::sqrt(4 * energy / volume) / largest;
}

Notice warning_of_trapping(const Model& model, const input::Revival& revival) {
  const Model::Species& species = model.species[revival.species];
  return {
      Notice::Kind::doubtful_input, species.key() + ".perturbation",
      fmt::format(
          "the frequency and the rate are those of a weak wave. This one is strong enough to trap {} by t = "
          "{:.3g}, "
          "which changes both, and which this run does not follow. For that, add \"density.{}\" to accuracy_of.",
          species.name, revival.time, species.name)};
}

}  // namespace

void SettingsChooser::find_revivals(const Model& model) {
  revivals_.clear();
  if (!model.space.has_walls()) revivals_ = input::revivals_of(model, request_.accuracy / 100);
  revivals_of_inputs_ = revivals_.size();
}

bool SettingsChooser::find_trapping(const Model& model, const TrialHistory& run) {
  revivals_.resize(revivals_of_inputs_);
  trapping_warning_.reset();
  if (run.wave.empty()) return false;
  const PerturbedWave wave = perturbed_wave(model);
  WaveHistory history = run.wave_history();
  const bool is_shielded = wave.variable == "density" && input::takes_long_steps(model);
  const std::optional<LinearPhase> phase = (wave.variable == "electric_field" || is_shielded) && !wave.transverse
                                               ? fit_free_wave(model, history)
                                               : std::nullopt;
  if (!phase || phase->fit.growth_rate >= 0) return false;
  if (is_shielded) scale_to_field(history, run, model);
  // The wave is taken back along its fitted decay to when it was strongest. It may be two, in opposite directions.
  const auto weaker = [](std::complex<double> one, std::complex<double> other) {
    return std::norm(one) < std::norm(other);
  };
  const auto peak = std::max_element(history.amplitude.begin(), history.amplitude.end(), weaker);
  const double start = history.time[peak - history.amplitude.begin()];
  double field = 0;
  for (std::size_t i = 0; i < history.time.size(); ++i) {
    const double time = history.time[i];
    if ((time - phase->begin) * (time - phase->end) > 0) continue;
    field = std::max(field,
                     std::abs(history.amplitude[i]) * std::exp(-phase->fit.growth_rate * std::abs(time - start)));
  }
  const input::FreeWave free{wave.wave_vector, phase->fit, std::min(field, std::abs(*peak)) / 2,
                             std::abs(model.time.end - start)};
  bool is_lost = false;
  for (const input::Revival& revival :
       input::uncollided(input::trapping_revivals(model, free), model, request_.accuracy / 2)) {
    // Electrons may be trapped within one period of so slow a wave, which then has no linear phase to fit.
    if (is_shielded && model.accuracy_of == std::vector<std::string>{wave_quantity}) {
      if (!trapping_warning_ && revival.share > request_.accuracy)
        trapping_warning_ = warning_of_trapping(model, revival);
      continue;
    }
    revivals_.push_back(revival);
    is_lost = is_lost || (request_.species[revival.species].modes && loses_revival(model, revival.species));
  }
  return is_lost;
}

// Gyration carries whatever lies along one of the axes across the field onto the other, so each needs the reach and
// the resolution of both. Total degree has one basis for all axes.
void SettingsChooser::match_axes(Model& model, std::size_t species) const {
  const std::vector<std::size_t> alike = alike_axes(model.species[species], guide_field_);
  if (alike.empty() || !(request_.species[species].modes || model.species[species].by_degree())) return;
  const Basis first = basis_of(model, species, alike[0]);
  bool scales_are_open = true, are_equal = true;
  int modes = 0;
  double half_width = 0, widest = 0;
  for (const std::size_t a : alike) {
    const Basis own = basis_of(model, species, a);
    scales_are_open = scales_are_open && !wanted_.species[species].axes[a].scale;
    are_equal = are_equal && own.modes == first.modes && own.scale == first.scale;
    modes = std::max(modes, own.modes);
    half_width = std::max(half_width, window_of(own).half_width());
    widest = std::max(widest, own.scale);
  }
  if (are_equal) return;
  const double scale = modes <= few_modes ? widest : scale_for(half_width, modes);
  for (const std::size_t a : alike) {
    const Basis own = basis_of(model, species, a);
    set_basis(model, species, a, {modes, own.shift, scales_are_open ? scale : own.scale});
  }
  // A scale that has changed has been rounded, and one that has not may have more digits.
  for (VelocityAxis& axis : model.species[species].axes) {
    if (model.species[species].by_degree()) axis.scale = model.species[species].axes[0].scale;
  }
}

double SettingsChooser::revival_loss(const Model& model, std::size_t species, std::size_t axis) const {
  double loss = 0;
  for (const input::Revival& revival : revivals_) {
    if (revival.species != species) continue;
    loss =
        std::max(loss, revival.loss(axis, basis_of(model, species, axis), model.species[species].hypercollisions));
  }
  return loss;
}

bool SettingsChooser::loses_revival(const Model& model, std::size_t species) const {
  for (std::size_t a = 0; a < model.species[species].axes.size(); ++a) {
    if (revival_loss(model, species, a) > request_.accuracy) return true;
  }
  return false;
}

void SettingsChooser::hold_revivals(Model& model, std::size_t species, bool chooses_damping) const {
  // Damping of a very low power would ask for any number of modes.
  constexpr int most_modes = 4096;
  for (std::size_t a = 0; a < model.species[species].axes.size(); ++a) {
    Parameter resolution{Parameter::Kind::resolution, species, a};
    is_open(resolution);
    while (revival_loss(model, species, a) > request_.accuracy / 4 &&
           basis_of(model, species, a).modes < most_modes) {
      refine(model, resolution, 1.1);
      if (chooses_damping) choose_hypercollisions(model, species);
    }
  }
}

void SettingsChooser::refine_to_resolve_inputs(Model& model, const Parameter& parameter, double factor) const {
  using Kind = Parameter::Kind;
  refine(model, parameter, parameter.kind == Kind::step ? 2 : factor);
  for (int tries = 0; tries < 20 && parameter.kind == Kind::step && !input::steps_follow_fields(model); ++tries)
    model.time.step /= 2;
  while (parameter.kind == Kind::points &&
         model.space.axes[parameter.axis].points < 4 * content_[parameter.axis].shortest) {
    refine(model, parameter, 1.5);
  }
  if (parameter.kind == Kind::resolution) hold_revivals(model, parameter.species, false);
}

}  // namespace vlaskew::accuracy
