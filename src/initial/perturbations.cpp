// Perturbations and noise.
#include <fmt/core.h>

#include <cmath>
#include <complex>
#include <cstdint>

#include "initial/initial_species.hpp"
#include "inspection/measures.hpp"
#include "support/constants.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

/// The phase that a wave has at the grid's first point, for each wavelength in the box.
double phase_at_first_point(const Axis& axis) { return 2 * pi * std::fmod(axis.position(0) / axis.length, 1.0); }

void add_perturbation(const Model::Perturbation& wave, const std::vector<Axis>& axes, std::vector<double>& factor) {
  for (std::size_t j = 0; j < factor.size(); ++j) {
    double angle = wave.phase;
    auto rest = static_cast<std::int64_t>(j);
    for (std::size_t a = 0; a < axes.size(); rest /= axes[a++].points) {
      const std::int64_t turn = rest % axes[a].points * wave.mode[a];
      angle += 2 * pi * static_cast<double>(turn % axes[a].points) / axes[a].points +
               wave.mode[a] * phase_at_first_point(axes[a]);
    }
    factor[j] += wave.amplitude * std::cos(angle);
  }
}

/// SplitMix64's mixer, chained over the seed and the mode numbers, so that a wave's phase depends on nothing else.
/// The standard library's distributions are avoided because they differ between implementations.
double random_phase(int seed, const std::array<int, 3>& mode) {
  std::uint64_t state = 0;
  for (const int number : {seed, mode[0], mode[1], mode[2]}) {
    state += static_cast<std::uint32_t>(number) + 0x9e3779b97f4a7c15U;
    state = (state ^ state >> 30) * 0xbf58476d1ce4e5b9U;
    state = (state ^ state >> 27) * 0x94d049bb133111ebU;
    state ^= state >> 31;
  }
  return 2 * pi * std::ldexp(static_cast<double>(state >> 11), -53);
}

using Spectrum = std::vector<std::complex<double>>;

/// The inverse Fourier transform along one axis, from the modes -most to most to its points.
Spectrum sum_waves(const Spectrum& waves, std::int64_t most, std::int64_t points, std::int64_t inner) {
  Spectrum turns(points);
  for (std::int64_t j = 0; j < points; ++j)
    turns[j] = std::polar(1.0, 2 * pi * static_cast<double>(j) / static_cast<double>(points));
  const std::int64_t modes = 2 * most + 1, rows = static_cast<std::int64_t>(waves.size()) / inner;
  Spectrum values(rows / modes * points * inner);
  for (std::int64_t row = 0; row < rows; ++row) {
    const std::int64_t mode = ((row % modes - most) % points + points) % points;
    for (std::int64_t j = 0; j < points; ++j) {
      std::complex<double>* sum = &values[(row / modes * points + j) * inner];
      for (std::int64_t i = 0; i < inner; ++i) sum[i] += turns[mode * j % points] * waves[row * inner + i];
    }
  }
  return values;
}

void add_noise(const Noise& noise, const std::vector<Axis>& axes, std::vector<double>& factor) {
  std::array<int, 3> most = {}, mode = {};
  std::copy_n(noise.modes.begin(), axes.size(), most.begin());
  Spectrum waves;
  for (mode[2] = -most[2]; mode[2] <= most[2]; ++mode[2]) {
    for (mode[1] = -most[1]; mode[1] <= most[1]; ++mode[1]) {
      for (mode[0] = -most[0]; mode[0] <= most[0]; ++mode[0]) {
        double phase = random_phase(noise.seed, mode);
        for (std::size_t a = 0; a < axes.size(); ++a) phase += mode[a] * phase_at_first_point(axes[a]);
        // A wave and its opposite are the same cosine.
        waves.push_back(std::polar(mode > std::array<int, 3>{} ? 1.0 : 0.0, phase));
      }
    }
  }
  const double size = 2 * noise.amplitude / std::sqrt(static_cast<double>(waves.size() - 1));
  std::int64_t inner = 1;
  for (std::size_t a = 0; a < axes.size(); inner *= axes[a++].points)
    waves = sum_waves(waves, most[a], axes[a].points, inner);
  for (std::size_t j = 0; j < factor.size(); ++j) factor[j] += size * waves[j].real();
}

}  // namespace

std::vector<double> perturbation_factor(const ProjectionTask& task) {
  const std::vector<Axis> axes = task.model.space.axes;
  std::vector<double> factor(task.grid.count, 1.0);
  const auto require_density = [&](const char* name) {
    for (std::size_t j = 0; j < factor.size(); ++j) {
      if (factor[j] < -1e-14) {
        throw InputError(task.key + name, fmt::format("makes the density negative at {}; lower the amplitudes",
                                                      describe(place_of(task.grid, j), axes.size())));
      }
      factor[j] = std::max(factor[j], 0.0);
    }
  };
  for (const Model::Perturbation& wave : task.species.perturbations) {
    task.report(0);
    if (wave.amplitude != 0 && !task.species.distribution) add_perturbation(wave, axes, factor);
  }
  require_density(".perturbation");
  if (task.species.noise) add_noise(*task.species.noise, axes, factor);
  require_density(".noise");
  return factor;
}

}  // namespace vlaskew::input
