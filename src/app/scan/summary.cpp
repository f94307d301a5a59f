#include "app/scan/summary.hpp"

#include <filesystem>

#include "app/scan/folder.hpp"
#include "config/stored.hpp"
#include "io/reading.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::scan {
namespace {

/// Returns the name of the wave that was fitted.
std::optional<NamedWave> add_measured(MemberSummary& member) {
  const RunSummary run = read_summary(member.path);
  member.status = run.status;
  member.error.text = run.failure;
  if (run.status != Status::complete) return {};
  member.particles_drift = run.particles_drift;
  if (!run.gauss_error) member.momentum_drift = run.momentum_drift;
  member.gauss_error = run.gauss_error;
  member.energy_drift = run.energy_drift;
  if (run.estimate) member.estimated_error = run.estimate->error;
  if (run.corrections) {
    member.particles_correction = run.corrections->particles;
    member.momentum_correction = run.corrections->momentum;
    member.energy_correction = run.corrections->energy;
  }
  const std::optional<FittedWave> wave = fitted_wave(member.path);
  if (!wave) return {};
  member.growth_rate = wave->fit.growth_rate;
  member.frequency = wave->fit.frequency;
  return wave->name;
}

// The theory is that of the branch that was fitted; without a fit, that of the least damped one.
void add_theory(Problem problem, const std::optional<NamedWave>& fitted, MemberSummary& member) {
  if (fitted) problem.wave = *fitted;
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

MemberSummary summarise(const ParameterGrid& grid, std::size_t member, const Notice& failure) {
  MemberSummary summary;
  summary.path = grid.path(member);
  summary.values = grid.values(member);
  summary.error = failure;
  try {
    const Configuration configuration = grid.configuration(member);
    std::optional<NamedWave> fitted;
    if (failure.text.empty() && std::filesystem::exists(summary.path)) {
      require_same_settings(summary.path, configuration);
      fitted = add_measured(summary);
    }
    // Which branch a fit has measured depends on the step that was chosen.
    const bool was_chosen = configuration.problem.request && summary.status == Status::complete;
    add_theory(was_chosen ? config::stored_configuration(summary.path).problem : configuration.problem, fitted,
               summary);
  } catch (const std::exception&) {
    if (failure.text.empty()) summary.error = notice_of(std::current_exception());
  }
  summary.failure = summary.error.text;
  if (!summary.failure.empty()) summary.status = Status::failed;
  return summary;
}

MemberSummary summarise_unvisited(const ParameterGrid& grid, std::size_t member) {
  MemberSummary summary;
  summary.path = grid.path(member);
  summary.values = grid.values(member);
  std::error_code ignored;
  return std::filesystem::exists(summary.path, ignored) ? summarise(grid, member) : summary;
}

}  // namespace vlaskew::scan
