#include "app/verify/experiments.hpp"

#include <algorithm>
#include <cmath>

#include "support/constants.hpp"

namespace vlaskew::verification {
namespace {

std::vector<double> velocity_grid() {
  std::vector<double> velocities(1000);
  for (int i = 0; i < 1000; ++i) velocities[i] = -5 + 10.0 * i / 999;
  return velocities;
}

}  // namespace

double free_streaming_error(const Overrides& overrides) {
  const Problem problem = example_problem("free_streaming", overrides);
  const Snapshot last = record(problem, problem.time.end).last;
  const std::vector<double> velocities = velocity_grid();
  const std::vector<double> f = distribution(last, velocities);
  const std::size_t count = velocities.size();
  std::vector<double> origins(count), exact(count);
  double error = 0;
  for (int j = 0; j < last.points; ++j) {
    for (std::size_t i = 0; i < count; ++i) origins[i] = j * last.length / last.points - velocities[i] * last.time;
    problem.species[0].distribution.evaluate(origins.data(), velocities.data(), exact.data(), count);
    for (std::size_t i = 0; i < count; ++i) error = std::max(error, std::abs(f[j * count + i] - exact[i]));
  }
  return error;
}

double spatial_order(const std::string& formulation, int order) {
  const auto error = [&](int points) {
    return free_streaming_error({"formulation=" + formulation, "space.order=" + std::to_string(order),
                                 "space.points=" + std::to_string(points), "time.integrator=gauss6",
                                 "time.step=0.02"});
  };
  return std::log2(error(32) / error(64));
}

double time_reversal_error(const std::string& formulation) {
  Problem problem = example_problem("linear_landau", {"formulation=" + formulation, "species.*.modes=100",
                                                      "time.integrator=rk3", "time.step=0.001"});
  const History forward = record(problem, problem.time.end);
  problem.initial = forward.last;
  problem.time.step = -problem.time.step;
  problem.time.end = 0;
  const History backward = record(problem, forward.last.time);

  const std::vector<double>& before = forward.first.species[0].coefficients;
  const std::vector<double>& after = backward.last.species[0].coefficients;
  double distance = 0, size = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    distance += (after[i] - before[i]) * (after[i] - before[i]);
    size += before[i] * before[i];
  }
  return std::sqrt(distance / size);
}

double recurrence_time(const std::string& formulation, int modes) {
  const History history = record(
      example_problem("linear_landau", {"formulation=" + formulation, "species.*.modes=" + std::to_string(modes),
                                        "space={points=16, order=8}", "time={step=0.05, end=80}"}),
      0.05);
  // The wave has been damped away by t = 5. This finds the first later peak above a tenth of its initial energy.
  const double initial = history.rows.front().field_energy;
  const Diagnostics* peak = nullptr;
  for (const Diagnostics& row : history.rows) {
    if (peak && row.time > peak->time + 5) break;
    if (row.time > 5 && row.field_energy > (peak ? peak->field_energy : initial / 10)) peak = &row;
  }
  return peak ? peak->time : 0;
}

double density_period(const History& history) {
  const auto wave = [&](const Diagnostics& row) {
    return fourier_mode(row.species.back().density, perturbed_mode(history.problem)).real();
  };
  std::vector<double> zeros;
  for (std::size_t i = 1; i < history.rows.size(); ++i) {
    const Diagnostics &before = history.rows[i - 1], &after = history.rows[i];
    if ((wave(before) > 0) == (wave(after) > 0)) continue;
    zeros.push_back(before.time + (after.time - before.time) * wave(before) / (wave(before) - wave(after)));
  }
  return zeros.size() < 3 ? 0 : zeros[2] - zeros[0];
}

double minimum_f(const History& history) {
  const std::vector<double> f = distribution(history.last, velocity_grid());
  return *std::min_element(f.begin(), f.end());
}

double spectral_peak(const History& history, double from, double to) {
  const std::vector<std::complex<double>> wave = wave_history(history);
  // The Fourier transform under a sin^4 window, through which a spectral line hardly leaks into its neighbours.
  const auto strength = [&](double frequency) {
    std::complex<double> sum;
    for (std::size_t i = 0; i < wave.size(); ++i) {
      const double time = history.rows[i].time;
      sum += wave[i] * std::polar(std::pow(std::sin(pi * time / history.rows.back().time), 4), frequency * time);
    }
    return std::abs(sum);
  };
  constexpr int samples = 100;
  double best = from;
  for (int round = 0; round < 5; ++round) {
    const double spacing = (to - from) / samples;
    double most = 0;
    for (int i = 1; i < samples; ++i) {
      const double here = strength(from + i * spacing);
      if (here > most) best = from + i * spacing;
      most = std::max(most, here);
    }
    from = best - spacing;
    to = best + spacing;
  }
  return best;
}

Overrides linear_weibel() {
  return {"field.initial_magnetic=[0, 0, \"1e-8*cos(2*pi*x/Lx)\"]", "species.*.scale=[1, 3]", "time.end=60"};
}

}  // namespace vlaskew::verification
