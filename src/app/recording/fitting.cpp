#include "app/recording/fitting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "config/stored.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "io/layout.hpp"
#include "io/reading.hpp"
#include "io/wave_record.hpp"
#include "model/given_fields.hpp"
#include "model/named_wave.hpp"
#include "settings/forces.hpp"
#include "settings/revivals.hpp"
#include "support/constants.hpp"
#include "theory/theory.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {
namespace {

/// The wave's amplitude in each of the file's maps.
std::vector<std::complex<double>> amplitudes(const h5::File& file, const PerturbedWave& wave) {
  const std::vector<Axis> axes = output::layout_of(file).space;
  const std::size_t points = point_count(axes);
  const h5::Dataset maps = file.dataset(wave.variable);
  h5::Extent count = maps.extent(), start(count.size(), 0);
  if (count.size() > 1 + axes.size()) {
    start[1] = wave.index;
    count[1] = 1;
  }
  const std::size_t length = count[0], batch = std::max<std::size_t>((std::size_t{1} << 17) / points, 1);
  std::vector<std::complex<double>> history;
  for (std::vector<double> values; start[0] < length; start[0] += batch) {
    count[0] = std::min(batch, length - start[0]);
    values.resize(h5::product(count));
    maps.read(start, count, values.data());
    for (std::size_t entry = 0; entry < count[0]; ++entry) {
      history.push_back(fourier_mode(axes, wave.mode, &values[entry * points]));
    }
  }
  return history;
}

/// The fastest oscillation to expect of the wave: that of linear theory, or else the plasma frequency.
double expected_frequency(const Model& model) try {
  return std::abs(least_damped_wave(model).frequency);
} catch (const Error&) {
  return collective_frequency(model);
}

bool is_stable(const Model& model) try { return least_damped_wave(model).growth_rate < 0; } catch (const Error&) {
  return false;
}

/// How many of the times come before a drive has ceased. One that is steady or uniform drives no wave.
std::size_t driven_times(const Function& field, const std::vector<Axis>& box, const std::vector<double>& time) {
  const std::vector<double> sizes = input::range_over_space(field, box, time);
  const double faint = 1e-4 * input::largest_size(sizes);
  return sizes.rend() - std::find_if(sizes.rbegin(), sizes.rend(), [&](double size) { return size > faint; });
}

double recurrence_of_wave(const Model& model) try {
  return has_magnetic_field(model) ? input::gyration_recurrence(model, perturbed_wave(model).wave_vector) : 0;
} catch (const input::MissingFunction&) {
  return 0;
}

/// Whether linear theory has this wave in both directions, and so gives it a positive frequency.
bool travels_both_ways(const Model& model, const Fit& fit) try {
  const Wave one = measured_wave(model, fit), other = measured_wave(model, {fit.growth_rate, -fit.frequency});
  return other.frequency > 0 &&
         std::hypot(one.frequency + other.frequency, one.growth_rate - other.growth_rate) < 1e-6 * other.frequency;
} catch (const Error&) {
  return false;
}

std::vector<theory::GrownWave> grown_waves_in(const h5::File& file, const Model& model) {
  if (model.field_traits().coupling == Coupling::none) return {};
  const auto maps_at = [&](const char* name, std::size_t index) {
    const h5::Dataset maps = file.dataset(name);
    h5::Extent count = maps.extent(), start(count.size(), 0);
    start[0] = index;
    count[0] = 1;
    std::vector<double> values(h5::product(count));
    maps.read(start, count, values.data());
    return values;
  };
  const theory::WaveSurvey survey(model);
  std::vector<double> spectra;
  const std::size_t count = file.dataset("electric_field").extent()[0];
  for (std::size_t index = 0; index < count; ++index) {
    if (!theory::WaveSurvey::samples(index, count)) continue;
    FieldMaps maps{maps_at("electric_field", index), {}, {}};
    if (model.field_traits().is_electromagnetic()) maps.magnetic = maps_at("magnetic_field", index);
    if (index == 0) maps.density = maps_at("density", index);
    survey.add(maps, spectra);
  }
  return survey.grown_waves(spectra);
}

/// The first snapshot spares another projection of a `distribution`.
NamedWave perturbed_wave_in(const std::string& path, Model model) {
  const auto is_projected = [](const Model::Species& species) { return static_cast<bool>(species.distribution); };
  std::optional<Snapshot> start;
  if (model.initial == nullptr && std::any_of(model.species.begin(), model.species.end(), is_projected))
    model.initial = &start.emplace(read_snapshot(path, 0));
  return name_of(perturbed_wave(model), model);
}

}  // namespace

std::optional<LinearPhase> fit_free_wave(const Model& model, WaveHistory history) {
  std::size_t driven = 0;
  for (const input::GivenField& field : input::given_fields(model)) {
    for (const Function& component : field.components) {
      // A drive that was given as code cannot be evaluated once it has come back from a file.
      if (!field.is_initial && !component.text.empty())
        driven = std::max(driven, driven_times(component, model.space.axes, history.time));
    }
  }
  history.drop_first(driven);
  std::optional<LinearPhase> phase = find_linear_phase(std::move(history), recurrence_of_wave(model));
  // What rises in a stable plasma after a drive is an echo, and no wave of its own.
  if (!phase || (driven > 0 && phase->fit.growth_rate > 0 && is_stable(model))) return std::nullopt;
  if (phase->fit.frequency < 0 && travels_both_ways(model, phase->fit)) phase->fit.frequency *= -1;
  return phase;
}

std::optional<Notice> why_no_fit(const Model& model, const OutputSettings& output) {
  if (model.space.has_walls())
    return Notice{Notice::Kind::doubtful_input, "boundary", "no wave is fitted, because the box is not periodic."};
  if (model.field_traits().coupling == Coupling::none && model.wave.variable.empty()) {
    return Notice{Notice::Kind::doubtful_input, "field.model",
                  "no wave is fitted, because there is no self-consistent field to carry one."};
  }
  const bool has_maps = model.space.dimensions() > 1;
  const double interval = has_maps ? output.fields_every : output.every;
  // In one dimension the maps are frequent enough if each step has them, or each half inverse plasma frequency. A
  // fit of the density is after a slow wave, on steps that pass over the electrons' oscillation on purpose.
  if (!has_maps && (interval < 1.5 * std::abs(model.time.step) || interval <= 0.5 ||
                    perturbed_wave(model).variable == "density")) {
    return std::nullopt;
  }
  // If the phase turns by more than pi between maps, the fit would find another frequency that passes through the
  // same samples.
  const double longest = 0.8 * pi / expected_frequency(model);
  if (interval <= longest) return std::nullopt;
  const char* const key = has_maps ? "output.fields_every" : "output.every";
  const double step = std::abs(model.time.step), steps = std::floor(longest / step);
  return Notice{Notice::Kind::doubtful_input, key,
                fmt::format("no wave is fitted, because the maps are too rare; set {} below {:.2g}.", key, longest),
                steps >= 1 ? fmt::format("{:.12g}", steps * step) : ""};
}

std::optional<ChosenWave> choose_wave(const Model& model, const NamedWave& perturbed,
                                      const std::vector<theory::GrownWave>& grown,
                                      const std::function<std::optional<LinearPhase>(const Model&)>& fit) {
  std::optional<ChosenWave> best;
  if (const std::optional<LinearPhase> phase = fit(with_wave(model, perturbed))) best = {perturbed, *phase};
  if (model.wave.mode) return best;
  const auto has_grown = [&](const std::optional<LinearPhase>& phase) {
    return phase && phase->fit.growth_rate * std::abs(model.duration()) > 1;
  };
  bool grows = best && has_grown(best->phase);
  for (const bool of_seeded : {true, false}) {
    for (theory::GrownWave wave : grown) {
      if (wave.is_seeded != of_seeded || (grows && !of_seeded)) continue;
      if (!model.wave.variable.empty()) wave.name.variable = model.wave.variable;
      if (wave.name.mode == perturbed.mode && (grows || wave.name.variable == perturbed.variable)) continue;
      const std::optional<LinearPhase> phase = fit(with_wave(model, wave.name));
      if (!phase || !has_grown(phase)) continue;
      if (grows && best && phase->fit.growth_rate < 1.01 * best->phase.fit.growth_rate) continue;
      best = {wave.name, *phase};
      grows = true;
    }
  }
  return best;
}

std::optional<FittedWave> fit_maps(const std::string& path) {
  Configuration configuration = config::stored_configuration(path);
  if (configuration.problem.initial) configuration.problem.initial = read_snapshot(path, 0);
  const Model model = model_of(configuration.problem);
  std::vector<theory::GrownWave> grown;
  if (model.space.has_walls() || (model.field_traits().coupling == Coupling::none && model.wave.variable.empty()))
    return std::nullopt;
  if (!model.wave.mode) output::read_file(path, [&](const h5::File& file) { grown = grown_waves_in(file, model); });
  const std::optional<ChosenWave> chosen =
      choose_wave(model, perturbed_wave_in(path, model), grown, [&](const Model& named) {
        if (why_no_fit(named, configuration.output)) return std::optional<LinearPhase>();
        const PerturbedWave wave = perturbed_wave(named);
        WaveHistory history;
        output::read_file(path, [&](const h5::File& file) {
          history = {file.dataset(output::layout_of(file).map_time()).read_all(), amplitudes(file, wave)};
        });
        return fit_free_wave(named, std::move(history));
      });
  return chosen ? std::optional(FittedWave{chosen->name, chosen->phase.fit}) : std::nullopt;
}

std::optional<FittedWave> fitted_wave(const std::string& path) {
  std::optional<FittedWave> stored;
  output::read_file(path, [&](const h5::File& file) { stored = output::read_wave(file); });
  return stored ? stored : fit_maps(path);
}

std::optional<Fit> fit_output(const std::string& path) {
  const std::optional<FittedWave> wave = fitted_wave(path);
  return wave ? std::optional(wave->fit) : std::nullopt;
}

}  // namespace vlaskew
