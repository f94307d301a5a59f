// Finds the waves that grow in a run, from the spectra of its field at a few times.
#pragma once

#include <cstddef>
#include <vector>

#include "theory/maps.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::theory {

struct GrownWave {
  NamedWave name;
  /// Whether its mode was there at the start. One that was not may be a harmonic, which grows faster than its
  /// parent does.
  bool is_seeded;
};

class WaveSurvey {
 public:
  explicit WaveSurvey(const Model& model);

  /// Whether it wants this one of a run's `count` maps. Early ones are closer together, because a wave may
  /// saturate long before the end.
  static bool samples(std::size_t index, std::size_t count);
  /// Appends the spectra of the maps. The densities are needed only at the start.
  void add(const FieldMaps& maps, std::vector<double>& spectra) const;

  /// The waves that may have grown, strongest first. A fit must show whether they did so exponentially.
  [[nodiscard]] std::vector<GrownWave> grown_waves(const std::vector<double>& spectra) const;

 private:
  [[nodiscard]] Mode mode_at(std::size_t index) const;

  std::vector<Axis> axes_;
  double light_speed_;
  std::size_t electric_components_, components_;
  Mode highest_ = {};
  std::size_t modes_ = 1;
};

}  // namespace vlaskew::theory
