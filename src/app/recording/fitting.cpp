#include "app/recording/fitting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "app/recording/forces.hpp"
#include "config/stored.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "io/layout.hpp"
#include "io/reading.hpp"
#include "model/given_fields.hpp"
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

}  // namespace

std::optional<Fit> fit_free_wave(const Model& model, std::vector<double> time,
                                 std::vector<std::complex<double>> amplitudes) {
  std::size_t driven = 0;
  for (const input::GivenField& field : input::given_fields(model)) {
    for (const Function& component : field.components) {
      // A drive that was given as code cannot be evaluated once it has come back from a file.
      if (!field.is_initial && !component.text.empty())
        driven = std::max(driven, driven_times(component, model.space.axes, time));
    }
  }
  const auto skipped = static_cast<std::ptrdiff_t>(std::min(driven, amplitudes.size()));
  time.erase(time.begin(), time.begin() + skipped);
  amplitudes.erase(amplitudes.begin(), amplitudes.begin() + skipped);
  const std::optional<Fit> fit = fit_run(std::move(time), std::move(amplitudes));
  // What rises in a stable plasma after a drive is an echo, and no wave of its own.
  return driven > 0 && fit && fit->growth_rate > 0 && is_stable(model) ? std::nullopt : fit;
}

std::optional<Notice> why_no_fit(const Configuration& configuration) {
  const Model model = model_of(configuration.problem);
  if (model.field_traits().coupling == Coupling::none) {
    return Notice{Notice::Kind::doubtful_input, "field.model",
                  "no wave is fitted, because there is no self-consistent field to carry one."};
  }
  const bool has_maps = model.space.dimensions() > 1;
  const double interval = has_maps ? configuration.output.fields_every : configuration.output.every;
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

std::optional<Fit> fit_output(const std::string& path) {
  Configuration configuration = config::stored_configuration(path);
  if (configuration.problem.initial) configuration.problem.initial = read_snapshot(path, 0);
  if (why_no_fit(configuration)) return std::nullopt;
  const Model model = model_of(configuration.problem);
  const PerturbedWave wave = perturbed_wave(model);
  std::vector<double> times;
  std::vector<std::complex<double>> history;
  output::read_file(path, [&](const h5::File& file) {
    times = file.dataset(output::layout_of(file).map_time()).read_all();
    history = amplitudes(file, wave);
  });
  return fit_free_wave(model, std::move(times), std::move(history));
}

}  // namespace vlaskew
