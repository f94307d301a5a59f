#include "scan/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <filesystem>

#include "basis/constants.hpp"
#include "output/frame.hpp"
#include "output/reading.hpp"
#include "scan/folder.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::scan {
namespace {

// The wave's amplitude in each of the file's maps.
std::vector<std::complex<double>> amplitudes(const h5::File& file, const PerturbedWave& wave) {
  const std::vector<Axis> axes = output::frame_of(file).space;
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

// The fastest oscillation to expect of the wave: theory's, or else the plasma's.
double expected_frequency(const Problem& problem) {
  try {
    return std::abs(least_damped_wave(problem).frequency);
  } catch (const Error&) {
    double squared = 0;
    for (const Species& species : problem.species) {
      squared += species.charge * species.charge * species.density / species.mass;
    }
    return std::sqrt(squared);
  }
}

void add_measured(const Configuration& configuration, MemberSummary& member) {
  const RunSummary run = read_summary(member.path);
  member.status = run.status;
  member.failure = run.failure;
  if (run.status != Status::complete) return;
  member.particles_drift = run.particles_drift;
  if (!run.gauss_error) member.momentum_drift = run.momentum_drift;
  member.gauss_error = run.gauss_error;
  member.energy_drift = run.energy_drift;
  if (why_no_fit(configuration)) return;
  const PerturbedWave wave = perturbed_wave(configuration.problem);
  std::vector<double> times;
  std::vector<std::complex<double>> history;
  output::read_file(member.path, [&](const h5::File& file) {
    times = file.dataset(output::frame_of(file).map_time()).read_all();
    history = amplitudes(file, wave);
  });
  const std::optional<Fit> fit = fit_run(std::move(times), std::move(history));
  if (!fit) return;
  member.growth_rate = fit->growth_rate;
  member.frequency = fit->frequency;
}

// Of the branch that was fitted, if any was.
void add_theory(const Problem& problem, MemberSummary& member) {
  try {
    const Wave wave = member.frequency && member.growth_rate
                          ? measured_wave(problem, {*member.growth_rate, *member.frequency})
                          : least_damped_wave(problem);
    member.theory_growth_rate = wave.growth_rate;
    member.theory_frequency = wave.frequency;
  } catch (const Error&) {
    // For a problem that theory does not describe, its columns stay empty.
    return;
  }
}

}  // namespace

std::optional<std::string> why_no_fit(const Configuration& configuration) {
  if (space_dimensions(configuration.problem) == 1) return std::nullopt;
  // Beyond pi, the fit would find another frequency that passes through the same samples.
  const double longest = 0.8 * pi / expected_frequency(configuration.problem);
  if (configuration.output.fields_every <= longest) return std::nullopt;
  return fmt::format("no wave is fitted, because the maps are too rare; set output.fields_every below {:.2g}.",
                     longest);
}

MemberSummary summarise(const Plan& plan, std::size_t member, const std::string& failure) {
  MemberSummary summary;
  summary.path = plan.path(member);
  summary.values = plan.values(member);
  summary.failure = failure;
  try {
    const Configuration configuration = plan.configuration(member);
    if (failure.empty() && std::filesystem::exists(summary.path)) {
      require_own(summary.path, configuration);
      add_measured(configuration, summary);
    }
    add_theory(configuration.problem, summary);
  } catch (const std::exception& error) {
    if (failure.empty()) summary.failure = error.what();
  }
  if (!summary.failure.empty()) summary.status = Status::failed;
  return summary;
}

MemberSummary summarise_unvisited(const Plan& plan, std::size_t member) {
  MemberSummary summary;
  summary.path = plan.path(member);
  summary.values = plan.values(member);
  std::error_code ignored;
  return std::filesystem::exists(summary.path, ignored) ? summarise(plan, member) : summary;
}

}  // namespace vlaskew::scan
