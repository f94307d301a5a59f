// What a trial run leaves behind, and how two of them differ.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vlaskew/diagnostics.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::accuracy {

struct Trace {
  // At the start, and after each step.
  std::vector<double> time;
  std::vector<double> energy;  ///< of the field, without the uniform part of B
  std::vector<double> ripple;  ///< the densities' relative variance, which stands in where there is no field
  std::vector<double> wave;    ///< the real and imaginary part of `perturbed_wave`

  std::vector<double> noise;   ///< the energy of round-off; one value
  std::vector<double> ranges;  ///< of the scouts, if there were any
  std::string failure;

  void add(const Problem& problem, const std::optional<PerturbedWave>& perturbed, const FieldMaps& maps,
           double now);
  /// Whether anything in it stands above round-off.
  [[nodiscard]] bool has_signal() const;
};

/// An estimate of one part of a run's error.
struct Departure {
  /// For each time of that run, the largest error so far, over the peak.
  std::vector<double> history;
  /// In a damped wave's rate, as a share of it.
  double rate = 0;

  [[nodiscard]] double error() const { return history.empty() ? 0 : history.back(); }
  [[nodiscard]] double worst() const { return std::max(error(), rate); }
};

class Comparison {
 public:
  /// Given the trace's problem, it judges a damped wave against its own size too. The trace must outlive it.
  explicit Comparison(const Trace& base, const Problem* wave_of = nullptr);

  /// `weight` turns their difference into the base's error.
  [[nodiscard]] Departure departure(const Trace& other, double weight) const;

 private:
  const Trace& base_;
  std::vector<double> Trace::*signal_;
  double peak_;
  /// For each time, the change in the signal that an error of all of the rate would make. Empty without a wave.
  std::vector<double> sensitivity_;
};

}  // namespace vlaskew::accuracy
