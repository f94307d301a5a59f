// The spectra are a row of flags that say which modes were there at the start, and then the field's energy as
// [time][component][mode].
#include "theory/wave_survey.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::theory {
namespace {

constexpr double survey_intervals = 32;
constexpr std::size_t most_grown_waves = 6;

struct SurveyedWave {
  std::size_t component, mode;
  std::vector<double> envelope;  ///< the largest energy so far
};

}  // namespace

WaveSurvey::WaveSurvey(const Model& model)
    : axes_(model.space.axes),
      light_speed_(model.field.light_speed),
      electric_components_(model.field_traits().is_electromagnetic() ? model.velocity_dimensions() : axes_.size()),
      components_(electric_components_ + (model.field_traits().is_electromagnetic() ? 3 : 0)) {
  for (std::size_t a = 0; a < axes_.size(); ++a) {
    highest_[a] = std::min((axes_[a].points - 1) / 2, std::array{64, 24, 8}[axes_.size() - 1]);
    modes_ *= 2 * highest_[a] + 1;
  }
}

bool WaveSurvey::samples(std::size_t index, std::size_t count) {
  const auto sample_before = [&](std::size_t one) {
    return std::floor(survey_intervals * std::sqrt(static_cast<double>(one) / static_cast<double>(count - 1)));
  };
  return index == 0 || sample_before(index) > sample_before(index - 1);
}

Mode WaveSurvey::mode_at(std::size_t index) const {
  Mode mode = {};
  for (std::size_t a = 0; a < axes_.size(); index /= 2 * highest_[a++] + 1)
    mode[a] = static_cast<int>(index % (2 * highest_[a] + 1)) - highest_[a];
  return mode;
}

void WaveSurvey::add(const FieldMaps& maps, std::vector<double>& spectra) const {
  const std::size_t points = point_count(axes_);
  if (spectra.empty()) {
    spectra.resize(modes_);
    for (const std::vector<double>* all : {&maps.density, &maps.electric, &maps.magnetic}) {
      // The field's round-off is that of the densities, and may be all that it has at the start.
      const double least = std::max(1e-13 * input::largest_size(*all), all == &maps.density ? 0 : 1e-13);
      for (std::size_t first = 0; first < all->size(); first += points) {
        const std::vector<double> powers = low_mode_powers(axes_, highest_, &(*all)[first]);
        for (std::size_t m = 0; m < modes_; ++m) spectra[m] += powers[m] > least * least ? 1 : 0;
      }
    }
  }
  for (std::size_t c = 0; c < components_; ++c) {
    const bool is_electric = c < electric_components_;
    const double* map =
        is_electric ? &maps.electric.at(c * points) : &maps.magnetic.at((c - electric_components_) * points);
    for (const double power : low_mode_powers(axes_, highest_, map))
      spectra.push_back(is_electric ? power : light_speed_ * light_speed_ * power);
  }
}

std::vector<GrownWave> WaveSurvey::grown_waves(const std::vector<double>& spectra) const {
  const std::size_t times = (std::max(spectra.size(), modes_) - modes_) / (components_ * modes_);
  if (times < 4) return {};
  std::vector<SurveyedWave> waves;
  double largest = 0;
  for (std::size_t m = 0; m < modes_; ++m) {
    // Of a mode and its opposite, this keeps one.
    for (std::size_t c = 0; c < components_ && mode_at(m) > Mode{}; ++c) {
      std::vector<double> envelope(times);
      for (std::size_t t = 0; t < times; ++t)
        envelope[t] = std::max(spectra[modes_ + (t * components_ + c) * modes_ + m], t > 0 ? envelope[t - 1] : 0);
      largest = std::max(largest, envelope.back());
      // The harmonics of a wave that does not grow reach their peak within the first eighth of the run.
      if (envelope.back() > 9 * envelope[spectra[m] > 0 ? 1 : times / 3])
        waves.push_back({c, m, std::move(envelope)});
    }
  }

  // They are ranked while they are still linear, when the strongest has a thousandth of its last energy.
  const auto strongest_at = [&](std::size_t t) {
    double energy = 0;
    for (const SurveyedWave& wave : waves) energy = std::max(energy, wave.envelope[t]);
    return energy;
  };
  std::size_t linear = 1;
  while (linear + 1 < times && strongest_at(linear) < std::max(1e-3 * strongest_at(times - 1), 9 * strongest_at(1)))
    ++linear;
  std::stable_sort(waves.begin(), waves.end(), [&](const SurveyedWave& one, const SurveyedWave& other) {
    return one.envelope[linear] > other.envelope[linear];
  });

  std::vector<GrownWave> grown;
  for (const SurveyedWave& wave : waves) {
    const bool is_seeded = spectra[wave.mode] > 0;
    const auto has_its_mode = [&](const GrownWave& other) { return other.name.mode == mode_at(wave.mode); };
    if (grown.size() == most_grown_waves || wave.envelope[linear] < 1e-2 * waves[0].envelope[linear]) break;
    if (wave.envelope.back() < (is_seeded ? 1e-16 : 1e-5) * largest ||
        std::any_of(grown.begin(), grown.end(), has_its_mode))
      continue;
    const bool is_electric = wave.component < electric_components_;
    const char axis = "xyz"[is_electric ? wave.component : wave.component - electric_components_];
    grown.push_back(
        {{std::string(is_electric ? "electric_field." : "magnetic_field.") + axis, mode_at(wave.mode)}, is_seeded});
  }
  return grown;
}

}  // namespace vlaskew::theory
